package row

import (
	"encoding/binary"
	"math"
	"time"
	"unsafe"

	"github.com/wherec/wherec/planner/value"
)

// Tests hold every number as a ratio n/d of two float64s, with NaN for NULL. A DOUBLE has d = 1.
// An exact number has whole n and d, and float64 arithmetic on those is exact up to 2^53. So sums,
// products and quotients need no common scale, and NULL needs no branch.
type ratio struct{ n, d float64 }

// exactLimit is the largest product that tests go on with: the sum of two is still exact.
const exactLimit = 1 << 52

func tooLarge(x, y float64) bool { return x*x+y*y >= exactLimit*exactLimit }

// An action is what a test does with its operand x and the accumulator a.
type action uint8

const (
	within       action = iota // answer whether low ≤ x ≤ high, where x.d is 1
	withinScaled               // the same for any x, with the bounds over scale
	compare                    // answer whether the sign of a - x is within the bounds
	take                       // a = x
	hold                       // held[slot] = x
	add                        // a = a + x, and so on
	subtract
	multiply
	divide
	remainder
	divideDoubles
	toDouble // a = x, rounded
)

// A test fetches an operand and acts on it.
type test struct {
	offset uintptr
	kind   kind
	guard  guard
	action action
	types  uint8 // a bit for each type that a boxed operand may have
	slot   uint8
	adjust bool    // x becomes (times*x + plus) / scale first
	valid  int32   // from the operand to its Valid flag
	weight uint64  // the bit of the answer in the truth table's index
	low    float64 // or times
	high   float64 // or plus
	scale  float64

	openLow, openHigh float64 // 1 if the bound itself is outside
	text              string  // what a text operand is compared with
}

// A guard is how a field of a struct says that it is NULL.
type guard uint8

const (
	unguarded guard = iota
	byPointer
	byFlag
	byNilSlice
)

const maxHeld = 4

// Indexing these tables takes the place of branches that would depend on the row.
var (
	nullness = [2]float64{0, math.NaN()}
	zeros    [4]uint64
	tens     = func() (t [64]float64) { // 10^max(i-32, 0)
		for i := range t {
			t[i] = math.Pow10(max(i-32, 0))
		}
		return t
	}()
)

// try runs the step's tests. It makes no calls, so that its variables stay in registers.
func (s *step) try(row unsafe.Pointer) (pass uint64, ok bool) {
	var held [maxHeld]ratio
	var a ratio
	var answers uint64
	for i := range s.tests {
		t := &s.tests[i]
		p, null := unsafe.Add(row, t.offset), uint64(0)
		if t.guard != unguarded {
			if t.guard == byFlag {
				null = bit(!*(*bool)(unsafe.Add(p, t.valid)))
			} else if null = bit(*(*unsafe.Pointer)(p) == nil); t.guard == byPointer {
				p = [2]unsafe.Pointer{*(*unsafe.Pointer)(p), unsafe.Pointer(&zeros)}[null&1]
			}
		}
		n, d := 0.0, 1.0
		var text string
		switch t.kind {
		case boxedInt, boxedFloat, boxedDecimal, boxedText:
			v := (*value.Value)(p)
			if t.types>>(v.Type()&7)&1 == 0 {
				return 0, false
			}
			null = bit(v.IsNull())
			word, scale, scaled := v.Scaled()
			switch t.kind {
			case boxedInt:
				n = float64(word)
			case boxedFloat:
				n = math.Float64frombits(uint64(word))
			case boxedText:
				text = v.Text()
				goto texts
			default:
				if n, d = float64(word), tens[(32+scale)&63]; bit(scaled)|null == 0 {
					return 0, false
				}
			}
		case goString, goBytes:
			text = *(*string)(p)
			goto texts
		case goInt8:
			n = float64(*(*int8)(p))
		case goInt16:
			n = float64(*(*int16)(p))
		case goInt32:
			n = float64(*(*int32)(p))
		case goInt64:
			n = float64(*(*int64)(p))
		case goBool, goUint8:
			n = float64(*(*uint8)(p))
		case goUint16:
			n = float64(*(*uint16)(p))
		case goUint32:
			n = float64(*(*uint32)(p))
		case goUint64:
			n = float64(*(*uint64)(p))
		case goFloat32:
			n = float64(*(*float32)(p))
		case goFloat64:
			n = *(*float64)(p)
		case goTime:
			seconds := (*time.Time)(p).Unix()
			if uint64(seconds+1<<40) > 1<<41 {
				return 0, false
			}
			n = float64(seconds*1e6 + int64(uint32((*time.Time)(p).Nanosecond())/1e3))
		case goDecimal:
			units, exponent, fits := (*bigDecimal)(p).small()
			if !fits {
				return 0, false
			}
			n, d = float64(units)*tens[(32+exponent)&63], tens[(32-exponent)&63]
		case accumulator:
			n, d = a.n, a.d
		case heldRatio:
			n, d = held[t.slot%maxHeld].n, held[t.slot%maxHeld].d
		}
		n += nullness[null&1]
		if t.action == within {
			answers += t.weight * (bit(t.low <= n) & bit(n <= t.high))
			continue
		}
		if t.action == withinScaled {
			if n *= t.scale; n*n >= exactLimit*exactLimit {
				return 0, false
			}
			answers += t.weight * (bit(t.low*d+t.openLow <= n) & bit(n <= t.high*d-t.openHigh))
			continue
		}
		if t.adjust {
			x, y := n*t.low, d*t.high
			if n, d = x+y, d*t.scale; tooLarge(x, y) {
				return 0, false
			}
		}
		if t.action == take {
			a = ratio{n, d}
			continue
		}
		{
			x, y := a.n*d, n*a.d // over one denominator
			switch t.action {
			case compare:
				answers += t.weight * (bit(t.low <= x-y) & bit(x-y <= t.high))
			case multiply:
				x, y = a.n*n, a.d*d
				a = ratio{x, y}
			case add:
				a = ratio{x + y, a.d * d}
			case subtract:
				a = ratio{x - y, a.d * d}
			case divide: // 0/0 makes division by zero NULL
				a = ratio{x * (y / math.Abs(y)), math.Abs(y)}
			case remainder:
				a = ratio{x - float64(int64(x/y))*y + 0/y, a.d * d}
			case divideDoubles:
				a.n = x/y + 0/y
			case toDouble:
				x, y, a = n, d, ratio{n / d, 1}
			default:
				x, y, held[t.slot%maxHeld] = 0, 0, ratio{n, d}
			}
			if tooLarge(x, y) || a.d > exactLimit {
				return 0, false
			}
		}
		continue

	texts: // If the lengths differ, the constant is compared with itself, and no byte past the text is read.
		want, size := unsafe.Pointer(unsafe.StringData(t.text)), len(t.text)
		same := bit(len(text) == size) &^ null
		p = [2]unsafe.Pointer{want, unsafe.Pointer(unsafe.StringData(text))}[same&1]
		var difference uint32
		if size >= 4 {
			for j := 0; j < size-4; j += 4 {
				difference |= four(p, j) ^ four(want, j)
			}
			difference |= four(p, size-4) ^ four(want, size-4)
		} else {
			for j := range size {
				difference |= uint32(*(*byte)(unsafe.Add(p, j)) ^ t.text[j])
			}
		}
		answers += t.weight * (same & bit(difference == 0))
	}
	return s.table[answers/64%4] >> (answers % 64) & 1, true
}

func four(p unsafe.Pointer, at int) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, at))[:])
}
