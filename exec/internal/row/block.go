package row

import (
	"math"
	"slices"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// The limits on a block. Past them, running every test costs more than a mispredicted jump.
const (
	maxAnswers = 8
	maxTests   = 24
	maxText    = 48
)

// A truthTable has a bit for each combination of a block's answers.
type truthTable [1 << maxAnswers / 64]uint64

func (t truthTable) not() truthTable { return truthTable{^t[0], ^t[1], ^t[2], ^t[3]} }

// join returns t AND u, or t OR u.
func (t truthTable) join(u truthTable, and bool) truthTable {
	if !and {
		return t.not().join(u.not(), true).not()
	}
	return truthTable{t[0] & u[0], t[1] & u[1], t[2] & u[2], t[3] & u[3]}
}

// A block gathers the tests of one step. Its methods set failed on meeting what tests cannot do.
type block struct {
	fields  []Field
	terms   []*planner.Node
	tests   []test
	table   truthTable
	answers int
	visited int // nodes, which bounds the recursion
	failed  bool
}

// add joins a term to the block by AND or OR, if it is cheap and there is room.
func (b *block) add(term *planner.Node, and bool) bool {
	before := *b
	table := b.condition(term, true)
	if b.failed {
		*b = before
		return false
	}
	if b.terms != nil {
		table = table.join(b.table, and)
	}
	b.table, b.terms = table, append(b.terms, term)
	return true
}

// need fails the block unless ok, and reports whether it may go on.
func (b *block) need(ok bool) bool {
	b.visited++
	b.failed = b.failed || !ok || b.visited > 8*maxTests || len(b.tests) > maxTests
	return !b.failed
}

func (b *block) emit(t test) {
	if !b.failed {
		b.tests = append(slices.Grow(b.tests, 4), t)
	}
}

// answer emits a test that answers, and returns the table that is true where it does.
func (b *block) answer(t test) (table truthTable) {
	if !b.need(b.answers < maxAnswers) {
		return table
	}
	t.weight = 1 << b.answers
	for i := range table {
		if t.weight < 64 {
			table[i] = math.MaxUint64 / (1<<t.weight + 1) << t.weight // runs of so many zeros and ones
		} else {
			table[i] = -bit(uint64(64*i)&t.weight != 0)
		}
	}
	b.answers++
	b.emit(t)
	return table
}

// condition returns the table for n being TRUE, or for its being FALSE.
func (b *block) condition(n *planner.Node, want bool) (table truthTable) {
	if !b.need(!n.CanFail()) {
		return table
	}
	switch op := n.Op(); {
	case n.IsColumn():
		truth := value.OfBool(want)
		return b.within(n, planner.Range{Low: truth, High: truth})
	case op == "NOT":
		return b.condition(n.Args[0], !want)
	case op == "AND", op == "OR":
		table = b.condition(n.Args[0], want)
		for i := 1; i < len(n.Args) && !b.failed; i++ {
			table = table.join(b.condition(n.Args[i], want), want == (op == "AND"))
		}
		return table
	case op == "IS NULL" && want:
		return b.within(n.Args[0], planner.Range{}).not()
	case op == "IS NULL":
		return b.within(n.Args[0], planner.Range{})
	case op == "<>":
		want = !want
	}
	table, known := b.comparison(n)
	if want || b.failed {
		return table
	}
	return table.not().join(known(), true)
}

var signs = map[string][2]float64{
	"=": {0, 0}, "<>": {0, 0}, "<=": {-math.MaxFloat64, 0}, ">=": {0, math.MaxFloat64},
	"<": {-math.MaxFloat64, -math.SmallestNonzeroFloat64}, ">": {math.SmallestNonzeroFloat64, math.MaxFloat64},
}

// comparison returns the table for n being TRUE, taking <> as =, and the way to test that it is not NULL.
func (b *block) comparison(n *planner.Node) (table truthTable, known func() truthTable) {
	op := n.Op()
	known = func() truthTable { return b.within(n.Args[0], planner.Range{}) }
	if r, ok := n.Range(); ok {
		return b.within(n.Args[0], r), known
	}
	if op == "IN" || op == "<>" && n.Args[1].IsConstant() {
		for _, c := range n.Args[1:] {
			if !b.need(c.IsConstant() && !c.Value.IsNull()) {
				break
			}
			table = table.join(b.within(n.Args[0], planner.Range{Low: c.Value, High: c.Value}), false)
		}
		return table, known
	}
	if bounds, ok := signs[op]; b.need(ok) {
		sign := func(low, high float64) truthTable {
			t := b.operands(n.Args[0], n.Args[1], 0, false)
			t.action, t.low, t.high = compare, low, high
			return b.answer(t)
		}
		return sign(bounds[0], bounds[1]), func() truthTable { return sign(math.Inf(-1), math.Inf(1)) }
	}
	return table, known
}

// within returns the table for x lying in r. With no bounds, that is for x not being NULL.
func (b *block) within(x *planner.Node, r planner.Range) truthTable {
	t := test{kind: accumulator}
	if x.IsColumn() {
		t = b.column(x)
	} else {
		b.number(x, 0)
	}
	low, high := ratio{math.Inf(-1), 1}, ratio{math.Inf(1), 1}
	switch {
	case x.IsColumn() && x.Type != value.Double && r.Low.IsNull() && r.High.IsNull():
		if t.kind <= boxedText {
			t.kind = boxedInt
		} else if t.kind == goString || t.kind == goBytes {
			t.kind = nothing
		}
		t.low, t.high = low.n, high.n
		return b.answer(t)
	case x.Type == value.Text:
		t.text = r.Low.Text()
		b.need(value.Compare(r.Low, r.High) == 0 && !r.OpenLow && !r.OpenHigh && len(t.text) <= maxText)
		return b.answer(t)
	}
	if !r.Low.IsNull() {
		low = b.constant(r.Low)
	}
	if !r.High.IsNull() {
		high = b.constant(r.High)
	}
	t.scale = max(low.d, high.d)
	t.low, t.high = low.n*(t.scale/low.d), high.n*(t.scale/high.d)
	if x.Type != value.Double && (t.scale > 1 || t.kind == accumulator || x.Type == value.Decimal) {
		t.action, t.openLow, t.openHigh = withinScaled, float64(bit(r.OpenLow)), float64(bit(r.OpenHigh))
		return b.answer(t)
	}
	if r.OpenLow {
		t.low = math.Nextafter(t.low, math.Inf(1))
	}
	if r.OpenHigh {
		t.high = math.Nextafter(t.high, math.Inf(-1))
	}
	return b.answer(t)
}

func (b *block) constant(v value.Value) ratio {
	if v.Type() == value.Double {
		b.need(!math.IsInf(v.Float(), 0))
		return ratio{v.Float(), 1}
	}
	n, scale, ok := v.Scaled()
	b.need(ok && -2*exactLimit < n && n < 2*exactLimit)
	return ratio{float64(n), tens[32+scale]}
}

// column returns a test that fetches a column.
func (b *block) column(n *planner.Node) test {
	f := &b.fields[n.Read]
	t := test{offset: f.offset, kind: f.kind, types: f.types(), valid: f.valid}
	guards := len(f.pointers)
	if guards > 0 {
		t.offset, t.guard = f.pointers[0], byPointer
		b.need(f.offset == 0)
	}
	if f.valid != 0 {
		t.guard, guards = byFlag, guards+1
	}
	if f.kind == goBytes {
		t.guard, guards = byNilSlice, guards+1
	}
	b.need(guards <= 1)
	return t
}

// operand returns a test that fetches n in one go, if it is a column or, where the test may
// adjust it, a constant or a constant plus or minus a column.
func (b *block) operand(n *planner.Node, adjust bool) (t test, ok bool) {
	if n.Op() == "CAST" && n.Args[0].Type == value.Boolean && n.Func.Qualifier() == "SIGNED" {
		n = n.Args[0]
	}
	switch op := n.Op(); {
	case !b.need(n.Type != value.Text && n.Type != value.Null):
	case n.IsColumn():
		return b.column(n), true
	case !adjust:
	case n.IsConstant():
		k := b.constant(n.Value)
		return test{kind: nothing, adjust: true, high: k.n, scale: k.d}, true
	case (op == "+" || op == "-") && n.Args[0].IsConstant() && n.Args[1].IsColumn():
		k := b.constant(n.Args[0].Value)
		t = b.column(n.Args[1])
		if t.adjust, t.low, t.high, t.scale = true, k.d, k.n, k.d; op == "-" {
			t.low = -k.d
		}
		return t, true
	}
	return t, false
}

// operands leaves x in the accumulator and returns a test that fetches y. It holds nothing below slot.
func (b *block) operands(x, y *planner.Node, slot uint8, adjust bool) test {
	t, ok := b.operand(y, adjust)
	if !ok && b.need(slot < maxHeld) {
		b.number(y, slot)
		b.emit(test{kind: accumulator, action: hold, slot: slot})
		t, slot = test{kind: heldRatio, slot: slot}, slot+1
	}
	b.number(x, slot)
	return t
}

var arithmetic = map[string]action{"+": add, "-": subtract, "*": multiply, "/": divide, "%": remainder}

// number leaves n in the accumulator.
func (b *block) number(n *planner.Node, slot uint8) {
	t, ok := b.operand(n, true)
	switch act, known := arithmetic[n.Op()]; {
	case b.failed:
	case ok:
		t.action = take
	case n.Op() == "CAST" && n.Type == value.Double && n.Args[0].Type.IsNumber():
		b.number(n.Args[0], slot)
		t = test{kind: accumulator, action: toDouble}
	case b.need(known && (n.Type != value.Double || act != remainder)):
		t = b.operands(n.Args[0], n.Args[1], slot, true)
		if t.action = act; n.Type == value.Double && act == divide {
			t.action = divideDoubles
		}
	}
	b.emit(t)
}
