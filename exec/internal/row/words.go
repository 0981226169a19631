package row

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// Choosing what to do next costs more than a comparison does. So the commonest tests are kept in
// a list for each shape, and each list has a loop of its own, with nothing to choose.
type wordTests struct {
	ranges []rangeTest
	texts  []textTest
	pairs  []pairTest
}

// A rangeTest holds if a word is from low to low+span. A DOUBLE's word is made to sort as it does,
// and a DECIMAL's is in units of 10^-rangeScale.
type rangeTest struct {
	place
	low, span uint64
	flip      int64 // what turns the bits of a negative word round
	weight    uint64
}

// newRangeTest returns the test that a value is in r, if it and the bounds can be words.
func newRangeTest(at place, r planner.Range) (t rangeTest, ok bool) {
	t.place, ok = at, at.kind == goInt64 || at.kind == goFloat64 || at.kind == boxedDecimal
	word := func(v value.Value, open bool, inward int64) int64 {
		if at.kind == goFloat64 {
			x := math.Inf(-int(inward))
			if !v.IsNull() {
				x = v.Float()
			}
			if x == 0 { // both zeros are on one side of the bound
				x = math.Copysign(0, float64(inward)*(float64(bit(open))-0.5))
			}
			n := int64(math.Float64bits(x))
			t.flip = math.MaxInt64
			return n ^ n>>63&t.flip + inward*int64(bit(open))
		}
		if v.IsNull() {
			return math.MinInt64 ^ inward>>63
		}
		n, scale, scaled := v.Scaled()
		to := toRangeScale[scale]
		if at.kind != boxedDecimal {
			to = toRangeScale[rangeScale+scale]
		}
		ok = ok && scaled && -to.limit < n && n < to.limit
		return n*to.factor + inward*int64(bit(open))
	}
	low, high := word(r.Low, r.OpenLow, 1), word(r.High, r.OpenHigh, -1)
	t.low, t.span = uint64(low), uint64(high-low)
	return t, ok && low <= high
}

// A textTest holds if a column equals a text that is not empty.
type textTest struct {
	place
	text   string
	weight uint64
}

// A pairTest compares two words, and adds the weight for the outcome.
type pairTest struct {
	x, y    place
	weights [4]uint64 // for x = y, x < y and x > y
}

// A place is where a row holds a value, behind at most one pointer or one flag.
type place struct {
	offset     uint32
	flag       int32 // from the value to a byte that, under mask, is want if the value is there
	mask, want uint8
	pointer    bool
	boxed      bool
	kind       kind
}

// find returns the value's address, or nil if it is NULL or a misfit.
func (at *place) find(row unsafe.Pointer) unsafe.Pointer {
	p := unsafe.Add(row, at.offset)
	if at.pointer {
		return *(*unsafe.Pointer)(p)
	}
	if *(*uint8)(unsafe.Add(p, at.flag))&at.mask != at.want {
		return nil
	}
	return p
}

// misfit reports whether a value that was not found is of another type, and not NULL.
func (at *place) misfit(row unsafe.Pointer) bool {
	return at.boxed && *(*value.Type)(unsafe.Add(row, int(at.offset)+int(at.flag))) != value.Null
}

// A box is a value.Value seen from inside. It starts as a string does.
type box struct {
	ptr    uintptr
	n, den int64
	typ    value.Type
	scale  uint8
}

const rangeScale = 8

// toRangeScale holds, for each scale, the factor to rangeScale and the first size that is too great for it.
var toRangeScale = func() (t [32]struct{ factor, limit int64 }) {
	for scale, factor := rangeScale, int64(1); scale >= 0; scale, factor = scale-1, factor*10 {
		t[scale].factor, t[scale].limit = factor, math.MaxInt64/2/factor
	}
	return t
}()

// answer returns the sum of the weights of the tests that hold, unless a value is beyond them.
func (w *wordTests) answer(row unsafe.Pointer) (answers uint64, ok bool) {
	for i, ranges := 0, w.ranges; i < len(ranges); i++ {
		t := &ranges[i]
		p := t.find(row)
		if p == nil {
			if t.misfit(row) {
				return 0, false
			}
			continue
		}
		n := *(*int64)(p)
		if t.kind == boxedDecimal {
			v := (*box)(p)
			to := &toRangeScale[v.scale%32]
			if n|v.den != 0 || uint64(v.n+to.limit) >= uint64(2*to.limit) {
				return 0, false
			}
			n = v.n * to.factor
		}
		answers += t.weight & -bit(uint64(n^n>>63&t.flip)-t.low <= t.span)
	}
	for i, texts := 0, w.texts; i < len(texts); i++ {
		t := &texts[i]
		text := (*string)(t.find(row))
		if text == nil {
			if t.misfit(row) {
				return 0, false
			}
			continue
		}
		// If the lengths differ, the constant is compared with itself, and no byte past the text is read.
		size, same := len(t.text), bit(len(*text) == len(t.text))
		want := unsafe.Pointer(unsafe.StringData(t.text))
		p := [2]unsafe.Pointer{want, unsafe.Pointer(unsafe.StringData(*text))}[same&1]
		difference := uint32(*(*byte)(p) ^ *(*byte)(want))
		if size >= 4 {
			for j := size - 4; j > 0; j -= 4 {
				difference |= four(p, j) ^ four(want, j)
			}
			difference |= four(p, 0) ^ four(want, 0)
		} else if size > 1 {
			difference |= uint32(two(p, size-2) ^ two(want, size-2))
		}
		answers += t.weight & -(same & bit(difference == 0))
	}
	for i, pairs := 0, w.pairs; i < len(pairs); i++ {
		t := &pairs[i]
		if x, y := (*int64)(t.x.find(row)), (*int64)(t.y.find(row)); x != nil && y != nil {
			answers += t.weights[(bit(*x < *y)+2*bit(*x > *y))%4]
		} else if x == nil && t.x.misfit(row) || y == nil && t.y.misfit(row) {
			return 0, false
		}
	}
	return answers, true
}

func two(p unsafe.Pointer, at int) uint16 {
	return binary.LittleEndian.Uint16((*[2]byte)(unsafe.Add(p, at))[:])
}

func four(p unsafe.Pointer, at int) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, at))[:])
}
