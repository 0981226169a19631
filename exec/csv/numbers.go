package csv

import (
	"bytes"
	"iter"
	"slices"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file builds the vectors of numbers and times. A quick parser reads the usual spellings of a
// whole column, and the cells that it leaves are read one by one.

// longestNumber bounds the time that one exact number can take.
const longestNumber = 1000

// run returns the column's cells for the quick parsers. If the first is quoted, most will be.
func (x builder) run() cell.Run {
	s := &x.scratch
	run := cell.Run{Level: x.table.level, Text: x.text}
	run.Starts, run.Ends = resize(&s.starts, x.v.Len), resize(&s.ends, x.v.Len)
	x.locate(x.column, run.Starts, run.Ends)
	if x.v.Len > 0 && x.text[run.Starts[0]] == '"' {
		s.odd = run.Unquote(s.odd[:0])
	}
	return run
}

// unread returns the words that a quick parser left, and marks the rest of those rows as NULL.
// It also takes back the cells that are markers of NULL, such as -999.
func (x builder) unread(status []uint8) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for _, null := range x.table.Nulls {
			for row := range status {
				if from, to := x.cell(row, x.column); uint(int(to-from)-len(null)) <= 2 && x.word(from, to) == null {
					status[row] = cell.Unread
				}
			}
		}
		for row := range cell.UnreadRows(status) {
			if from, to := x.cell(row, x.column); from == to {
				x.setNull(row)
			} else if word := x.word(from, to); x.table.isNull(word) {
				x.setNull(row)
			} else if !yield(row, word) {
				return
			}
		}
	}
}

// locale returns the way to read word. The first cell of the column that needs a locale settles it,
// so the chunks before this one must have their chance.
func (x builder) locale(word string, dates bool) cell.Locale {
	h := x.file.columns[x.column].locale(dates).get()
	if h == 0 && localesOf(word, dates) != 0 {
		x.awaitParsed(x.place)
		var err error
		if h, err = x.file.settle(x.column, word, dates); err != nil {
			h, x.failed = cell.Either, err
		}
	}
	return h
}

// number returns a word as cell.Plain spells it, or rejects its row.
func (x builder) number(row int, word string) (plain string, ok bool) {
	if x.countBooleans {
		if b, ok := cell.Bool(word); ok {
			word = "0"
			if b {
				word = "1"
			}
		}
	}
	locale := cell.Point // a number of JSON's own has no other, whatever its column's strings have
	if from, _ := x.cell(row, x.column); !x.file.json || x.text[from] == '"' {
		locale = x.locale(word, false)
	}
	x.scratch.plain, ok = cell.Plain(x.scratch.plain[:0], word, locale)
	var amount cell.Amount
	if !ok {
		if amount, ok = cell.ParseAmount(word); ok {
			x.scratch.plain, ok = amount.Plain(x.scratch.plain[:0], locale)
		}
	}
	switch {
	case ok && len(word) > longestNumber:
		x.reject(row, tooLarge)
	case ok && !x.acceptUnit(amount.Unit):
		x.reject(row, otherUnit)
	case ok:
		return asString(x.scratch.plain), true
	case locale == cell.Either && localesOf(word, false) == cell.Either:
		x.reject(row, eitherNumber)
	default:
		x.reject(row, notNumber)
	}
	return "", false
}

func (x builder) mark() byte { return x.file.columns[x.column].mark.get().Mark() }

// exact reads numbers into the narrowest form that holds them all.
func (x builder) exact() {
	v, numbers := x.v, &x.scratch.numbers
	run := x.run()
	x.watchCodes(run)
	run.Decimals(numbers, x.mark())
	var n cell.Number
	fits := true
	for row, word := range x.unread(numbers.Scales) {
		if plain, ok := x.number(row, word); ok {
			fits = n.Parse(plain, '.') && numbers.Set(row, &n) && fits
		}
	}
	// A row with no value takes the scale of the first that has one, which saves aligning.
	n = cell.Number{}
	if i := slices.IndexFunc(numbers.Scales, func(s uint8) bool { return s != cell.Unread }); i >= 0 {
		n.Scale = int(numbers.Scales[i])
	}
	for row := range cell.UnreadRows(numbers.Scales) {
		numbers.Set(row, &n)
	}
	scale, high, ok := numbers.Align()
	v.Scale = scale
	switch {
	case !fits || !ok:
		x.box()
	case high == nil:
		x.narrow()
	default:
		numbers.Low, x.data, numbers.Excess, x.high = x.data, numbers.Low, x.high, high
		v.Form, v.Data, v.High = vec.Wide, kernel.LanesOf(x.data), high
	}
}

// box reads the column again, for numbers that 128 bits cannot hold.
func (x builder) box() {
	v := x.v
	v.Form, v.Scale, v.Values = vec.Boxed, 0, resize(&x.values, v.Len)
	clear(v.Values)
	faults, units := len(x.faults), x.scratch.units
	for row := range v.Values {
		if !v.IsValid(row) {
			continue
		}
		if plain, ok := x.number(row, x.word(x.cell(row, x.column))); ok {
			v.Values[row] = exactValue(plain, v.Type)
		}
	}
	x.faults, x.scratch.units = x.faults[:faults], units // they were found the first time
}

func (x builder) allRows() []uint64 {
	s := &x.scratch
	for len(s.all) < kernel.Words(x.v.Len) {
		s.all = append(s.all, ^uint64(0))
	}
	return s.all
}

// narrow stores the scratch numbers, which need no high words, in the least width that holds them.
func (x builder) narrow() {
	v, s := x.v, &x.scratch
	v.Form, v.Data, v.Bounded = vec.Ints, kernel.LanesOf(s.numbers.Low), true
	if v.Len > 0 {
		v.Min, v.Max = x.table.level.Bounds(v.Data, x.allRows(), s.bounds[:])
	}
	if width := kernel.WidthFor(v.Min, v.Max); width < 8 {
		v.Data = x.lanes(width)
		x.table.level.Resize(v.Data, x.allRows(), kernel.LanesOf(s.numbers.Low))
	} else {
		s.numbers.Low, x.data = x.data, s.numbers.Low
	}
}

func (x builder) floats() {
	v, s := x.v, &x.scratch
	v.Form, v.Bounded, v.Data = vec.Floats, true, x.lanes(8)
	floats, exponents, run := kernel.As[float64](v.Data), resize(&s.exponents, v.Len), x.run()
	run.CutExponents(exponents)
	run.Decimals(&s.numbers, x.mark())
	run.Floats(floats, &s.numbers, exponents)
	x.watchRounding(run, s.numbers.Scales)
	for row, word := range x.unread(s.numbers.Scales) {
		if f, ok := cell.Infinity(word); ok {
			floats[row] = f
		} else if plain, ok := x.number(row, word); ok {
			if floats[row], ok = cell.ParseFloat(plain); !ok {
				x.reject(row, tooLarge)
			}
		}
	}
}

// times reads microseconds for a TIMESTAMP, or days for a DATE.
func (x builder) times() {
	numbers, run := &x.scratch.numbers, x.run()
	numbers.Reset(x.v.Len)
	times, status, stamps := numbers.Low, numbers.Scales, x.v.Type == value.Timestamp
	run.Dates(times, status)
	if stamps {
		x.table.level.Affine(kernel.LanesOf(times), x.allRows(), kernel.LanesOf(times), cell.Day, 0)
	}
	for row := bytes.IndexByte(status, cell.HasClock); uint(row) < uint(len(status)); row++ {
		if status[row] == cell.HasClock {
			clock, ok := run.Clock(row)
			times[row] += clock
			if !ok || clock != 0 && !stamps {
				status[row] = cell.Unread
			}
		}
	}
	for row, word := range x.unread(status) {
		micros, ok := x.time(row, word)
		if ok && !stamps && micros%cell.Day != 0 {
			x.reject(row, timeOfDay)
			continue
		}
		times[row] = micros
		if ok {
			status[row] = 0
			if !stamps {
				times[row] /= cell.Day
			}
		}
	}
	if stamps && x.field.zone != nil {
		x.fromWallClock(times, status)
	}
	// A row with no value takes that of the first that has one, which keeps the bounds tight.
	var filler int64
	if i := slices.IndexFunc(status, func(s uint8) bool { return s != cell.Unread }); i >= 0 {
		filler = times[i]
	}
	for row := range cell.UnreadRows(status) {
		times[row] = filler
	}
	x.narrow()
}

// fromWallClock makes instants of the times that were written with no offset.
func (x builder) fromWallClock(times []int64, status []uint8) {
	run := x.run()
	for row, wall := range times {
		if status[row] != cell.Unread && !run.HasOffset(row) {
			times[row] = x.field.zone.Instant(wall)
		}
	}
}

// time returns a word in microseconds, or rejects its row.
func (x builder) time(row int, word string) (micros int64, ok bool) {
	var stamp cell.Stamp
	if stamp.Parse(word, x.table.order) {
		if micros, ok = stamp.Micros(x.file.columns[x.column].order.get()); !ok {
			micros, ok = stamp.Micros(x.locale(word, true))
		}
	}
	if !ok && x.locale(word, true) == cell.Either && localesOf(word, true) == cell.Either {
		x.reject(row, eitherDate)
	} else if !ok {
		x.reject(row, notDate)
	}
	return micros, ok
}
