package join

import (
	"math"
	"math/big"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// A domain maps the values of a held column to int64s in the same order. A value from the other
// side, whatever its form and scale, maps to its floor: the greatest int64 that is not above it.
type domain struct {
	form  vec.Form      // Ints, Floats, or Boxed for ranks
	scale int           // of Ints
	ranks []value.Value // the distinct values, in order
}

// margin keeps the keys of a sorted index from the ends of int64, so that bounds cannot overflow.
const margin = 8

// sortedDomain returns a domain for any held column.
func sortedDomain(held *vec.Vec) domain {
	if held.Form == vec.Floats || held.Form == vec.Ints && held.Min > math.MinInt64+margin && held.Max < math.MaxInt64-margin {
		return domain{form: held.Form, scale: held.Scale}
	}
	ranks := make([]value.Value, held.Len)
	for i := range ranks {
		ranks[i] = held.Value(i)
	}
	slices.SortFunc(ranks, value.Compare)
	return domain{form: vec.Boxed, ranks: slices.CompactFunc(ranks, func(a, b value.Value) bool { return value.Compare(a, b) == 0 })}
}

// floors maps the rows of v, which is Plain, and says which are inexact. One past the range of
// int64 maps, inexactly, to its end. A NULL maps to anything.
func (d *domain) floors(v *vec.Vec, floors []int64, inexact []bool) {
	clear(inexact)
	switch {
	case d.form == vec.Ints && v.Form == vec.Ints && v.Scale == d.scale:
		vec.Convert(kernel.LanesOf(floors), v.Data, 1)
	case d.form == vec.Ints && v.Form == vec.Ints && v.Scale < d.scale:
		vec.Convert(kernel.LanesOf(floors), v.Data, 1)
		factor := vec.Pow10(d.scale - v.Scale)
		least, most := math.MinInt64/factor, math.MaxInt64/factor
		for i, n := range floors {
			if floors[i] = n * factor; n < least || n > most {
				floors[i], inexact[i] = n>>63^math.MaxInt64, true
			}
		}
	case d.form == vec.Ints && v.Form == vec.Ints:
		vec.Convert(kernel.LanesOf(floors), v.Data, 1)
		factor := vec.Pow10(v.Scale - d.scale)
		for i, n := range floors {
			floors[i], inexact[i] = n/factor+(n%factor)>>63, n%factor != 0
		}
	case d.form == vec.Floats && v.Form == vec.Floats:
		for i, f := range kernel.As[float64](v.Data) {
			floors[i] = orderedBits(f)
		}
	default:
		for i := range floors {
			floors[i], inexact[i] = d.floor(v.Value(i))
		}
	}
}

func (d *domain) floor(x value.Value) (n int64, inexact bool) {
	switch n, scale, ok := x.Scaled(); {
	case d.form == vec.Floats:
		return orderedBits(x.Float()), false
	case d.form == vec.Boxed:
		i, found := slices.BinarySearchFunc(d.ranks, x, value.Compare)
		return int64(i) - int64(kernel.Bit(!found)), !found
	case x.IsNull() || ok && scale == d.scale:
		return n, false
	}
	floor, inexact := scaledFloor(x, d.scale)
	if !floor.IsInt64() {
		return int64(floor.Sign())>>63 ^ math.MaxInt64, true
	}
	return floor.Int64(), inexact
}

// scaledFloor returns the floor of an exact number times 10^scale.
func scaledFloor(x value.Value, scale int) (floor *big.Int, inexact bool) {
	num, den := x.Ratio()
	r := num.Shift(int32(scale)).Rat()
	r.Quo(r, den.Rat())
	return new(big.Int).Div(r.Num(), r.Denom()), !r.IsInt()
}

// orderedBits maps doubles to integers in the same order, and both zeros to 0.
func orderedBits(f float64) int64 {
	n := int64(math.Float64bits(f))
	if n < 0 {
		return math.MinInt64 - n
	}
	return n
}
