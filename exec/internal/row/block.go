package row

import (
	"math"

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

// tests answer a few questions about a row. Each that holds adds its weight, a power of two, to
// the index of the bit in the table that says whether the row passes.
type tests struct {
	answers int
	words   bool // there are word tests
	wordTests
	ratios []ratioTest
	table  truthTable
}

// A group is some terms of an AND or an OR, and their tests if they have any.
type group struct {
	terms []*planner.Node
	tests
}

// A block builds a group. Its methods set failed on meeting what tests cannot do.
type block struct {
	group
	fields  []Field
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
	b.table, b.terms = table, with(b.terms, term)
	return true
}

// need fails the block unless ok, and reports whether it may go on.
func (b *block) need(ok bool) bool {
	b.visited++
	b.failed = b.failed || !ok || b.visited > 8*maxTests || len(b.ratios) > maxTests
	return !b.failed
}

func (b *block) emit(t ratioTest) {
	if !b.failed {
		b.ratios = with(b.ratios, t)
	}
}

// with is append, but does not grow a list one step at a time.
func with[T any](list []T, x T) []T {
	if list == nil {
		list = make([]T, 0, 4)
	}
	return append(list, x)
}

// ask returns the weight of a new test, and the table that is true where it holds.
func (b *block) ask() (weight uint64, table truthTable) {
	if !b.need(b.answers < maxAnswers) {
		return 0, table
	}
	weight = 1 << b.answers
	for i := range table {
		if weight < 64 {
			table[i] = math.MaxUint64 / (1<<weight + 1) << weight // runs of so many zeros and ones
		} else {
			table[i] = -bit(uint64(64*i)&weight != 0)
		}
	}
	b.answers++
	return weight, table
}

func (b *block) answer(t ratioTest) (table truthTable) {
	t.weight, table = b.ask()
	b.emit(t)
	return table
}

// condition returns the table for n being TRUE, or for its being FALSE.
func (b *block) condition(n *planner.Node, want bool) (table truthTable) {
	if !b.need(!n.CanFail()) {
		return table
	}
	op := n.Op()
	switch {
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
	table = b.comparison(n, op)
	if want || b.failed {
		return table
	}
	return table.not().join(b.comparison(n, "known"), true)
}

// orders says whether each comparison holds of operands that are equal, in order and out of order.
var orders = map[string][3]bool{
	"=": {true, false, false}, "<>": {true, false, false}, "known": {true, true, true},
	"<": {false, true, false}, "<=": {true, true, false}, ">": {false, false, true}, ">=": {true, false, true},
}

// comparison returns the table for n being TRUE, taking <> as =, or for its being known.
func (b *block) comparison(n *planner.Node, op string) (table truthTable) {
	r, isRange := n.Range()
	isList := n.Op() == "IN" || n.Op() == "<>" && n.Args[1].IsConstant()
	switch {
	case op == "known" && (isRange || isList):
		return b.within(n.Args[0], planner.Range{})
	case isRange:
		return b.within(n.Args[0], r)
	case isList:
		for i := 1; i < len(n.Args) && b.need(n.Args[i].IsConstant() && !n.Args[i].Value.IsNull()); i++ {
			table = table.join(b.within(n.Args[0], planner.Range{Low: n.Args[i].Value, High: n.Args[i].Value}), false)
		}
		return table
	}
	holds, ok := orders[op]
	if !b.need(ok) {
		return table
	}
	if x, y := n.Args[0], n.Args[1]; x.IsColumn() && y.IsColumn() && b.fields[x.Read].kind == goInt64 && b.fields[y.Read].kind == goInt64 {
		weight, table := b.ask()
		b.words, b.pairs = true, with(b.pairs, pairTest{b.place(x), b.place(y), [4]uint64{weight * bit(holds[0]), weight * bit(holds[1]), weight * bit(holds[2])}})
		return table
	}
	t := b.operands(n.Args[0], n.Args[1], 0, false)
	t.action, t.low, t.high = compare, signBound(holds[1], holds[0]), -signBound(holds[2], holds[0])
	return b.answer(t)
}

// signBound returns the least difference allowed, given whether negative ones and zero are.
func signBound(negative, zero bool) float64 {
	if negative {
		return math.Inf(-1)
	}
	return math.SmallestNonzeroFloat64 * float64(bit(!zero))
}

// within returns the table for x lying in r. With no bounds, that is for x not being NULL.
func (b *block) within(x *planner.Node, r planner.Range) truthTable {
	t, bounded := ratioTest{place: place{kind: accumulator}}, !r.Low.IsNull() || !r.High.IsNull()
	if !x.IsColumn() {
		b.number(x, 0)
	} else if t.place = b.place(x); x.Type == value.Text && bounded {
		text := r.Low.Text()
		b.need(value.Compare(r.Low, r.High) == 0 && !r.OpenLow && !r.OpenHigh && text != "" && len(text) <= maxText)
		weight, table := b.ask()
		b.words, b.texts = true, with(b.texts, textTest{t.place, text, weight})
		return table
	} else if words, ok := newRangeTest(t.place, r); ok {
		var table truthTable
		words.weight, table = b.ask()
		b.words, b.ranges = true, with(b.ranges, words)
		return table
	}
	low, high := ratio{math.Inf(-1), 1}, ratio{math.Inf(1), 1}
	if !r.Low.IsNull() {
		low = b.constant(r.Low)
	}
	if !r.High.IsNull() {
		high = b.constant(r.High)
	}
	t.scale = max(low.d, high.d)
	t.low, t.high = low.n*(t.scale/low.d), high.n*(t.scale/high.d)
	if bounded && x.Type != value.Double && (t.scale > 1 || t.kind == accumulator || x.Type == value.Decimal) {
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

func (b *block) place(column *planner.Node) place {
	at, ok := b.fields[column.Read].place()
	b.need(ok)
	return at
}

// operand returns a test that fetches n in one go, if it is a column or, where the test may
// adjust it, a constant or a constant plus or minus a column.
func (b *block) operand(n *planner.Node, adjust bool) (t ratioTest, ok bool) {
	if n.Op() == "CAST" && n.Args[0].Type == value.Boolean && n.Func.Qualifier() == "SIGNED" {
		n = n.Args[0]
	}
	switch op := n.Op(); {
	case !b.need(n.Type != value.Text && n.Type != value.Null):
	case n.IsColumn():
		return ratioTest{place: b.place(n)}, true
	case !adjust:
	case n.IsConstant():
		k := b.constant(n.Value)
		return ratioTest{place: place{kind: zero}, adjust: true, high: k.n, scale: k.d}, true
	case (op == "+" || op == "-") && n.Args[0].IsConstant() && n.Args[1].IsColumn():
		k := b.constant(n.Args[0].Value)
		t.place = b.place(n.Args[1])
		if t.adjust, t.low, t.high, t.scale = true, k.d, k.n, k.d; op == "-" {
			t.low = -k.d
		}
		return t, true
	}
	return t, false
}

// operands leaves x in the accumulator and returns a test that fetches y. It holds nothing below slot.
func (b *block) operands(x, y *planner.Node, slot uint8, adjust bool) ratioTest {
	t, ok := b.operand(y, adjust)
	if !ok && b.need(slot < maxHeld) {
		b.number(y, slot)
		b.emit(ratioTest{place: place{kind: accumulator}, action: hold, slot: slot})
		t, slot = ratioTest{place: place{kind: heldRatio}, slot: slot}, slot+1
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
		t = ratioTest{place: place{kind: accumulator}, action: toDouble}
	case b.need(known && (n.Type != value.Double || act != remainder)):
		t = b.operands(n.Args[0], n.Args[1], slot, true)
		if t.action = act; n.Type == value.Double && act == divide {
			t.action = divideDoubles
		}
	}
	b.emit(t)
}
