package csv

import (
	"math"
	"math/bits"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// maxCellDigits bounds the time that one exact number can take.
const maxCellDigits = 1000

// run returns the column's cells for a quick parser, which leaves the odd ones to the full parser.
// If a marker of NULL could pass for a value, it returns no cells and all are odd.
func (x filling) run() (run cell.Run, odd []int32) {
	s := &x.scratch
	run = cell.Run{Text: x.text, Starts: resize(&s.starts, x.v.Len), Ends: resize(&s.ends, x.v.Len)}
	if odd = s.odd[:0]; !x.table.wordyNulls {
		for row := range x.v.Len {
			odd = append(odd, int32(row))
		}
		return cell.Run{}, odd
	}
	if x.locate(x.column, run.Starts, run.Ends); x.v.Len > 0 && x.text[run.Starts[0]] == '"' {
		odd = run.Unquote(odd)[:0]
	}
	return run, odd
}

// habit returns the way to read word. The first cell of the column that needs a habit settles it,
// so the chunks before this one must have their chance.
func (x filling) habit(word string, dates bool) cell.Habit {
	h := x.file.columns[x.column].habit(dates).get()
	if h == 0 && habitsOf(word, dates) != 0 {
		x.awaitParsed(x.place)
		var err error
		if h, err = x.file.settle(x.column, word, dates); err != nil {
			h, x.failed = cell.Either, err
		}
	}
	return h
}

// number reads a cell that the quick parser left, into n or else as plain text. It is false for a
// NULL and for a fault.
func (x filling) number(row int, n *cell.Number, booleans bool) (plain string, ok bool) {
	word := x.word(x.cell(row, x.column))
	if x.table.isNull(word) {
		x.setNull(row)
		return "", false
	}
	if b, ok := cell.Bool(word); ok && booleans {
		if word = "0"; b {
			word = "1"
		}
	}
	h := x.habit(word, false)
	if x.scratch.plain, ok = cell.Plain(x.scratch.plain[:0], word, h); ok {
		plain = asString(x.scratch.plain)
		if n.Parse(plain, '.'); n.Digits <= maxCellDigits {
			return plain, true
		}
	} else if x.v.Type == value.Double && isInfinity(word) {
		n.Digits = cell.MaxDigits + 1
		return word, true
	}
	if h == cell.Either && habitsOf(word, false) == cell.Either {
		x.reject(row, eitherNumber)
	} else {
		x.reject(row, notNumber)
	}
	return "", false
}

// numbers reads a column as exact or as DOUBLE. Booleans count as 0 or 1 if the column has them.
func (x filling) numbers(booleans bool) {
	s := &x.scratch
	digits, scales := resize(&s.digits, x.v.Len), resize(&s.scales, x.v.Len)
	mark := x.file.columns[x.column].mark.get().Mark()
	run, odd := x.run()
	s.odd = run.Decimals(digits, scales, mark, odd)
	if x.v.Type == value.Double {
		x.floats(run, mark, booleans)
		return
	}

	var n cell.Number
	var excess []int64 // what a number's high word has beyond the sign of its low one
	boxed := false
	for _, row := range s.odd {
		digits[row], scales[row] = 0, 0
		if run.Text == nil || !n.Parse(x.slice(run.Starts[row], run.Ends[row]), mark) || n.Digits > cell.MaxDigits {
			if _, ok := x.number(int(row), &n, booleans); !ok {
				continue
			}
		}
		if n.Digits-min(n.Scale, 0) > cell.MaxDigits || n.Scale > cell.MaxDigits {
			boxed = true
			continue
		}
		hi, lo := n.Hi, n.Lo
		if n.Scale < 0 {
			hi, lo, _ = scaleUp(hi, lo, -n.Scale)
		}
		hi, lo = negateIf(hi, lo, n.Negative)
		digits[row], scales[row] = int64(lo), uint8(max(n.Scale, 0))
		if more := int64(hi) - int64(lo)>>63; more != 0 {
			if excess == nil {
				excess = resize(&x.high, x.v.Len)
				clear(excess)
			}
			excess[row] = more
		}
	}
	least, most := cell.Range(scales)
	x.v.Scale = int(most)
	switch {
	case boxed:
	case excess == nil && most <= 18 && (least == most || cell.Align(digits, scales, most)):
		x.narrow(digits)
		return
	case x.widen(excess):
		return
	}
	x.box(booleans)
}

func (x filling) floats(run cell.Run, mark byte, booleans bool) {
	v, s := x.v, &x.scratch
	v.Form, v.Bounded, v.Data = vec.Floats, true, kernel.LanesOf(resize(&x.data, v.Len))
	floats := kernel.As[float64](v.Data)
	if len(s.odd) < v.Len {
		for row, digits := range s.digits {
			if floats[row] = float64(digits) / float64(int64(cell.Pow10[s.scales[row]&15])); digits == 0 && x.text[run.Starts[row]] == '-' {
				floats[row] = math.Copysign(0, -1)
			}
		}
	}
	var n cell.Number
	for _, row := range s.odd {
		var ok bool
		if run.Text != nil && n.Parse(x.slice(run.Starts[row], run.Ends[row]), mark) {
			if floats[row], ok = n.Float(); ok {
				continue
			}
		}
		floats[row] = 0
		if plain, ok := x.number(int(row), &n, booleans); ok {
			if floats[row], ok = cell.ParseFloat(plain); !ok {
				x.reject(int(row), notNumber)
			}
		}
	}
}

// narrow stores integers in the least width that holds them.
func (x filling) narrow(ints []int64) {
	v := x.v
	v.Form, v.Bounded = vec.Ints, true
	v.Min, v.Max = cell.Range(ints)
	width := kernel.WidthFor(v.Min, v.Max)
	v.Data = kernel.Lanes{Bytes: kernel.LanesOf(resize(&x.data, v.Len*width/8+1)).Bytes[:v.Len*width], Width: width}
	switch width {
	case 1:
		convert(kernel.As[int8](v.Data), ints)
	case 2:
		convert(kernel.As[int16](v.Data), ints)
	case 4:
		convert(kernel.As[int32](v.Data), ints)
	default:
		copy(kernel.As[int64](v.Data), ints)
	}
}

func convert[T kernel.Integer](dst []T, src []int64) {
	dst = dst[:len(src)]
	for i, n := range src {
		dst[i] = T(n)
	}
}

// widen stores the numbers in 128 bits, if they all fit at the vector's scale.
func (x filling) widen(excess []int64) bool {
	v, s := x.v, &x.scratch
	if excess == nil {
		excess = resize(&x.high, v.Len)
		clear(excess)
	}
	low := resize(&x.data, v.Len)
	for row, n := range s.digits {
		hi, lo := uint64(excess[row]+n>>63), uint64(n)
		if places := v.Scale - int(s.scales[row]); places > 0 {
			negative, ok := int64(hi) < 0, false
			hi, lo = negateIf(hi, lo, negative)
			if hi, lo, ok = scaleUp(hi, lo, places); !ok {
				return false
			}
			hi, lo = negateIf(hi, lo, negative)
		}
		excess[row], low[row] = int64(hi), int64(lo)
	}
	v.Form, v.Data, v.High = vec.Wide, kernel.LanesOf(low), excess
	return true
}

// scaleUp multiplies by 10^places, and reports whether the product fits in 127 bits.
func scaleUp(hi, lo uint64, places int) (_, _ uint64, ok bool) {
	var lost uint64
	for ; places > 0; places -= 19 {
		by := cell.Pow10[min(places, 19)]
		over, top := bits.Mul64(hi, by)
		var carry uint64
		hi, lo = bits.Mul64(lo, by)
		hi, carry = bits.Add64(hi, top, 0)
		lost |= over | carry
	}
	return hi, lo, lost|hi>>63 == 0
}

func negateIf(hi, lo uint64, negative bool) (_, _ uint64) {
	if !negative {
		return hi, lo
	}
	lo, borrow := bits.Sub64(0, lo, 0)
	return -hi - borrow, lo
}

// box reads the column again, for numbers that 128 bits cannot hold.
func (x filling) box(booleans bool) {
	v := x.v
	v.Form, v.Scale, v.Values = vec.Boxed, 0, resize(&x.values, v.Len)
	faults := len(x.faults)
	var n cell.Number
	for row := range v.Values {
		v.Values[row] = value.Value{}
		if plain, ok := x.number(row, &n, booleans); ok {
			v.Values[row] = exactValue(plain, v.Type)
		}
	}
	x.faults = x.faults[:faults] // they were found the first time
}

func (x filling) times() {
	s := &x.scratch
	times := resize(&s.digits, x.v.Len)
	run, odd := x.run()
	s.odd = run.Dates(times, odd)
	unit := int64(cell.Day)
	if x.v.Type == value.Timestamp {
		unit = 1
		for row := range times {
			times[row] *= cell.Day
		}
	}
	var stamp cell.Stamp
	for _, at := range s.odd {
		row := int(at)
		times[row] = 0
		word := x.word(x.cell(row, x.column))
		if x.table.isNull(word) {
			x.setNull(row)
			continue
		}
		if !stamp.Parse(word, x.table.order) {
			x.reject(row, notDate)
			continue
		}
		micros, ok := stamp.Micros(x.file.columns[x.column].order.get())
		if !ok {
			micros, ok = stamp.Micros(x.habit(word, true))
		}
		switch {
		case !ok && x.habit(word, true) == cell.Either && habitsOf(word, true) == cell.Either:
			x.reject(row, eitherDate)
		case !ok:
			x.reject(row, notDate)
		case unit == 1:
			times[row] = micros
		case micros%cell.Day != 0:
			x.reject(row, timeOfDay)
		default:
			times[row] = micros / cell.Day
		}
	}
	x.narrow(times)
}
