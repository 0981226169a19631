package output

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner/value"
)

// heading returns the header line. A column that keeps its name keeps its spelling too.
func (e *Encoder) heading() (line []byte) {
	if e.format == Excel {
		line = append(line, "\uFEFF"...)
	}
	columns := make([][]csv.Column, len(e.tables))
	for i, t := range e.tables {
		columns[i] = t.Columns()
	}
	for i, out := range e.outputs {
		if i > 0 {
			line = append(line, e.delimiter)
		}
		// A lone column with no name would make a blank line, and its first row the header.
		if out.Table >= 0 && columns[out.Table][out.Column].Name == out.Name && (len(e.outputs) > 1 || columns[out.Table][out.Column].Raw != "") {
			line = e.raw(line, &part{source: e.tables[out.Table]}, columns[out.Table][out.Column].Raw)
		} else {
			line = e.appendText(line, out.Name)
		}
	}
	return append(line, e.end...)
}

func (e *Encoder) appendCell(dst []byte, p *part, cell string) []byte {
	return p.source.AppendCell(dst, cell, e.delimiter)
}

func (e *Encoder) appendDefusedCell(dst []byte, p *part, cell string) []byte {
	text, _ := p.source.Text(cell)
	if isFormula(text) {
		return e.appendText(dst, text)
	}
	// After a space, a quote is text to Excel, which would split the cell and might find a formula.
	if bare := strings.Trim(cell, " \t"); text != cell && strings.HasPrefix(bare, `"`) {
		cell = bare
	}
	return e.appendCell(dst, p, cell)
}

func (e *Encoder) appendValue(dst []byte, v value.Value) []byte {
	if v.Type() == value.Text {
		return e.appendText(dst, v.Text())
	}
	start := len(dst)
	dst = v.Append(dst)
	// A timestamp has a space, which may be the delimiter, and -Infinity looks like a formula.
	if bytes.IndexByte(dst[start:], e.delimiter) >= 0 || e.format == Excel && v.Type() == value.Double {
		return e.appendText(dst[:start], string(dst[start:]))
	}
	return dst
}

// appendText quotes text wherever it would otherwise be read back as something else.
func (e *Encoder) appendText(dst []byte, text string) []byte {
	plain := text != "" && strings.TrimSpace(text) == text && !strings.ContainsAny(text, "\"\r\n") && strings.IndexByte(text, e.delimiter) < 0
	if !plain {
		dst = append(dst, '"')
	}
	if e.format == Excel && isFormula(text) {
		dst = append(dst, '\'')
	}
	if plain {
		return append(dst, text...)
	}
	for i := range len(text) {
		if dst = append(dst, text[i]); text[i] == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

// isFormula reports whether a spreadsheet might run the text. A signed number is harmless.
func isFormula(text string) bool {
	trimmed := strings.TrimLeftFunc(text, func(r rune) bool { return r < ' ' || unicode.IsSpace(r) })
	switch first, size := utf8.DecodeRuneInString(trimmed); first {
	case '=', '@', '＝', '＠', '＋', '－':
		return true
	case '+', '-':
		digits, exponent, _ := strings.Cut(strings.Replace(trimmed[size:], "E", "e", 1), "e")
		return !strings.ContainsAny(digits, "0123456789") || strings.Trim(digits, "0123456789.,' \u00A0\u202F") != "" ||
			strings.Trim(strings.TrimLeft(exponent, "+-"), "0123456789") != "" || strings.HasSuffix(trimmed, "e")
	}
	return strings.HasPrefix(text, "\t") || strings.HasPrefix(text, "\r")
}
