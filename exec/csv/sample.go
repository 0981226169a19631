package csv

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/scan"
)

// This file counts the kinds of cell in a column's first rows.

// A fileColumn is a column of one file.
type fileColumn struct {
	name, raw   string
	sample      sample
	mark, order locale
	container   bool // in JSON, it has only nulls that stand for objects, and is left out
}

// A cellKind is what a cell that is not NULL seems to be.
type cellKind uint8

const (
	textCell cellKind = iota
	booleanCell
	numberCell
	dateCell
	clockCell
	cellKinds
)

// A sample sums up some cells of a column.
type sample struct {
	counts   [cellKinds]int32
	examples [cellKinds]string // the first of each kind
	traits   trait
	truths   int32 // cells such as yes and 0, which a column of booleans takes
	answers  int32 // those of them that are yes or no

	lengths uint32       // a bit for the length of each number
	units   [2]unitCount // those of the first amounts, the commoner first

	// Of text that people would order by a number in it:
	numbered int32  // how many cells start with digits or hold a year
	widths   uint16 // a bit for each length of those first digits, and bit 0 for a year further on
}

type unitCount struct {
	name, example string
	count         int32
}

// A trait is something that at least one cell of a sample has.
type trait uint16

const (
	hasFraction    trait = 1 << iota
	hasFloat             // a binary float printed in full
	hasExponent          // or an infinity
	hasLongNumber        // digits that no float prints
	hasLongInteger       // one that a float would round
	hasCode              // such as 007
	hasAddress           // a telephone number or an IP address
	hasNoMark            // a number without a decimal mark or a separator
	hasFinalZero         // a number that reads either way, and ends in 0
	hasAmount            // a unit or brackets
	hasNoUnit            // a number without a unit
	hasTime              // a date with a time of day
	hasShortYear
	hasExactNumbers // it is of JSON, whose numbers are never floats
	hasQuotedValue  // a JSON string that spells a number or a boolean
)

func (s *sample) has(t trait) bool { return s.traits&t != 0 }

func (s *sample) note(t trait, holds bool) {
	if holds {
		s.traits |= t
	}
}

// takeSample counts the kinds of cell in the first rows.
func (f *file) takeSample(text []byte) {
	t := f.table
	r := rows{file: f, from: cell.Margin}
	r.text = append(make([]byte, cell.Margin, cell.Margin+len(text)+scan.Padding), text...)
	r.rescan()
	r.dropUnfinished(0)
	r.split(0)
	row, paragraphs := r.runawayQuote()
	f.trustQuotes.Store(row < 0 && paragraphs)
	for i := range f.columns {
		c := &f.columns[i]
		c.mark.set(t.mark)
		c.order.set(t.order)
		for row := range r.starts {
			if word := r.word(r.cell(row, i)); !t.isNull(word) {
				c.count(word, t.order)
			}
			if s := &c.sample; 2*(s.counts[textCell]-s.answers) > 32+s.total() {
				break // it is text, and resembles nothing
			}
		}
	}
	f.shareLocales()
}

// count adds a cell that is not NULL to the sample.
func (c *fileColumn) count(word string, order cell.Locale) {
	s, kind := &c.sample, c.classify(word, order)
	if s.counts[kind] == 0 {
		s.examples[kind] = clip(word)
	}
	s.counts[kind]++
	if kind != booleanCell && len(word) <= len("yes") {
		if _, ok := cell.LooseBool(word); ok {
			s.truths++
			if len(word) > 1 {
				s.answers++
			}
		}
	}
}

func (c *fileColumn) classify(word string, order cell.Locale) cellKind {
	var stamp cell.Stamp
	switch {
	case order&cell.Compact == 0 && c.countNumber(word):
		c.sample.traits |= hasNoUnit
		return numberCell
	case stamp.Parse(word, order) && c.countDate(&stamp, word, order):
		c.sample.note(hasTime, stamp.HasClock)
		return dateCell
	case order&cell.Compact != 0 && c.countNumber(word):
		c.sample.traits |= hasNoUnit
		return numberCell
	case isInfinity(word):
		c.sample.traits |= hasExponent
		return numberCell
	case cell.IsTimeOfDay(word):
		return clockCell
	case c.countAmount(word):
		return numberCell
	}
	if _, ok := cell.Bool(word); ok {
		return booleanCell
	}
	c.sample.countText(word)
	return textCell
}

func (c *fileColumn) countDate(stamp *cell.Stamp, word string, order cell.Locale) bool {
	if _, ok := stamp.Micros(order); ok || order != 0 {
		if ok && order == 0 && stamp.NeedsOrder() {
			// 1/2/2024 will follow 1/1/2024, and by then it is too late to read ahead in a stream.
			c.order.observe(cell.Either, word)
		}
		return ok
	}
	fits, ok := stamp.Orders()
	if ok {
		c.order.observe(fits, word)
		return true
	}
	for _, order := range [...]cell.Locale{cell.DayFirst, cell.MonthFirst} {
		if _, ok := stamp.Micros(order | cell.Declared); ok {
			c.sample.traits |= hasShortYear
			return true
		}
	}
	return false
}

func (c *fileColumn) countNumber(word string) bool { return c.countNumeral(word, word) }

// countNumeral counts the numeral in a word, if it is one.
func (c *fileColumn) countNumeral(numeral, word string) bool {
	s := &c.sample
	fits, ok := cell.Marks(numeral)
	if !ok {
		return false
	}
	c.mark.observe(fits, word)
	exponent := strings.IndexByte(numeral, 'e') >= 0 || strings.IndexByte(numeral, 'E') >= 0
	s.note(hasNoMark, fits == 0)
	s.note(hasFinalZero, fits == cell.Either && strings.HasSuffix(numeral, "0"))
	if numeral == word && cell.IsCode(word) {
		s.traits |= hasCode
		s.note(hasAddress, word[0] != '0')
	}
	s.note(hasExponent, exponent)
	s.lengths |= 1 << min(len(numeral), 31)
	s.note(hasFraction, strings.IndexByte(numeral, fits.Mark()) >= 0)
	known := s.has(hasLongNumber|hasExponent) && (fits != 0 || s.has(hasLongInteger))
	if len(numeral) >= 16 && !exponent && !known {
		plain, _ := cell.Plain(nil, numeral, fits)
		s.countDigits(string(plain))
	}
	return true
}

func (c *fileColumn) countAmount(word string) bool {
	a, ok := cell.ParseAmount(word)
	if !ok || !c.countNumeral(a.Numeral, word) {
		return false
	}
	c.sample.traits |= hasAmount
	c.sample.countUnit(unitCount{a.Unit, word, 1})
	return true
}

func (s *sample) countUnit(u unitCount) {
	for i := 0; i < len(s.units) && u.name != ""; i++ {
		known := &s.units[i]
		if known.name == "" {
			known.name, known.example = strings.Clone(u.name), clip(u.example)
		}
		if known.name == u.name {
			known.count += u.count
			break
		}
	}
	if s.units[1].count > s.units[0].count {
		s.units[0], s.units[1] = s.units[1], s.units[0]
	}
}

func (s *sample) unit() string { return s.units[0].name }

// countDigits tells a binary float printed in full, such as 0.30000000000000004, from an exact
// number that is merely long or has a fixed number of places.
func (s *sample) countDigits(plain string) {
	integer := !strings.Contains(plain, ".")
	plain = strings.TrimSuffix(strings.TrimPrefix(plain, "-"), ".0")
	whole, places, _ := strings.Cut(plain, ".")
	digits := len(strings.TrimLeft(whole+places, "0"))
	if digits < 16 {
		return
	}
	f, _ := cell.ParseFloat(plain)
	switch {
	case integer && f >= 1<<53:
		s.traits |= hasLongInteger | hasLongNumber
	case digits > 17, strings.HasSuffix(places, "0"):
		s.traits |= hasLongNumber
	case plain != strconv.FormatFloat(f, 'f', -1, 64) && plain != strconv.FormatFloat(f, 'f', len(places), 64):
		s.traits |= hasLongNumber
	case len(places) > 4: // with fewer, it is likelier to be a great sum of money
		s.traits |= hasFloat
	}
}

// countText notes text such as 5 kg or 25 mars 2019, which a person orders by a number in it.
func (s *sample) countText(word string) {
	isDigit := func(r rune) bool { return '0' <= r && r <= '9' }
	unsigned := strings.TrimLeft(word, "+-<>~$€£ ")
	width := len(unsigned) - len(strings.TrimLeftFunc(unsigned, isDigit))
	lastWord := word[strings.LastIndexAny(word, " -/.")+1:]
	year, err := 0, strconv.ErrSyntax
	if len(lastWord) == 4 && isDigit(rune(lastWord[0])) {
		year, err = strconv.Atoi(lastWord)
	}
	switch {
	case width != 4 && err == nil && isYear(year):
		s.numbered, s.widths = s.numbered+1, s.widths|1
	case width > 0:
		s.numbered, s.widths = s.numbered+1, s.widths|1<<min(width, 15)
	}
}

func isYear(n int) bool { return 1900 <= n && n <= 2100 }

// isMisordered reports whether the cells are text whose order as text is not the one that a person sees.
func (s *sample) isMisordered() bool {
	if s.majority() == numberCell {
		return s.lengths&(s.lengths-1) != 0 && !s.has(hasAddress)
	}
	texts := s.counts[textCell]
	return texts > 0 && 10*s.numbered >= 9*texts && (s.widths&1 != 0 || s.widths&(s.widths-1) != 0)
}

func (s *sample) merge(o *sample) {
	for kind, n := range o.counts {
		s.counts[kind], s.examples[kind] = s.counts[kind]+n, cmp.Or(s.examples[kind], o.examples[kind])
	}
	s.traits, s.truths, s.answers = s.traits|o.traits, s.truths+o.truths, s.answers+o.answers
	s.numbered, s.widths, s.lengths = s.numbered+o.numbered, s.widths|o.widths, s.lengths|o.lengths
	for _, u := range o.units {
		s.countUnit(u)
	}
}

// with returns the sample with one more cell, which is not NULL. The cell may be one that the sample
// has counted, so it adds to the counts only if it is the first of its sort. A majority then cannot
// swing to and fro, and a run starts over only a few times.
func (s *sample) with(word string, order cell.Locale) *sample {
	var late fileColumn
	late.count(word, order)
	wider := *s
	wider.merge(&late.sample)
	if wider.sorts() == s.sorts() {
		wider.counts, wider.truths, wider.answers = s.counts, s.truths, s.answers
		wider.units, wider.numbered = s.units, s.numbered
	}
	return &wider
}

// sorts returns how many sorts of cell the sample has, of those that its counts tell apart.
func (s *sample) sorts() (n int32) {
	notBooleans := s.total() - s.counts[booleanCell] - s.truths
	for _, count := range append(s.counts[:], s.answers, notBooleans, s.units[0].count, s.units[1].count) {
		n += min(count, 1)
	}
	return n
}

func (s *sample) total() (n int32) {
	for _, count := range s.counts {
		n += count
	}
	return n
}

func isNumeral(word string) bool {
	_, ok := cell.Marks(word)
	return ok
}

func isInfinity(word string) bool {
	_, ok := cell.Infinity(word)
	return ok
}

// isDateLike reports whether word has the parts of a date, whatever their values.
func isDateLike(word string) bool {
	var stamp cell.Stamp
	return stamp.Parse(word, cell.Declared)
}

// isDateInSomeOrder reports whether --date-format could make a date of word.
func isDateInSomeOrder(word string) bool {
	var stamp cell.Stamp
	for _, order := range [...]cell.Locale{cell.DayFirst, cell.MonthFirst, cell.YearFirst} {
		if stamp.Parse(word, order|cell.Declared) {
			if _, ok := stamp.Micros(order | cell.Declared); ok {
				return true
			}
		}
	}
	return false
}
