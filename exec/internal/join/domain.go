package join

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// A domain maps the values of a held column to int64s in the same order. A value from the other
// side, whatever its form and scale, maps to its floor: the greatest int64 that is not above it.
type domain struct {
	form  vec.Form
	scale int // of Ints and Wide

	// Any form but Ints and Floats maps to its rank among the distinct values, which one of these holds.
	texts  []string
	wides  []wide
	values []value.Value
}

// A wide is a 128-bit integer.
type wide struct{ high, low int64 }

func (a wide) compare(b wide) int {
	return cmp.Or(cmp.Compare(a.high, b.high), cmp.Compare(uint64(a.low), uint64(b.low)))
}

// margin keeps the keys of a sorted index from the ends of int64, so that bounds cannot overflow.
const margin = 8

// sortedDomain returns a domain for any held column, and what its rows map to.
func sortedDomain(held *vec.Vec) (d domain, keys []int64) {
	d, keys = domain{form: held.Form, scale: held.Scale}, make([]int64, held.Len)
	switch {
	case held.Form == vec.Floats || held.Form == vec.Ints && held.Min > math.MinInt64+margin && held.Max < math.MaxInt64-margin:
		d.floors(held, keys, make([]bool, held.Len))
	case held.Form == vec.Ints || held.Form == vec.Wide && slices.Min(held.High) > math.MinInt64:
		d.form, d.wides = vec.Wide, rank(keys, wide.compare, func(i int) wide { n, _ := d.wideFloor(held, i); return n })
	case held.Form == vec.Boxed || held.Form == vec.Wide:
		d.form, d.values = vec.Boxed, rank(keys, value.Compare, held.Value)
	default:
		d.texts = rank(keys, strings.Compare, held.Text)
	}
	return d, keys
}

// rank returns the distinct values of some rows in order, and sets each row's place among them.
func rank[T any](ranks []int64, compare func(a, b T) int, at func(i int) T) (distinct []T) {
	type row struct {
		value T
		i     int
	}
	rows := make([]row, len(ranks))
	for i := range rows {
		rows[i] = row{at(i), i}
	}
	slices.SortFunc(rows, func(a, b row) int { return compare(a.value, b.value) })
	for i, r := range rows {
		if i == 0 || compare(r.value, rows[i-1].value) != 0 {
			distinct = append(distinct, r.value)
		}
		ranks[r.i] = int64(len(distinct) - 1)
	}
	return distinct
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
			floors[i], inexact[i] = d.floor(v, i)
		}
	}
}

func (d *domain) floor(v *vec.Vec, i int) (floor int64, inexact bool) {
	var at int
	var found bool
	switch d.form {
	case vec.Floats:
		return orderedBits(v.Value(i).Float()), false
	case vec.Ints:
		n, inexact := d.wideFloor(v, i)
		if n.high != n.low>>63 {
			return n.high>>63 ^ math.MaxInt64, true
		}
		return n.low, inexact
	case vec.Wide:
		var n wide
		n, inexact = d.wideFloor(v, i)
		at, found = slices.BinarySearchFunc(d.wides, n, wide.compare)
	case vec.Boxed:
		at, found = slices.BinarySearchFunc(d.values, v.Value(i), value.Compare)
	default:
		at, found = slices.BinarySearch(d.texts, v.Value(i).Text())
	}
	return int64(at) - int64(kernel.Bit(!found)), inexact || !found
}

// wideFloor returns the floor of row i at the domain's scale. Past 128 bits it gives, inexactly, their end.
func (d *domain) wideFloor(v *vec.Vec, i int) (floor wide, inexact bool) {
	if v.Form != vec.Boxed && v.Scale <= d.scale {
		if low, high, ok := v.Rescaled(i, d.scale); ok {
			return wide{high, low}, false
		}
	}
	x := v.Value(i)
	if n, scale, ok := x.Scaled(); x.IsNull() || ok && scale == d.scale {
		return wide{n >> 63, n}, false
	}
	num, den := x.Ratio()
	shift := int64(num.Exponent()) + int64(d.scale)
	top, bottom, power := num.Coefficient(), den.BigInt(), big.NewInt(10)
	if power.Exp(power, big.NewInt(max(shift, -shift)), nil); shift < 0 {
		bottom.Mul(bottom, power)
	} else {
		top.Mul(top, power)
	}
	_, rest := top.DivMod(top, bottom, power)
	high := new(big.Int).Rsh(top, 64)
	if sign := int64(top.Sign()) >> 63; !high.IsInt64() {
		return wide{sign ^ math.MaxInt64, ^sign}, true
	}
	return wide{high.Int64(), int64(top.And(top, bottom.SetUint64(math.MaxUint64)).Uint64())}, rest.Sign() != 0
}

// orderedBits maps doubles to integers in the same order, and both zeros to 0.
func orderedBits(f float64) int64 {
	n := int64(math.Float64bits(f))
	if n < 0 {
		return math.MinInt64 - n
	}
	return n
}
