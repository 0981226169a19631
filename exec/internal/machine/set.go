package machine

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file tests a number or a time against a constant list. A few members are compared with each
// row; members that lie close together are bits of a bitmap; and any others are in a hash table,
// behind a bitmap of their hashes that turns most rows away.

var setPaths = []path{{
	name: "in", ops: ops(op.In), prepare: prepareSet, describe: describeSet,
	takes: func(n *planner.Node) bool { return restAreConstant(n) && n.Args[0].Type != value.Text },
}}

func prepareSet(n *planner.Node) (routine, []*planner.Node) {
	return (&set{list: n.Args[1:]}).run, n.Args[:1]
}

func describeSet(n *planner.Node) string { return fmt.Sprintf("a set of %d", len(n.Args)-1) }

// A set is the constant list of an IN. It is indexed for each scale of column as that is first
// met; two machines that race to do so build the same index.
type set struct {
	list    []*planner.Node
	byScale [arith.MaxScale128 + 1]atomic.Pointer[index]
}

// An index holds the members of a set that a column of one scale can equal.
type index struct {
	hasNull bool
	ints    []int64 // in order; for DOUBLE, their bits
	wide    map[arith.Int128]bool

	few     []int32   // the low halves of ints, if there are no more than maxCompared
	bytes   [4]uint64 // a bitmap of the ints that fit one byte, from -128
	bitmap  []uint64  // of ints, from the least, if they are close together
	hashes  []uint64  // a bitmap of the hashes of all members' low words
	buckets []int64   // ints by open addressing, with ints[0] for an empty place
}

const (
	maxCompared = 12      // up to this many, comparing 32 bits with each beats a lookup
	maxBitmap   = 1 << 23 // bits, so that a bitmap stays in the second-level cache
)

func (s *set) index(scale int) *index {
	if x := s.byScale[scale].Load(); x != nil {
		return x
	}
	x := &index{wide: map[arith.Int128]bool{}}
	for _, n := range s.list {
		x.add(n.Value, scale)
	}
	slices.Sort(x.ints)
	x.ints = slices.Compact(x.ints)
	x.arrange()
	s.byScale[scale].Store(x)
	return x
}

func (x *index) add(v value.Value, scale int) {
	switch {
	case v.IsNull():
		x.hasNull = true
	case v.Type() == value.Double && v.Float() == 0:
		x.ints = append(x.ints, 0, math.MinInt64)
	case v.Type() == value.Double:
		x.ints = append(x.ints, int64(math.Float64bits(v.Float())))
	default:
		above, aboveOK := scaledBound(v, scale, false, 1)
		below, belowOK := scaledBound(v, scale, false, -1)
		if !aboveOK || !belowOK || above != below {
			return
		}
		if n, fits := above.Narrow(); fits {
			x.ints = append(x.ints, n)
		} else {
			x.wide[above] = true
		}
	}
}

func setBit(bitmap []uint64, i uint64) { bitmap[i>>6] |= 1 << (i & 63) }

func (x *index) arrange() {
	size := bits.Len(uint(len(x.ints) + len(x.wide)))
	x.hashes = make([]uint64, kernel.Words(max(min(256<<size, maxBitmap/8), 16<<size)))
	for n := range x.wide {
		setBit(x.hashes, uint64(kernel.HashOf(int64(n.Lo), x.hashSize())))
	}
	if len(x.ints) == 0 {
		return
	}
	least := x.ints[0]
	if x.span() < maxBitmap {
		x.bitmap = make([]uint64, max(4, kernel.Words(int(x.span())+2))) // the last bit stays clear
	}
	x.buckets = slices.Repeat([]int64{least}, 4<<size)
	for _, n := range x.ints {
		if len(x.ints) <= maxCompared {
			x.few = append(x.few, int32(n))
		}
		if n == int64(int8(n)) {
			setBit(x.bytes[:], uint64(n+128))
		}
		if x.bitmap != nil {
			setBit(x.bitmap, uint64(n-least))
		}
		setBit(x.hashes, uint64(kernel.HashOf(n, x.hashSize())))
		x.buckets[x.place(n)] = n
	}
}

func (x *index) span() uint64  { return uint64(x.ints[len(x.ints)-1] - x.ints[0]) }
func (x *index) hashSize() int { return bits.TrailingZeros(uint(64 * len(x.hashes))) }

// scatter returns a hash of n whose low bits depend on all of its own.
func scatter(n uint64) uint64 {
	hi, lo := bits.Mul64(n, 0x9e3779b97f4a7c15)
	return hi ^ lo>>32
}

// place returns the bucket that holds n, or an empty one.
func (x *index) place(n int64) uint64 {
	for i := scatter(uint64(n)); ; i++ {
		i &= uint64(len(x.buckets) - 1)
		if x.buckets[i] == n || x.buckets[i] == x.ints[0] {
			return i
		}
	}
}

func (x *index) has(n int64) bool { return len(x.ints) > 0 && x.buckets[x.place(n)] == n }

func (s *set) run(m *Machine, _ *instruction, out *slot, args []*slot) bool {
	x := args[0]
	if x.kind != stored || x.Form == vec.Boxed || !x.den.isOne() {
		return false
	}
	c, members := calc{m, m.strict(out, x)}, s.index(x.Scale)
	out.kind = truth
	if x.Form == vec.Wide {
		c.amongWide(out.bits, members, words{kernel.As[int64](x.Data), x.High})
	} else {
		c.amongInts(out.bits, members, x.Data)
	}
	if members.hasNull {
		copy(m.ownValid(out), out.bits)
	}
	return true
}

// candidates returns the rows whose hash is that of some member.
func (c calc) candidates(members *index, x kernel.Lanes) calc {
	hashes, rows := c.buffer(4), c.mask()
	c.level.Hash(hashes, c.rows, x, members.hashSize())
	c.level.Lookup(rows, c.rows, hashes, 0, members.hashes)
	return calc{c.Machine, rows}
}

func (c calc) amongWide(dst []uint64, members *index, x words) {
	c.candidates(members, kernel.LanesOf(x.low)).keep(dst, func(i int) bool {
		if n, fits := x.at(i).Narrow(); fits {
			return members.has(n)
		}
		return members.wide[x.at(i)]
	})
}

func (c calc) amongInts(dst []uint64, members *index, x kernel.Lanes) {
	lo, hi := kernel.Limits(x.Width)
	first, _ := slices.BinarySearch(members.ints, lo)
	last, found := slices.BinarySearch(members.ints, hi)
	last += int(kernel.Bit(found))
	rows := c.mask()
	switch {
	case x.Width == 1:
		c.level.Lookup(dst, c.rows, x, -128, members.bytes[:])
	case first == last || x.Width == 8 && last-first <= 3:
		clear(dst)
		for _, n := range members.ints[first:last] {
			c.level.Within(rows, c.rows, x, n, n)
			c.or(dst, dst, rows)
		}
	case x.Width < 8 && members.few != nil:
		c.level.Among(dst, c.rows, x, members.few[first:last])
	case members.bitmap != nil || members.few != nil && members.span() <= math.MaxUint32:
		// Within the members' range, the low 32 bits tell rows apart.
		c.level.Within(rows, c.rows, x, members.ints[0], members.ints[len(members.ints)-1])
		low := calc{c.Machine, rows}.lanes(ints{Lanes: x}, 4)
		if members.few != nil {
			c.level.Among(dst, rows, low, members.few)
		} else {
			c.level.Lookup(dst, rows, low, members.ints[0], members.bitmap)
		}
	default:
		long := c.lanes(ints{Lanes: x}, 8)
		members.keep(dst, c.candidates(members, long).rows, kernel.As[int64](long))
	}
}

// keep sets dst to the rows whose key is a member.
func (x *index) keep(dst, rows []uint64, keys []int64) {
	for w, word := range rows {
		for left := word; left != 0; left &= left - 1 {
			key := keys[w<<6|bits.TrailingZeros64(left)]
			word &^= left & -left & -kernel.Bit(x.buckets[x.place(key)] != key)
		}
		dst[w] = word
	}
}
