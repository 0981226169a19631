package planner

import (
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
)

// This file finds the values that a predicate can have in a block, from the bounds of its columns.

// A Block describes some rows of a table, such as a file or a row group, without holding them.
type Block struct {
	Rows    int64   // 0 if it is not known
	Columns []Stats // in the table's order; nothing is known of any that are left off
}

// Stats is what is known of one column in a block. The zero Stats knows nothing.
type Stats struct {
	// No value is below Min or above Max, though none need equal them. NULL is no bound, and so is
	// a value of another type than the plan reads the column as, which [Plan.Remainder] reports.
	// Text is ordered by its bytes.
	Min, Max value.Value

	// Nulls counts if NullsKnown is set. It must count each NaN, which is NULL here.
	Nulls      int64
	NullsKnown bool
}

// A Verdict says which rows of a block pass.
type Verdict uint8

// The verdicts.
const (
	SomeRows Verdict = iota // any may or may not: the block must be filtered
	NoRows
	AllRows
)

// String returns "some rows", "no rows" or "all rows".
func (v Verdict) String() string {
	return [...]string{"some rows", "no rows", "all rows", "some rows"}[v&3]
}

// Prune says which rows of a block can pass, given a block for each of the plan's tables.
// NoRows and AllRows are certain. Of the caller's functions, it calls only those declared pure.
func (p *Plan) Prune(blocks ...Block) Verdict {
	if p.Root == nil {
		return SomeRows
	}
	switch r := reachOf(p.Root, p.reaches(blocks)); {
	case !r.may(true):
		return NoRows
	case !r.may(false) && !r.null:
		return AllRows
	}
	return SomeRows
}

// reaches returns the reach of each of the plan's reads.
func (p *Plan) reaches(blocks []Block) []reach {
	reads := make([]reach, len(p.Reads))
	for i, r := range p.Reads {
		reads[i] = anything
		if r.Table < len(blocks) && r.Column < len(blocks[r.Table].Columns) {
			reads[i] = blocks[r.Table].reach(r, p.Tables[r.Table].Columns[r.Column])
		}
	}
	return reads
}

// A reach holds every value that an expression can have in a block, and perhaps more.
type reach struct {
	low, high   value.Value // NULL for no bound
	null, known bool        // whether it may be NULL, and whether it may be anything else
	gap         bool        // it is never between its bounds
}

var anything = reach{null: true, known: true}

func (b Block) reach(r Read, c Column) reach {
	if c.Loose && (r.Type == value.Text) != (c.Type == value.Text) {
		return anything // as text, the cells are in another order, and other ones are NULL
	}
	s := b.Columns[r.Column]
	bound := func(v value.Value) value.Value {
		if t := v.Type(); t == r.Type || t.IsExact() && r.Type.IsExact() {
			return v
		}
		return value.Value{}
	}
	x := reach{
		low: bound(s.Min), high: bound(s.Max),
		null:  !s.NullsKnown || s.Nulls != 0,
		known: !s.NullsKnown || b.Rows <= 0 || s.Nulls != b.Rows,
	}
	if !x.high.IsNull() && value.Compare(x.low, x.high) > 0 {
		x.low, x.high = value.Value{}, value.Value{}
	}
	return x
}

func condition(mayHold, mayFail, null bool) reach {
	low, high := value.OfBool(!mayFail), value.OfBool(mayHold)
	return reach{low: low, high: high, null: null, known: mayHold || mayFail, gap: true}
}

// may reports whether a condition can have the given value.
func (x reach) may(truth bool) bool {
	if truth {
		return x.known && (x.high.IsNull() || x.high.Bool())
	}
	return x.known && !x.low.Bool()
}

func (x reach) not() reach { return condition(x.may(false), x.may(true), x.null) }

func (x reach) and(y reach) reach {
	null := x.null && (y.null || y.may(true)) || y.null && x.may(true)
	return condition(x.may(true) && y.may(true), x.may(false) || y.may(false), null)
}

func (x reach) or(y reach) reach { return x.not().and(y.not()).not() }

// mayPrecede reports whether some x can be below some y, or, if that will do, equal to it.
func (x reach) mayPrecede(y reach, orEqual bool) bool {
	c := value.Compare(x.low, y.high)
	return x.known && y.known && (x.low.IsNull() || y.high.IsNull() || c < 0 || c == 0 && orEqual)
}

func (x reach) less(y reach, orEqual bool) reach {
	return condition(x.mayPrecede(y, orEqual), y.mayPrecede(x, !orEqual), x.null || y.null)
}

func (x reach) equal(y reach) reach { return x.less(y, true).and(y.less(x, true)) }

func exactly(v value.Value) reach {
	return reach{low: v, high: v, null: v.IsNull(), known: !v.IsNull()}
}

func reachOf(n *Node, reads []reach) (x reach) {
	var room [8]*Node
	for _, n := range slices.Backward(n.Spine(room[:0])) {
		args := make([]reach, 0, 3)
		for i, arg := range n.Args {
			if i > 0 {
				x = reachOf(arg, reads)
			}
			args = append(args, x)
		}
		x = reachOfNode(n, args, reads)
	}
	return x
}

func reachOfNode(n *Node, args, reads []reach) reach {
	switch {
	case n.Read >= len(reads): // a subquery's result
		return anything
	case n.IsColumn():
		return reads[n.Read]
	case n.IsConstant():
		return exactly(n.Value)
	case !n.def().Pure() || len(args) == 0:
		return anything
	}
	if x, ok := evaluate(n, args); ok {
		return x
	}
	if lowerCannotEqual(n, reads) {
		x := reads[n.Args[0].Args[0].Read]
		return condition(false, x.known, x.null)
	}
	return reachOfCall(n, args)
}

func reachOfCall(n *Node, args []reach) reach {
	d, x, y := n.def(), args[0], args[min(1, len(args)-1)]
	switch d.Code {
	case op.And:
		return fold(args, reach.and)
	case op.Or:
		return fold(args, reach.or)
	case op.Coalesce:
		return fold(args, reach.otherwise)
	case op.Not:
		return x.not()
	case op.IsNull:
		return condition(x.null, x.known, false)
	case op.IsTrue, op.IsFalse:
		truth := d.Code == op.IsTrue
		return condition(x.may(truth), x.may(!truth) || x.null, false)
	case op.Less, op.LessOrEqual:
		return x.less(y, d.Holds.Has(op.Same))
	case op.Greater, op.GreaterOrEqual:
		return y.less(x, d.Holds.Has(op.Same))
	case op.NotEqual:
		return x.equal(y).not()
	case op.Identical:
		same, oneNull := x.equal(y), x.null && y.known || x.known && y.null
		return condition(same.may(true) || x.null && y.null, same.may(false) || oneNull, false)
	case op.Equal, op.In:
		found := exactly(value.OfBool(false))
		for _, y := range args[1:] {
			found = found.or(x.equal(y))
		}
		return found
	case op.Between:
		return y.less(x, !d.OpenLow).and(x.less(args[2], !d.OpenHigh))
	case op.Like:
		if parts, exact, ok := n.Func.Pattern(); ok {
			return x.startsWith(parts[0], exact && len(parts) == 2 && parts[1] == "")
		}
	}
	if n.Func.Strict() && slices.ContainsFunc(args, func(x reach) bool { return !x.known }) {
		return exactly(value.Value{})
	}
	if builtin.IsMonotonic(n.Func, n.Args[0].Type, len(args), func(i int) bool { return n.Args[i].IsConstant() }) {
		return corners(n.Func, args)
	}
	return anything
}

func fold(args []reach, combine func(x, y reach) reach) reach {
	x := args[0]
	for _, y := range args[1:] {
		x = combine(x, y)
	}
	return x
}

// otherwise is COALESCE.
func (x reach) otherwise(y reach) reach {
	switch {
	case !x.known:
		return y
	case !x.null || !y.known:
		return x
	}
	if value.Compare(y.low, x.low) < 0 {
		x.low = y.low
	}
	if y.high.IsNull() || !x.high.IsNull() && value.Compare(y.high, x.high) > 0 {
		x.high = y.high
	}
	x.null, x.gap = y.null, false
	return x
}

// startsWith is a LIKE whose pattern begins with prefix, which may be all that it asks for.
func (x reach) startsWith(prefix string, enough bool) reach {
	low, high := x.low.Text(), x.high.Text()
	low, high = low[:min(len(low), len(prefix))], high[:min(len(high), len(prefix))]
	some := low <= prefix && (x.high.IsNull() || prefix <= high)
	return condition(x.known && some, x.known && (!enough || low != prefix || high != prefix), x.null)
}

// corners applies a monotonic function to its arguments' bounds.
func corners(f *value.Function, args []reach) reach {
	lows, highs, null := make([]value.Value, len(args)), make([]value.Value, len(args)), false
	for i, x := range args {
		lows[i], highs[i], null = x.low, x.high, null || x.null
	}
	low, high, ok := builtin.Enclose(f, lows, highs, make([]value.Value, len(args)))
	if !ok {
		return anything
	}
	return reach{low: low, high: high, null: null, known: true}
}
