package kernel

import (
	"math"
	"math/bits"
)

// This file holds the kernels that make masks, and the hash that leads to a lookup.

// Bit returns 1 for true and 0 for false, without a branch.
func Bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

func bytesOf(mask []uint64, rows int) []byte { return LanesOf(mask[:Words(rows)]).Bytes }

// test is the Go twin of every kernel that makes a mask. From row from on, it asks word for the
// packed bits of each run of rows that has a live one.
func test(dst, live []uint64, from, n int, word func(from, to int) uint64) {
	for ; from < n; from += 64 {
		rows := live[from>>6]
		if rows != 0 {
			rows &= bits.Reverse64(word(from, min(from+64, n))) >> max(from+64-n, 0)
		}
		dst[from>>6] = rows
	}
}

// pack returns a bit for each of n rows, with the last lowest, which is quickest to build while
// reading forwards. It is small enough to be inlined together with pass.
func pack(n int, pass func(i int) bool) (word uint64) {
	for i := range n {
		word += word + Bit(pass(i))
	}
	return word
}

// Within sets dst to the live rows where lo <= x <= hi.
func (l Level) Within(dst, live []uint64, x Lanes, lo, hi int64) {
	least, most := Limits(x.Width)
	lo, hi = max(lo, least), min(hi, most)
	if lo > hi {
		clear(dst[:Words(x.Len())])
		return
	}
	l.fromTo(dst, live, x, lo, hi)
}

// WithinUnsigned is Within for lanes of 8 bytes that hold unsigned integers, and a lo up to hi.
func (l Level) WithinUnsigned(dst, live []uint64, x Lanes, lo, hi uint64) {
	l.fromTo(dst, live, x, int64(lo), int64(hi))
}

// fromTo keeps the rows that counting up from lo reaches no later than hi.
func (l Level) fromTo(dst, live []uint64, x Lanes, lo, hi int64) {
	least, _ := Limits(x.Width)
	from := l.vector(within, bytesOf(dst, x.Len()), x, nil, live, lo+least, hi-lo+least)
	switch x.Width {
	case 1:
		withinGo(dst, live, from, As[int8](x), lo, hi)
	case 2:
		withinGo(dst, live, from, As[int16](x), lo, hi)
	case 4:
		withinGo(dst, live, from, As[int32](x), lo, hi)
	default:
		withinGo(dst, live, from, As[int64](x), lo, hi)
	}
}

func withinGo[T Integer](dst, live []uint64, from int, x []T, lo, hi int64) {
	span := uint64(hi - lo)
	test(dst, live, from, len(x), func(from, to int) uint64 {
		x := x[from:to]
		return pack(len(x), func(i int) bool { return uint64(int64(x[i])-lo) <= span })
	})
}

// FloatWithin sets dst to the live rows where lo <= x <= hi.
func (l Level) FloatWithin(dst, live []uint64, x Lanes, lo, hi float64) {
	op, first := floatWithin, lo
	switch {
	case math.IsInf(hi, 1):
		op = floatFrom
	case math.IsInf(lo, -1):
		op, first = floatUpTo, hi
	}
	from := l.vector(op, bytesOf(dst, x.Len()), x, nil, live, int64(math.Float64bits(first)), int64(math.Float64bits(hi)))
	test(dst, live, from, x.Len(), func(from, to int) uint64 {
		f := As[float64](x)[from:to]
		return pack(len(f), func(i int) bool { return Bit(lo <= f[i])&Bit(f[i] <= hi) != 0 })
	})
}

// Compare sets dst to the live rows where a op b. The two have one width.
func (l Level) Compare(op Op, dst, live []uint64, a, b Lanes) {
	from := l.vector(op, bytesOf(dst, a.Len()), a, b.Bytes[:len(a.Bytes)], live, 0, 0)
	switch greater := op == Greater || op == FloatGreater; {
	case op == Above:
		compareGo(true, dst, live, from, As[uint64](a), As[uint64](b))
	case op == FloatAtLeast:
		test(dst, live, from, a.Len(), func(from, to int) uint64 {
			x, y := As[float64](a)[from:to], As[float64](b)[from:to]
			return pack(len(x), func(i int) bool { return x[i] >= y[i] })
		})
	case op == FloatGreater || op == FloatEqual:
		compareGo(greater, dst, live, from, As[float64](a), As[float64](b))
	case a.Width == 1:
		compareGo(greater, dst, live, from, As[int8](a), As[int8](b))
	case a.Width == 2:
		compareGo(greater, dst, live, from, As[int16](a), As[int16](b))
	case a.Width == 4:
		compareGo(greater, dst, live, from, As[int32](a), As[int32](b))
	default:
		compareGo(greater, dst, live, from, As[int64](a), As[int64](b))
	}
}

func compareGo[T Integer | uint64 | float64](greater bool, dst, live []uint64, from int, a, b []T) {
	test(dst, live, from, len(a), func(from, to int) uint64 {
		a, b := a[from:to], b[from:to]
		if greater {
			return pack(len(a), func(i int) bool { return a[i] > b[i] })
		}
		return pack(len(a), func(i int) bool { return a[i] == b[i] })
	})
}

// Lookup sets dst to the live rows where bit x-base of table is set. x has 1 or 4 bytes, and the
// subtraction wraps at that width. The table has at least 256 bits; a 4-byte index past its end
// reads its last bit.
//
// For 4 bytes, a vector unit holds a table of just 256 bits in a register. From any other it
// gathers, unless so few rows are live that a load for each costs less.
func (l Level) Lookup(dst, live []uint64, x Lanes, base int64, table []uint64) {
	_ = table[3]
	op, last := lookup, uint32(len(table)*64-1)
	switch {
	case x.Width == 1: // no byte reaches past the first 256 bits
	case len(table) == 4 && l > Go:
		op = shortLookup
	case Count(live[:Words(x.Len())]) < x.Len()/sparse:
		lookUpEach(dst, live[:Words(x.Len())], As[int32](x), uint32(base), table)
		return
	}
	from := l.vector(op, bytesOf(dst, x.Len()), x, LanesOf(table).Bytes, live, base, int64(last))
	test(dst, live, from, x.Len(), func(from, to int) uint64 {
		has := func(j uint32) bool { return table[j>>6]>>(j&63)&1 != 0 }
		if x.Width == 1 {
			x := x.Bytes[from:to]
			return pack(len(x), func(i int) bool { return has(uint32(x[i] - byte(base))) })
		}
		x := As[int32](x)[from:to]
		return pack(len(x), func(i int) bool { return has(min(uint32(x[i])-uint32(base), last)) })
	})
}

// With fewer than one live row in sparse, loading for each is faster than gathering for all.
const sparse = 3

func lookUpEach(dst, live []uint64, x []int32, base uint32, table []uint64) {
	last := uint32(len(table)*64 - 1)
	for w, rows := range live {
		var found uint64
		for ; rows != 0; rows &= rows - 1 {
			i := bits.TrailingZeros64(rows)
			j := min(uint32(x[64*w+i])-base, last)
			found |= table[j>>6] >> (j & 63) & 1 << i
		}
		dst[w] = found
	}
}

// Among sets dst to the live rows that equal a member. x has 2 or 4 bytes, and so has each of the
// members, of which there is at least one.
func (l Level) Among(dst, live []uint64, x Lanes, members []int32) {
	_ = members[0]
	from := l.vector(among, bytesOf(dst, x.Len()), x, LanesOf(members).Bytes, live, int64(len(members)), 0)
	test(dst, live, from, x.Len(), func(from, to int) (word uint64) {
		for _, member := range members {
			word |= pack(to-from, func(i int) bool { return x.At(from+i) == int64(member) })
		}
		return word
	})
}

// The halves of a number are multiplied by these, which are odd.
const hashLow, hashHigh = 0x9e3779b1, 0x448d72d7

// HashOf returns a hash of n in so many bits, from 1 to 32.
func HashOf(n int64, size int) uint32 {
	return (uint32(n)*hashLow + uint32(n>>32)*hashHigh) >> (32 - size)
}

// Hash sets dst, of width 4, to [HashOf] each lane of x, of width 8.
func (l Level) Hash(dst Lanes, live []uint64, x Lanes, size int) {
	hashes := As[uint32](dst)[:x.Len()]
	from := l.vector(hash, dst.Bytes, x, nil, live, hashHigh<<32|hashLow, int64(32-size))
	mapGo(hashes[from:], As[int64](x)[from:], func(n int64) uint32 { return HashOf(n, size) })
}
