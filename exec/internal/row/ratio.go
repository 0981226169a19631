package row

import (
	"math"
	"time"
	"unsafe"
)

// The general tests hold every number as a ratio n/d of two float64s, with NaN for NULL. A DOUBLE has d = 1.
// An exact number has whole n and d, and float64 arithmetic on those is exact up to 2^53. So sums,
// products and quotients need no common scale.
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

// A ratioTest fetches an operand and acts on it.
type ratioTest struct {
	place
	action            action
	slot              uint8
	adjust            bool   // x becomes (low*x + high) / scale first
	weight            uint64 // the bit of the answer in the truth table's index
	low, high, scale  float64
	openLow, openHigh float64 // 1 if the bound itself is outside
}

const maxHeld = 4

// tens holds 10^max(i-32, 0).
var tens = func() (t [64]float64) {
	for i := range t {
		t[i] = math.Pow10(max(i-32, 0))
	}
	return t
}()

// compute returns the sum of the weights of the tests that hold, unless a value is beyond them.
// It makes no calls, so that its variables stay in registers, and tries common cases before it
// resorts to a jump table, which is slower.
func compute(tests []ratioTest, row unsafe.Pointer) (answers uint64, ok bool) {
	var held [maxHeld]ratio
	var a ratio
	for i := range tests {
		t := &tests[i]
		n, d := a.n, a.d
		switch {
		case t.kind < accumulator:
			p := t.find(row)
			switch d = 1; {
			case p == nil:
				if n = math.NaN(); t.misfit(row) {
					return 0, false
				}
			case t.kind == goInt64:
				n = float64(*(*int64)(p))
			case t.kind == boxedDecimal:
				v := (*box)(p)
				if n, d = float64(v.n), tens[(32+v.scale)%64]; int64(v.ptr)|v.den != 0 {
					return 0, false
				}
			case t.kind == goDecimal:
				units, exponent, fits := (*bigDecimal)(p).small()
				if n, d = float64(units)*tens[(32+exponent)&63], tens[(32-exponent)&63]; !fits {
					return 0, false
				}
			case t.kind == goTime:
				seconds := (*time.Time)(p).Unix()
				if n = float64(seconds*1e6 + int64(uint32((*time.Time)(p).Nanosecond())/1e3)); uint64(seconds+1<<40) > 1<<41 {
					return 0, false
				}
			default:
				switch t.kind {
				case goInt8:
					n = float64(*(*int8)(p))
				case goInt16:
					n = float64(*(*int16)(p))
				case goInt32:
					n = float64(*(*int32)(p))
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
				case goBytes: // text is fetched only to see whether it is NULL
					n = 0 / float64(bit(*(*[]byte)(p) != nil))
				default:
					n = 0
				}
			}
		case t.kind == heldRatio:
			n, d = held[t.slot%maxHeld].n, held[t.slot%maxHeld].d
		case t.kind == zero:
			n, d = 0, 1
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
		if t.action == multiply {
			if a = (ratio{a.n * n, a.d * d}); tooLarge(a.n, a.d) {
				return 0, false
			}
			continue
		}
		if t.action == withinScaled {
			if n *= t.scale; tooLarge(n, 1) {
				return 0, false
			}
			answers += t.weight & -(bit(t.low*d+t.openLow <= n) & bit(n <= t.high*d-t.openHigh))
			continue
		}
		if t.action == within {
			answers += t.weight & -(bit(t.low <= n) & bit(n <= t.high))
			continue
		}
		x, y := a.n*d, n*a.d // over one denominator
		switch t.action {
		case compare:
			answers += t.weight & -(bit(t.low <= x-y) & bit(x-y <= t.high))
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
	return answers, true
}
