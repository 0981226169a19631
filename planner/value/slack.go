package value

import "math"

// This file says how far the nearly monotonic functions may turn back. See [op.Definition.Slack].

// tolerance is thousands of times the rounding error of any function that uses it.
const tolerance = 1e-11

func around(x, margin float64) (below, above Value) {
	x = max(-math.MaxFloat64, min(x, math.MaxFloat64))
	margin += math.Abs(x) * tolerance
	return OfFloat(x - margin), OfFloat(x + margin)
}

// relativeSlack is for a function whose error is in the last digits of its result.
func relativeSlack(_ []Value, result Value) (below, above Value) {
	return around(result.Float(), 1e-300)
}

// absoluteSlack is for one that loses digits where its result is near zero.
func absoluteSlack(_ []Value, result Value) (below, above Value) {
	return around(result.Float(), tolerance)
}

// powerSlack gives up on a large exponent, since the error grows with it.
func powerSlack(a []Value, result Value) (below, above Value) {
	if math.Abs(a[1].Float()) > 100 {
		return Value{}, Value{}
	}
	return relativeSlack(a, result)
}

// roundingSlack is none, save where scaling a DOUBLE is about to overflow and rounding stops.
func roundingSlack(a []Value, result Value) (below, above Value) {
	if result.tag.typ == Double && len(a) > 1 &&
		math.Abs(result.Float())*math.Pow10(int(min(a[1].count(), 400))) > 1e200 {
		return relativeSlack(a, result)
	}
	return result, result
}

// monthSlack is the result's whole day: adding a month takes 30 January 23:00 past 31 January 01:00.
func monthSlack(_ []Value, result Value) (below, above Value) {
	if result.tag.typ != Timestamp {
		return result, result
	}
	days, _ := result.split()
	return OfTimestamp(days * day), OfTimestamp((days+1)*day - 1)
}
