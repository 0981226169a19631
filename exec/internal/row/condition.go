package row

import (
	"math"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the tests for conditions. Many take a flip, which is yes to turn round the
// answer for a value that is not NULL.

// A test answers one question about a row.
//
// Small functions that make one are marked go:noinline, or nothing would be inlined within it.
type test func(row unsafe.Pointer) answer

// An answer is no, yes, or has the bit unsure: a value was a misfit, or too large to hold exactly.
type answer uint32

const no, yes, unsure answer = 0, 1, 2

func bit(b bool) answer {
	if b {
		return yes
	}
	return no
}

func alwaysUnsure(unsafe.Pointer) answer { return unsure }

func (b *builder) not(n *planner.Node, want bool) test { return b.condition(n.Args[0], !want) }

func (b *builder) junction(n *planner.Node, want bool) test {
	tests := make([]test, 0, min(len(n.Args), maxNodes))
	for i := 0; i < len(n.Args) && !b.failed; i++ {
		tests = append(tests, b.condition(n.Args[i], want))
	}
	return combine(tests, want == (codeOf(n) == op.And))
}

// combine returns the AND or the OR of some tests. It runs them all, so it has no branch to mispredict.
func combine(tests []test, and bool) test {
	needed := answer(1) // of them, to pass
	if and {
		needed = answer(len(tests))
	}
	switch len(tests) {
	case 1:
		return tests[0]
	case 2:
		first, second := tests[0], tests[1]
		return func(row unsafe.Pointer) answer {
			x, y := first(row), second(row)
			return bit(x+y >= needed) | (x|y)&unsure
		}
	case 3:
		first, second, third := tests[0], tests[1], tests[2]
		return func(row unsafe.Pointer) answer {
			x, y, z := first(row), second(row), third(row)
			return bit(x+y+z >= needed) | (x|y|z)&unsure
		}
	}
	return func(row unsafe.Pointer) answer {
		var sum, all answer
		for _, t := range tests {
			x := t(row)
			sum, all = sum+x, all|x
		}
		return bit(sum >= needed) | all&unsure
	}
}

func (b *builder) caseOfConditions(n *planner.Node, want bool) test { return b.branch(n.Args, want) }

func (b *builder) branch(args []*planner.Node, want bool) test {
	if len(args) < 2 || b.failed {
		return b.condition(orNull(args), want)
	}
	when, then, otherwise := b.condition(args[0], true), b.condition(args[1], want), b.branch(args[2:], want)
	return func(row unsafe.Pointer) answer {
		x, y, z := when(row), then(row), otherwise(row)
		return x&y | z&^x | (x|y|z)&unsure
	}
}

func (b *builder) isNull(n *planner.Node, want bool) test {
	x, flip := n.Args[0], bit(!want)
	b.cost++
	if f := b.dynamic(x); f != nil {
		return f.foundIsNull(flip)
	}
	if x.IsColumn() && b.fields[x.Read].kind != goBytes && (b.fields[x.Read].boxed || x.Type != value.Double) {
		at, f := b.place(x)
		return f.reach(yes^flip, func(row unsafe.Pointer) answer {
			if at.holds(row) {
				return flip
			}
			return at.lacking(row) | (yes ^ flip)
		})
	}
	number := b.number(x)
	return func(row unsafe.Pointer) answer {
		n, d := number(row)
		return bit(n != n) ^ flip | bit(d != d)*unsure
	}
}

func (b *builder) comparison(n *planner.Node, want bool) test {
	if _, isRange := n.Range(); isRange {
		return b.between(n, want)
	}
	b.cost++
	if codeOf(n) == op.NotEqual && n.Args[1].IsConstant() {
		return b.member(n.Args[0], n.Args[1:], bit(want))
	}
	holds := builtin.Of(n.Func).Holds
	if !want {
		holds = ^holds
	}
	return b.compare(n.Args[0], n.Args[1], holds)
}

func (b *builder) between(n *planner.Node, want bool) test {
	r, isRange := n.Range()
	if !b.need(isRange) {
		return nil
	}
	b.cost++
	return b.within(n.Args[0], r, bit(!want))
}

func (b *builder) in(n *planner.Node, want bool) test {
	b.cost++
	return b.member(n.Args[0], n.Args[1:], bit(!want))
}

// within returns the test that x lies in r.
func (b *builder) within(x *planner.Node, r planner.Range, flip answer) test {
	if x.Type == value.Text {
		return b.textWithin(x, r, flip)
	}
	if !x.IsColumn() {
		return b.numberWithin(x, r, flip)
	}
	if f := &b.fields[x.Read]; f.kind == dynamic {
		return f.foundWithin(r, flip, b.numberWithin(x, r, flip))
	}
	at, f := b.place(x)
	if t := wordWithin(at, f.kind, r, flip); t != nil {
		return f.reach(no, t)
	}
	return b.numberWithin(x, r, flip)
}

func (b *builder) numberWithin(x *planner.Node, r planner.Range, flip answer) test {
	number := b.number(x)
	if x.Type == value.Double {
		low, high := vec.FloatBounds(r)
		return func(row unsafe.Pointer) answer {
			n, d := number(row)
			return (bit(low <= n)&bit(n <= high)^flip)&bit(n == n) | bit(d != d)*unsure
		}
	}
	b.need(r.Low.Type() != value.Double && r.High.Type() != value.Double)
	low, lowD, high, highD := math.Inf(-1), 1.0, math.Inf(1), 1.0
	if !r.Low.IsNull() {
		low, lowD = b.constant(r.Low)
	}
	if !r.High.IsNull() {
		high, highD = b.constant(r.High)
	}
	scale := max(lowD, highD)
	lowest, highest := low*(scale/lowD), high*(scale/highD)
	openLow, openHigh := float64(bit(r.OpenLow)), float64(bit(r.OpenHigh))
	return func(row unsafe.Pointer) answer {
		n, d := number(row)
		n *= scale
		if !(n*n+d*d < exactLimit*exactLimit) { // a bound that is rounded is then far from n
			return nullOrUnsure(n, d)
		}
		return bit(lowest*d+openLow <= n)&bit(n <= highest*d-openHigh) ^ flip
	}
}

// nullOrUnsure is the answer of a comparison whose operand is not a ratio of small numbers.
func nullOrUnsure(n, d float64) answer { return bit(n == n || d != d) * unsure }

// member returns the test that x is in a list.
func (b *builder) member(x *planner.Node, list []*planner.Node, flip answer) test {
	for _, n := range list {
		if !n.IsConstant() || n.Value.IsNull() {
			b.failed = true
			return nil
		}
	}
	switch {
	case len(list) == 1:
		return b.within(x, planner.Range{Low: list[0].Value, High: list[0].Value}, flip)
	case x.Type == value.Text:
		return b.textMember(x, list, flip)
	}
	number, scale := b.number(x), 1.0
	for _, n := range list {
		_, places, _ := n.Value.Scaled()
		scale = max(scale, tens[32+places])
	}
	members, nodes := newWordSet(len(list)), b.nodes
	for _, member := range list {
		n, d := b.constant(member.Value)
		b.nodes, n = nodes, n*(scale/d)
		b.need(x.Type != value.Double && !tooLarge(n, 1))
		members.add(int64(n))
	}
	return func(row unsafe.Pointer) answer {
		n, d := number(row)
		n *= scale
		if !(n*n+d*d < exactLimit*exactLimit) {
			return nullOrUnsure(n, d)
		}
		units := int64(n)
		if d != 1 {
			units = int64(n / d)
			if float64(units)*d != n {
				return flip
			}
		}
		return bit(members.has(units)) ^ flip
	}
}

// compare returns the test that x stands to y in one of the given ways.
func (b *builder) compare(x, y *planner.Node, holds op.Outcomes) test {
	if x.Type == value.Text {
		return b.compareTexts(x, y, holds)
	}
	outcomes := bit(holds.Has(op.Same)) | bit(holds.Has(op.Below))<<1 | bit(holds.Has(op.Above))<<2
	if b.isPlainWord(x) && b.isPlainWord(y) {
		left, _ := b.place(x)
		right, _ := b.place(y)
		return compareWords(left, right, outcomes)
	}
	if b.isDynamicNumber(x) && b.isDynamicNumber(y) {
		return compareFound(&b.fields[x.Read], &b.fields[y.Read], outcomes, b.compareNumbers(x, y, outcomes))
	}
	return b.compareNumbers(x, y, outcomes)
}

func (b *builder) compareNumbers(x, y *planner.Node, outcomes answer) test {
	left, right, limit := b.number(x), b.number(y), float64(exactLimit*exactLimit)
	if x.Type == value.Double {
		limit = math.Inf(1)
	}
	return func(row unsafe.Pointer) answer {
		a, b := left(row)
		c, d := right(row)
		x, y := a*d, c*b
		if !(x*x+y*y < limit) {
			return nullOrUnsure(math.Abs(x)+math.Abs(y), b*d)
		}
		return outcomes >> ((bit(x < y) + 2*bit(x > y)) & 3) & 1
	}
}
