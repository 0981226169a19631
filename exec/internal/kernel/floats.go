package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wherec/wherec/internal/elementary"
)

// This file holds the functions of float64s. NaN stands for NULL, so it passes through every one.
// They have no AVX-512 form.

//go:generate go run -C gen ./floats -pkg kernel -out ../floats_amd64.s -stubs ../floats_amd64.go

// A FloatOp names a function of x, or of x and y.
type FloatOp uint8

// The functions. Each product and each sum is rounded, as if it were a step of its own.
const (
	Linear   FloatOp = iota // x*K0 + K1
	Sum                     // x*K0 + y*K1
	Product                 // (x + K0) * (y + K1)
	Quotient                // (x + K0) / (y + K1), or NaN where that divides by zero
	Greatest                // x, unless y is greater
	Least
	Abs
	Sqrt
	Round // of x*K0, to even
	Floor
	Ceil
	Truncate
	Unscale // x / K0, or y where x is infinite

	Modulo // from here on, the Go twin goes a row at a time
	Exp
	Log
	Log2
	Log10
	Power           // x to the power y
	FractionalPower // the same, and quicker where y is never whole
	WholePower      // x to the power K0, which is whole and not zero
	HalfPower       // x to the power 1/2
	Cbrt
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan2 // the angle of the point (y, x)
	floatOps
)

// A Step is a function and its constants.
type Step struct {
	Op     FloatOp
	K0, K1 float64
}

// A floatLoop is a Step in assembly. It moves on by so many bytes of x and y for each word, and
// sets declined to the live rows that it leaves to the Go twin.
type floatLoop func(dst, x, y *float64, live, declined *uint64, words, xStep, yStep int, k0, k1 float64)

// Repeated returns an operand of [Level.Apply] that is f in every row.
func Repeated(f float64) []float64 { return slices.Repeat([]float64{f}, 64) }

// Apply sets the live rows of dst to a step's result. An operand is as long as dst or is [Repeated],
// and shares no memory with dst. A function of x alone takes x for y too. scratch is as long as live.
func (l Level) Apply(s *Step, dst, x, y []float64, live, scratch []uint64) {
	words := len(dst) / 64
	if l == Go {
		words = 0
	}
	if words > 0 {
		declined, k1 := scratch[:words], s.K1
		if s.Op == WholePower && s.K0 < 0 {
			k1 = math.NaN() // which no row equals, so zero is declined
		}
		xStep, yStep := stepOf(x, len(dst)), stepOf(y, len(dst))
		floatLoops[s.Op](&dst[0], &x[0], &y[0], &live[:words][0], &declined[0], words, xStep, yStep, s.K0, k1)
		if s.Op == Power {
			floatLoops[FractionalPower](&dst[0], &x[0], &y[0], &declined[0], &declined[0], words, xStep, yStep, 0, 0)
		}
		if s.Op >= Modulo {
			s.applyGo(dst, x, y, declined, 0)
		}
	}
	if 64*words < len(dst) {
		s.applyGo(dst, x, y, live[:Words(len(dst))], words)
	}
}

// Of returns the step's result for one row.
func (s *Step) Of(x, y float64) float64 {
	row := [3]float64{0, x, y}
	s.applyGo(row[:1], row[1:2], row[2:], []uint64{1}, 0)
	return row[0]
}

func stepOf(operand []float64, rows int) int {
	if len(operand) >= rows {
		return 64 * 8
	}
	_ = operand[63]
	return 0
}

func (s *Step) applyGo(dst, x, y []float64, live []uint64, first int) {
	for w := first; w < len(live); w++ {
		if live[w] == 0 {
			continue
		}
		out := dst[64*w : min(64*w+64, len(dst))]
		a, b := x[w*stepOf(x, len(dst))/8:][:len(out)], y[w*stepOf(y, len(dst))/8:][:len(out)]
		if s.Op < Modulo {
			s.arithmetic(out, a, b)
			continue
		}
		for rows := live[w]; rows != 0; rows &= rows - 1 {
			i := bits.TrailingZeros64(rows)
			out[i] = s.function(a[i], b[i])
		}
	}
}

// arithmetic works out every row, since that costs less than finding the live ones.
func (s *Step) arithmetic(dst, x, y []float64) {
	k0, k1 := s.K0, s.K1
	x, y = x[:len(dst)], y[:len(dst)]
	each := func(f func(x, y float64) float64) {
		for i := range dst {
			dst[i] = f(x[i], y[i])
		}
	}
	switch s.Op {
	case Linear:
		each(func(x, _ float64) float64 { return float64(x*k0) + k1 })
	case Sum:
		each(func(x, y float64) float64 { return float64(x*k0) + float64(y*k1) })
	case Product:
		each(func(x, y float64) float64 { return (x + k0) * (y + k1) })
	case Quotient:
		each(func(x, y float64) float64 { return either(y+k1 == 0, math.NaN(), (x+k0)/(y+k1)) })
	case Greatest:
		each(func(x, y float64) float64 { return either(y > x, y, either(math.IsNaN(y), y, x)) })
	case Least:
		each(func(x, y float64) float64 { return either(y < x, y, either(math.IsNaN(y), y, x)) })
	case Abs:
		each(func(x, _ float64) float64 { return math.Abs(x) })
	case Sqrt:
		each(func(x, _ float64) float64 { return math.Sqrt(x) })
	case Round:
		each(func(x, _ float64) float64 { return math.RoundToEven(x * k0) })
	case Floor:
		each(func(x, _ float64) float64 { return math.Floor(x * k0) })
	case Ceil:
		each(func(x, _ float64) float64 { return math.Ceil(x * k0) })
	case Truncate:
		each(func(x, _ float64) float64 { return math.Trunc(x * k0) })
	case Unscale:
		each(func(x, y float64) float64 { return either(math.IsInf(x, 0), y, x/k0) })
	}
}

// either picks without a branch.
func either(first bool, x, y float64) float64 {
	mask := -Bit(first)
	return math.Float64frombits(math.Float64bits(x)&mask | math.Float64bits(y)&^mask)
}

// function works out one row. A table of functions would be shorter, but slows EXP and LN by a few percent.
func (s *Step) function(x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	switch s.Op {
	case Modulo:
		return elementary.Mod(x, y)
	case Exp:
		return elementary.Exp(x)
	case Log:
		return elementary.Log(x)
	case Log2:
		return elementary.Log2(x)
	case Log10:
		return elementary.Log10(x)
	case Power, FractionalPower:
		return elementary.Pow(x, y)
	case WholePower:
		return elementary.Pow(x, s.K0)
	case HalfPower:
		return elementary.Pow(x, 0.5)
	case Cbrt:
		return elementary.Cbrt(x)
	case Sin:
		return elementary.Sin(x)
	case Cos:
		return elementary.Cos(x)
	case Tan:
		return elementary.Tan(x)
	case Asin:
		return elementary.Asin(x)
	case Acos:
		return elementary.Acos(x)
	case Atan2:
		return elementary.Atan2(x, y)
	}
	return math.NaN()
}
