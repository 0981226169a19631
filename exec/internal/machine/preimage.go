package machine

import (
	"math"
	"slices"

	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file works out which values of a column make a condition such as LN(x + 1) > 5 true, and
// which false. It halves the column's domain until the function's bounds on a piece settle it.
// The pieces that they cannot settle, at an edge or where the function is NULL, are left out.

// A monotonicTest is a condition on a chain of monotonic functions of one column.
type monotonicTest struct {
	column  *planner.Node
	chain   []*planner.Node // from the column outwards
	ranges  []planner.Range // the results that pass
	outside bool            // or else, those that fail
}

const (
	maxChain   = 8
	maxMembers = 4    // of an IN list, each of which has edges to find
	maxPieces  = 2048 // that are judged: an edge takes about 128
)

// monotonicTestOf returns n as such a test, or nil.
func monotonicTestOf(n *planner.Node) *monotonicTest {
	if n.Type != value.Boolean || len(n.Args) < 2 || n.Args[0].Func == nil || !restAreConstant(n) {
		return nil
	}
	var room [maxChain]*planner.Node
	chain, x := room[:0], n.Args[0]
	for !x.IsColumn() {
		varying := slices.IndexFunc(x.Args, varies)
		if varying < 0 || len(chain) == maxChain || slices.ContainsFunc(x.Args[varying+1:], varies) {
			return nil
		}
		if !builtin.IsMonotonic(x.Func, x.Args[0].Type, len(x.Args), func(i int) bool { return i != varying }) {
			return nil
		}
		chain, x = append(chain, x), x.Args[varying]
	}
	if !isNumeral(x.Type) && x.Type != value.Double && !x.Type.IsTime() {
		return nil
	}
	ranges, outside := rangesOf(n)
	if ranges == nil {
		return nil
	}
	t := &monotonicTest{column: x, chain: slices.Clone(chain), ranges: ranges, outside: outside}
	slices.Reverse(t.chain)
	return t
}

func varies(n *planner.Node) bool { return !n.IsConstant() }

func rangesOf(n *planner.Node) (ranges []planner.Range, outside bool) {
	if r, outside, ok := rangeOf(n); ok {
		return []planner.Range{r}, outside
	}
	if definition(n).Code != op.In || len(n.Args) > 1+maxMembers {
		return nil, false
	}
	for _, member := range n.Args[1:] {
		if member.Value.IsNull() {
			return nil, false
		}
		ranges = append(ranges, planner.Range{Low: member.Value, High: member.Value})
	}
	return ranges, false
}

// An interval is the keys from lo to hi. A key is an integer as the column stores it, or the place
// of a DOUBLE among all the others.
type interval struct{ lo, hi int64 }

func floatOfKey(key int64) float64 { return math.Float64frombits(uint64(key ^ key>>63&math.MaxInt64)) }

// keyOfFloat undoes floatOfKey.
func keyOfFloat(f float64) int64 {
	bits := int64(math.Float64bits(f))
	return bits ^ bits>>63&math.MaxInt64
}

// A preimage is what a test makes of a column at one scale. Each list is in order.
type preimage struct {
	passing []interval
	settled []interval // where the condition is known to be TRUE or FALSE
}

type verdict uint8

const (
	unbounded verdict = iota // the function may be NULL or infinite
	mixed                    // its bounds lie across an edge
	passes
	fails
)

// A bisection is the search for one preimage.
type bisection struct {
	*monotonicTest
	preimage
	scale             int
	budget            int
	lows, highs, args []value.Value
}

func (t *monotonicTest) preimage(scale int) *preimage {
	b := bisection{monotonicTest: t, scale: scale, budget: maxPieces}
	least, most := int64(math.MinInt64), int64(math.MaxInt64)
	if t.column.Type == value.Double {
		most = int64(math.Float64bits(math.MaxFloat64))
		least = ^most
	}
	// A function that is NULL at both extremes seldom is at 1, or at a time in 1970.
	one := int64(1)
	if t.column.Type == value.Double {
		one = int64(math.Float64bits(1))
	}
	for _, piece := range [...]interval{{least, ^one}, {^one + 1, -1}, {0, one - 1}, {one, most}} {
		if piece.lo <= piece.hi {
			b.search(piece)
		}
	}
	return &b.preimage
}

func (b *bisection) search(piece interval) {
	if b.budget == 0 {
		return
	}
	b.budget--
	v := b.judge(piece)
	switch {
	case v == passes:
		b.passing = extend(b.passing, piece)
		b.settled = extend(b.settled, piece)
	case v == fails:
		b.settled = extend(b.settled, piece)
	case piece.lo == piece.hi:
	case b.judge(interval{piece.lo, piece.lo}) == v && b.judge(interval{piece.hi, piece.hi}) == v:
		// Halving will hardly settle what is unsettled even at its two ends.
	default:
		middle := piece.lo + int64(uint64(piece.hi-piece.lo)/2)
		b.search(interval{piece.lo, middle})
		b.search(interval{middle + 1, piece.hi})
	}
}

func extend(list []interval, next interval) []interval {
	if last := len(list) - 1; last >= 0 && list[last].hi == next.lo-1 {
		list[last].hi = next.hi
		return list
	}
	return append(list, next)
}

func (b *bisection) valueOf(key int64) value.Value {
	if b.column.Type == value.Double {
		return value.OfFloat(floatOfKey(key))
	}
	return vec.Scalar(b.column.Type, key, b.scale)
}

func (b *bisection) judge(piece interval) verdict {
	low, high := b.valueOf(piece.lo), b.valueOf(piece.hi)
	for _, n := range b.chain {
		b.lows, b.highs = b.lows[:0], b.highs[:0]
		for _, arg := range n.Args {
			if arg.IsConstant() {
				b.lows, b.highs = append(b.lows, arg.Value), append(b.highs, arg.Value)
			} else {
				b.lows, b.highs = append(b.lows, low), append(b.highs, high)
			}
		}
		var ok bool
		low, high, ok = builtin.Enclose(n.Func, b.lows, b.highs, vec.Resize(&b.args, len(n.Args)))
		if !ok {
			return unbounded
		}
	}

	inside, outside := passes, fails
	if b.outside {
		inside, outside = fails, passes
	}
	result := outside
	for _, r := range b.ranges {
		switch {
		case reachesUp(r, high) && reachesDown(r, low):
			return inside
		case reachesUp(r, low) && reachesDown(r, high):
			result = mixed
		}
	}
	return result
}

// reachesUp reports whether v is not above r.
func reachesUp(r planner.Range, v value.Value) bool {
	c := value.Compare(v, r.High)
	return r.High.IsNull() || c < 0 || c == 0 && !r.OpenHigh
}

// reachesDown reports whether v is not below r.
func reachesDown(r planner.Range, v value.Value) bool {
	c := value.Compare(v, r.Low)
	return r.Low.IsNull() || c > 0 || c == 0 && !r.OpenLow
}
