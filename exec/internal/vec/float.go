package vec

import (
	"math"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// FloatBounds returns the first and the last DOUBLE in r. One is NaN if there is none.
func FloatBounds(r planner.Range) (low, high float64) {
	bound := func(v value.Value, open bool, inward float64) float64 {
		switch {
		case v.IsNull():
			return -inward
		case open && v.Float() == inward:
			return math.NaN()
		case open:
			return math.Nextafter(v.Float(), inward)
		}
		return v.Float()
	}
	return bound(r.Low, r.OpenLow, math.Inf(1)), bound(r.High, r.OpenHigh, math.Inf(-1))
}
