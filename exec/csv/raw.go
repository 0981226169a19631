package csv

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/internal/decimaltext"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file reads and requotes single cells as they were written, for those who write rows out.

// bounds returns where a raw cell's text lies within its spaces and quotes.
func bounds(raw string, trim bool) (from, to int, quoted bool) {
	to = len(raw)
	for trim && from < to && scan.IsSpace(raw[from]) {
		from++
	}
	quoted = to-from > 1 && raw[from] == '"'
	for (trim || quoted) && from < to && scan.IsSpace(raw[to-1]) {
		to--
	}
	if quoted = quoted && to-from > 1; quoted {
		return from + 1, to - 1, true
	}
	return from, to, false
}

// unwrap returns a raw cell's text, in which quotes are still doubled if it was quoted.
func unwrap(raw string, trim bool) (text string, quoted bool) {
	from, to, quoted := bounds(raw, trim)
	return raw[from:to], quoted
}

// wordOf returns a raw cell's text for reading as a number, a date or a boolean.
func wordOf(raw string) string {
	text, _ := unwrap(raw, true)
	return strings.TrimSpace(text)
}

func (s *settings) unquote(raw string) (text string, quoted bool) {
	if text, quoted = unwrap(raw, !s.NoTrim); quoted {
		text = strings.ReplaceAll(text, `""`, `"`)
	}
	return text, quoted
}

// isNull reports whether a word is NULL in a column that is not text.
func (s *settings) isNull(word string) bool {
	return cell.IsMissing(word) || slices.Contains(s.Nulls, word)
}

// Text returns the text of a raw cell, or false if it is NULL even in a column of text.
// Like the other methods for raw cells it serves those who write rows out, and embedders need not use it.
func (t *Table) Text(raw string) (text string, ok bool) {
	text, quoted := t.unquote(raw)
	return text, (quoted || text != "") && !slices.Contains(t.Nulls, text)
}

// AppendCell appends a raw cell for a file with the given delimiter, adding quotes only if it
// then needs them. Embedders need not use it.
func (t *Table) AppendCell(dst []byte, raw string, delimiter byte) []byte {
	return t.requote(dst, raw, delimiter, t.first().syntax.Delimiter)
}

func (s *settings) requote(dst []byte, raw string, delimiter, old byte) []byte {
	if delimiter == old || strings.IndexByte(raw, delimiter) < 0 {
		return append(dst, raw...)
	}
	text, quoted := unwrap(raw, !s.NoTrim)
	if !quoted {
		if text == "" {
			return dst
		}
		text = strings.ReplaceAll(text, `"`, `""`)
	}
	return append(append(append(dst, '"'), text...), '"')
}

// Value returns a raw cell as its column's type. It never fails: a cell that does not fit the
// type, or that reads either way, is text. A date may be a Timestamp, and an exact number has the
// places that it was written with. Text may share raw's memory. A column that t lacks is NULL.
// Embedders need not use it.
func (t *Table) Value(column int, raw string) value.Value {
	if uint(column) >= uint(len(t.columns)) {
		return value.Value{}
	}
	typ, word := t.columns[column].Type, wordOf(raw)
	if typ != value.Text && t.isNull(word) {
		return value.Value{}
	}
	var stamp cell.Stamp
	var room [48]byte
	if plain, ok := t.AppendNumber(room[:0], column, raw); ok {
		if typ != value.Double {
			return exactValue(string(plain), cmp.Or(typ, value.Decimal))
		} else if f, ok := cell.ParseFloat(string(plain)); ok {
			return value.OfFloat(f)
		}
	} else if f, ok := cell.Infinity(word); ok && typ.IsNumber() {
		return value.OfFloat(f)
	} else if b, ok := cell.LooseBool(word); ok && typ == value.Boolean {
		return value.OfBool(b)
	} else if typ.IsTime() && stamp.Parse(word, t.order) {
		if micros, ok := stamp.Micros(t.localeFor(column, word, true)); ok && (stamp.HasClock || typ == value.Timestamp) {
			return value.OfTimestamp(micros)
		} else if ok {
			return value.OfDate(micros / cell.Day)
		}
	}
	if text, ok := t.Text(raw); ok {
		return value.OfText(norm.NFC.String(text))
	}
	return value.Value{}
}

// AppendNumber appends a raw cell as JSON spells a number, with the digits that it was written
// with. It appends nothing and returns false unless [Table.Value] takes the cell for a finite number.
// Embedders need not use it.
func (t *Table) AppendNumber(dst []byte, column int, raw string) ([]byte, bool) {
	if uint(column) >= uint(len(t.columns)) {
		return dst, false
	}
	c, word := &t.columns[column], wordOf(raw)
	if c.Type > value.Double || c.Type == value.Boolean || t.isNull(word) || cell.IsCode(word) && !c.Declared {
		return dst, false
	}
	if plain, ok := cell.Plain(dst, word, t.localeFor(column, word, false)); ok {
		return plain, true
	}
	return dst, false
}

// A localeKey is all that the locale of a cell which reads either way depends on.
type localeKey struct {
	column        int
	dates, dotted bool
}

// localeFor returns the way to read a cell of a column, whichever file it came from.
func (t *Table) localeFor(column int, word string, dates bool) cell.Locale {
	declared := t.mark
	if dates {
		declared = t.order
	}
	if declared != 0 {
		return declared
	}
	if fits := localesOf(word, dates); fits != cell.Either {
		return fits
	}
	key := localeKey{column: column, dates: dates, dotted: strings.Contains(word, ".")}
	if known, ok := t.locales.Load(key); ok {
		return known.(cell.Locale)
	}
	t.settling.Lock()
	defer t.settling.Unlock()
	var all cell.Locale
	for _, f := range t.files {
		if i := f.at[column]; i >= 0 {
			c := &f.columns[i]
			own := c.locale(dates).get()
			if own == 0 {
				own = f.assumeWithNotice(c, word, dates)
			}
			all |= own
		}
	}
	t.locales.Store(key, all)
	return all
}

// exactValue returns the number that cell.Plain spelled.
func exactValue(plain string, typ value.Type) value.Value {
	var n cell.Number
	n.Parse(plain, '.')
	if n.Digits > 18 || n.Scale < 0 {
		d, _ := decimaltext.Parse(plain) // it takes whatever JSON does
		return value.OfDecimal(d)
	}
	digits := int64(n.Lo)
	if n.Negative {
		digits = -digits
	}
	return vec.Scalar(typ, digits, n.Scale)
}
