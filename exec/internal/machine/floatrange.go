package machine

import (
	"math"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// This file takes the last steps off a formula whose result is tested against constant bounds, as in
// SQRT(x*x + y*y) / 2 < 15. A step that is correctly rounded never turns back, so the operands that
// it takes into a range are a range too, whose ends a search finds exactly.

// A floatRange is the floats from lo to hi. It is empty if one of them is NaN.
type floatRange struct{ lo, hi float64 }

var everyFloat = floatRange{math.Inf(-1), math.Inf(1)}

// peel drops such steps, and returns the range that the result must now be in, and that outside
// which the dropped steps would have been NULL.
func (f *formula) peel(r floatRange) (passing, known floatRange) {
	passing, known = r, everyFloat
	for range maxPeeled {
		last := len(f.steps) - 1
		if f.results[0] != (operand{fromStep, last}) {
			break
		}
		s, dropped := &f.steps[last], 1
		into := func(r floatRange) (floatRange, bool) { return f.operandsInto(s, r) }
		if s.Op == kernel.Unscale && s.x == (operand{fromStep, last - 1}) {
			rounding, unscaling := &f.steps[last-1], s
			s, dropped = rounding, 2
			into = func(r floatRange) (floatRange, bool) { return roundedInto(rounding, unscaling, r) }
		}
		inner, innerOK := into(passing)
		domain, domainOK := into(known)
		if !innerOK || !domainOK {
			break
		}
		passing, known, f.results[0], f.steps = inner, domain, s.x, f.steps[:len(f.steps)-dropped]
	}
	return passing, known
}

// operandsInto returns the first operands that a step takes into r, if they are a range.
func (f *formula) operandsInto(s *step, r floatRange) (floatRange, bool) {
	isFactor := func(k float64) bool { return k != 0 && math.Abs(k) <= math.MaxFloat64 }
	isTerm := func(k float64) bool { return k == 0 || isFactor(k) }
	y, least, monotonic := 0.0, math.Inf(-1), false
	switch s.Op {
	case kernel.Abs:
		return floatRange{-r.hi, r.hi}, r.lo <= 0
	case kernel.Sqrt:
		least, monotonic = 0, true
	case kernel.Linear, kernel.Round, kernel.Floor, kernel.Ceil, kernel.Truncate:
		monotonic = isFactor(s.K0) && isTerm(s.K1)
	case kernel.Quotient:
		if s.y.source == fromConstant {
			y = f.constants[s.y.index][0]
			monotonic = isFactor(y) && isTerm(s.K0)
		}
	}
	if !monotonic || s.x.source == fromConstant {
		return r, false
	}
	if s.Of(math.Inf(1), y) < 0 {
		return rangeInto(func(x float64) float64 { return -s.Of(x, y) }, least, floatRange{-r.hi, -r.lo}), true
	}
	return rangeInto(func(x float64) float64 { return s.Of(x, y) }, least, r), true
}

// roundedInto is operandsInto for the two steps that round to some places. They can turn back
// only where the scaled number overflows, so the bounds must be far from there.
func roundedInto(rounding, unscaling *step, r floatRange) (floatRange, bool) {
	isFar := func(bound float64) bool { return math.IsInf(bound, 0) || math.Abs(bound)*rounding.K0 < 1e300 }
	rounded := func(x float64) float64 { return unscaling.Of(rounding.Of(x, x), x) }
	return rangeInto(rounded, math.Inf(-1), r), isFar(r.lo) && isFar(r.hi)
}

// rangeInto returns the floats, from least up, that a function which never falls takes into r.
func rangeInto(rising func(float64) float64, least float64, r floatRange) floatRange {
	lo := firstFloat(least, math.Inf(1), func(x float64) bool { return rising(x) >= r.lo })
	hi := -firstFloat(math.Inf(-1), -least, func(x float64) bool { return rising(-x) <= r.hi })
	return floatRange{lo, hi}
}

// firstFloat returns the least float from lo to hi for which holds is true, as it is for all above
// that one, or else NaN.
func firstFloat(lo, hi float64, holds func(float64) bool) float64 {
	switch {
	case holds(lo):
		return lo
	case !holds(hi):
		return math.NaN()
	}
	fails, passes := keyOfFloat(lo), keyOfFloat(hi)
	for uint64(passes-fails) > 1 {
		middle := fails + int64(uint64(passes-fails)/2)
		if holds(floatOfKey(middle)) {
			passes = middle
		} else {
			fails = middle
		}
	}
	return floatOfKey(passes)
}
