package csv

import (
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/internal/notation"
	"github.com/wherec/wherec/planner/value"
)

// This file reads a predicate's literals as the cells of a column are read.

func (t *Table) notation(column int, s *sample) *notation.Cells {
	x, example := s.infer(), s.examples[s.majority()]
	if x.unit != "" {
		example = s.units[0].example
	}
	return &notation.Cells{
		Cell: example, Stray: x.stray, Unit: x.unit,
		Amounts: s.has(hasAmount), TimesOfDay: x.clocks, Misordered: s.isMisordered(),
		Parse: func(text string, typ value.Type) (value.Value, bool) {
			text = strings.TrimSpace(text)
			switch {
			case typ == value.Boolean:
				b, ok := cell.LooseBool(text)
				return value.OfBool(b), ok
			case typ.IsNumber():
				return t.parseNumber(column, s, text)
			case typ.IsTime():
				return t.parseTime(column, text)
			}
			return value.Value{}, false
		},
	}
}

func (t *Table) parseNumber(column int, s *sample, text string) (value.Value, bool) {
	locale := t.literalLocale(column, text, false)
	if _, standard := value.ParseNumber(text); standard && (locale != cell.Comma || !strings.Contains(text, ".")) {
		return value.Value{}, false
	}
	plain, ok := cell.Plain(nil, text, locale)
	if a, isAmount := cell.ParseAmount(text); isAmount && s.has(hasAmount) && (a.Unit == "" || a.Unit == s.unit()) {
		plain, ok = a.Plain(nil, locale)
	}
	if !ok || len(plain) > longestNumber {
		return value.Value{}, false
	}
	return exactValue(string(plain), value.Decimal), true
}

func (t *Table) parseTime(column int, text string) (value.Value, bool) {
	var stamp cell.Stamp
	if _, standard := value.ParseTime(text); standard || !stamp.Parse(text, t.order) {
		return value.Value{}, false
	}
	micros, ok := stamp.Micros(t.literalLocale(column, text, true))
	if stamp.HasClock {
		return value.OfTimestamp(micros), ok
	}
	return value.OfDate(micros / cell.Day), ok
}

// literalLocale returns the way to read a literal: the column's, or if that has none, the literal's own.
// It is Either if that does not settle it, or the table's files disagree.
func (t *Table) literalLocale(column int, text string, dates bool) (locale cell.Locale) {
	for _, f := range t.files {
		i := f.at[column]
		if i < 0 {
			continue
		}
		own := f.columns[i].locale(dates)
		if own.example != "" {
			_, _ = f.settle(i, own.example, dates) // the scan will report a failure to read
		}
		locale |= own.get()
	}
	if locale != 0 && locale != cell.Either {
		return locale
	}
	fits := localesOf(text, dates)
	if a, ok := cell.ParseAmount(text); ok && fits == cell.Either && a.Unit != "" {
		return a.UsualLocale()
	}
	return fits
}
