package row

import (
	"math"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the tests and the numbers that read a dynamic field, such as a key of a map. They take
// the types that encoding/json gives as they are, and leave every other to [Field.Convert].

// findCost is that of finding a dynamic field. No two share a step, so a row is asked only for what decides it.
const findCost = maxCheap/2 + 1

// dynamic returns x's field, if x is a column whose Go type only a row can tell. It counts the cost of finding it.
func (b *builder) dynamic(x *planner.Node) *Field {
	if !x.IsColumn() || b.fields[x.Read].kind != dynamic {
		return nil
	}
	b.cost += findCost
	return &b.fields[x.Read]
}

func (b *builder) isDynamicNumber(x *planner.Node) bool {
	return x.IsColumn() && b.fields[x.Read].kind == dynamic && b.fields[x.Read].isNumber()
}

func (f *Field) isNumber() bool { return f.Type.IsExact() || f.Type == value.Double }

// withString returns the test that runs t on a field's text, as on a row that is a string.
//
//go:noinline
func (f *Field) withString(ifNil answer, t test) test {
	return func(row unsafe.Pointer) answer {
		x := f.find(row)
		s, isString := x.(string)
		if !isString {
			var status answer
			if s, status = f.asText(x); status != yes {
				return status | ifNil
			}
		}
		return t(lent(unsafe.Pointer(&s)))
	}
}

// asText converts x, and gives the status of a [text].
func (f *Field) asText(x any) (string, answer) {
	v, err := f.Convert(x)
	return v.Text(), bit(!v.IsNull()) | bit(err != nil)*unsure
}

// asFloat returns a number that is sure to convert to the field's type, as the nearest float.
func (f *Field) asFloat(x any) (n float64, ok bool) {
	switch x := x.(type) {
	case float64:
		return x, x-x == 0 && (f.Type != value.Bigint || x == math.Trunc(x))
	case int:
		return float64(x), uint64(int64(x)+exactLimit) < 2*exactLimit
	}
	return 0, false
}

// loadFound returns a dynamic field's number, put through a line.
//
//go:noinline
func (f *Field) loadFound(l line) number {
	isDouble, isExact, isPlain := f.Type == value.Double, f.Type.IsExact(), l == identity
	return func(row unsafe.Pointer) (n, d float64) {
		x := f.find(row)
		n, ok := f.asFloat(x)
		switch {
		case ok && isDouble:
			return n, 1
		case ok && isExact && n == float64(int64(n)) && math.Abs(n) < exactFloats:
			d = 1
		default:
			n, d = f.asRatio(x)
		}
		if isPlain {
			return n, d
		}
		return l.apply(n, d)
	}
}

func (f *Field) asRatio(x any) (n, d float64) {
	if x, isFloat := x.(float64); isFloat && f.Type == value.Decimal {
		if units, scale, ok := fewDigits(x); ok {
			return units, tens[(32+scale)&63]
		}
	}
	v, err := f.Convert(x)
	return ratioOf(v, err == nil)
}

// foundWithin returns the test that a dynamic field's number is in r. It falls back on the general test,
// which is all that it returns if floats cannot stand for the bounds.
func (f *Field) foundWithin(r planner.Range, flip answer, general test) test {
	if f.Type != value.Double && (!f.Type.IsExact() || !ordersAsFloat(r.Low) || !ordersAsFloat(r.High)) {
		return general
	}
	low, high := vec.FloatBounds(r)
	return func(row unsafe.Pointer) answer {
		x := f.find(row)
		if n, ok := f.asFloat(x); ok {
			return bit(low <= n)&bit(n <= high) ^ flip
		}
		if x == nil {
			return no
		}
		return general(row)
	}
}

// ordersAsFloat reports whether every float stands to the one nearest a bound as its shortest
// digits stand to the bound itself. That is so if the bound has at most 15 digits.
func ordersAsFloat(bound value.Value) bool {
	units, _, ok := bound.Scaled()
	return bound.IsNull() || ok && -exactFloats < units && units < exactFloats
}

// compareFound is [builder.compare] for the numbers of two dynamic fields. Floats are in the order of
// their shortest digits, so those need not be found.
//
//go:noinline
func compareFound(left, right *Field, outcomes answer, general test) test {
	return func(row unsafe.Pointer) answer {
		x, first := left.asFloat(left.find(row))
		y, second := right.asFloat(right.find(row))
		if first && second {
			return outcomes >> ((bit(x < y) + 2*bit(x > y)) & 3) & 1
		}
		return general(row)
	}
}

// foundIsNull returns the test that a dynamic field is NULL. A misfit is still an error.
//
//go:noinline
func (f *Field) foundIsNull(flip answer) test {
	anything := f.Type == value.Null && f.Loose
	takesNumbers, takesText := anything || f.isNumber(), anything || f.Type == value.Text
	return func(row unsafe.Pointer) answer {
		x := f.find(row)
		_, isNumber := f.asFloat(x)
		_, isString := x.(string)
		if isNumber && takesNumbers || isString && takesText {
			return flip
		}
		v, err := f.Convert(x)
		return bit(v.IsNull()) ^ flip | bit(err != nil)*unsure
	}
}
