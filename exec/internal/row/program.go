// Package row is the row machine. It reads a row where it lies, in a slice of values, a struct
// or a map, given a [Field] for each column that the plan reads.
//
// A predicate's ANDs and ORs become steps, each of which jumps to one of two others. A step runs a
// test: a tree of small functions, each made for one operation on one kind of field, that pass
// unboxed numbers in registers. On unsorted rows a mispredicted jump costs more than several
// comparisons, so neighbouring cheap terms share a step, and all of them run.
//
// An operation with no entry in the table of paths (path.go) joins that tree through its scalar
// definition (general.go). A caller's function, a very large term, and a row whose values a test
// cannot hold exactly run as stack code (stack.go).
package row

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/chain"
	"github.com/wherec/wherec/exec/internal/texttest"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
)

// A Program tests whether a predicate is TRUE. It is safe for concurrent use.
type Program struct {
	only   test // the whole predicate's, if it is one step
	first  *step
	fields []Field
}

type step struct {
	test test
	next [2]*step // after a failure and after a pass; nil ends the run with that answer
	node *planner.Node
	code atomic.Pointer[Code] // made on first use, which most steps never come to
}

// maxCheap is the most that a step's terms may cost together. Past it, a jump pays.
const maxCheap = 12

// Compile returns the program for n.
func Compile(n *planner.Node, fields []Field) Program {
	p := Program{fields: fields, only: alwaysUnsure}
	p.first = p.steps(n, [2]*step{})
	if p.first.next == [2]*step{} {
		p.only = p.first.test
	}
	return p
}

// Try is a quicker [Program.Match] that callers can inline. It returns 0 or 1, or more if it is not sure.
func (p *Program) Try(row unsafe.Pointer) uint32 { return uint32(p.only(lent(row))) }

// Match reports whether a row passes. It must have the layout that the fields describe.
func (p *Program) Match(row unsafe.Pointer) (bool, error) {
	for s := p.first; ; {
		answer := s.test(lent(row))
		if answer >= unsure {
			code := s.code.Load()
			if code == nil {
				code = CompileValue(s.node, p.fields)
				s.code.Store(code)
			}
			v, err := code.Eval(row)
			if err != nil {
				return false, err
			}
			answer = bit(v.Bool())
		}
		// Branching, rather than indexing by the answer, lets the next step start before this one has ended.
		switch {
		case s.next == [2]*step{}:
			return answer == yes, nil
		case answer == yes && s.next[yes] != nil:
			s = s.next[yes]
		case answer == no && s.next[no] != nil:
			s = s.next[no]
		default:
			return answer == yes, nil
		}
	}
}

// lent hides a pointer from escape analysis, which cannot see that a test or a Function does not
// keep it. So a caller's row may stay on its stack.
func lent(p unsafe.Pointer) unsafe.Pointer {
	address := uintptr(p)
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}

// steps returns the first of the steps that test n and go on to next.
func (p *Program) steps(n *planner.Node, next [2]*step) *step {
	if !isJunction(n) {
		t, _ := p.test(n)
		return &step{test: t, next: next, node: n}
	}
	type group struct {
		terms []*planner.Node
		tests []test // nil for a costly AND or OR, which takes steps of its own
		cost  int
	}
	terms := texttest.Gather(chain.Terms(n), codeOf(n))
	groups := make([]group, 0, 2)
	var costly []group
	for i, term := range terms {
		t, cost := p.test(term)
		switch last := len(groups) - 1; {
		case cost > maxCheap:
			alone := group{terms: terms[i : i+1], cost: cost}
			if !isJunction(term) {
				alone.tests = []test{t}
			}
			if n.CanFail() { // a caller's function may rely on the order
				groups = append(groups, alone)
			} else {
				costly = append(costly, alone)
			}
		case last < 0 || groups[last].cost+cost > maxCheap:
			groups = append(groups, group{append(make([]*planner.Node, 0, 4), term), append(make([]test, 0, 4), t), cost})
		default:
			g := &groups[last]
			g.terms, g.tests, g.cost = append(g.terms, term), append(g.tests, t), g.cost+cost
		}
	}
	and := codeOf(n) == op.And
	undecided := bit(and)
	for _, g := range slices.Backward(append(groups, costly...)) {
		switch {
		case g.tests == nil:
			next[undecided] = p.steps(g.terms[0], next)
		case len(g.terms) == len(terms):
			next[undecided] = &step{test: combine(g.tests, and), next: next, node: n}
		default:
			next[undecided] = &step{test: combine(g.tests, and), next: next, node: &planner.Node{Func: n.Func, Args: g.terms, Read: -1}}
		}
	}
	return next[undecided]
}

// isJunction reports whether n is an AND or an OR, other than one that is a single pattern.
func isJunction(n *planner.Node) bool {
	if codeOf(n) != op.And && codeOf(n) != op.Or {
		return false
	}
	_, isPattern := texttest.Of(n)
	return !isPattern
}

// test returns the test that n is TRUE, and about how many comparisons it costs.
func (p *Program) test(n *planner.Node) (t test, cost int) {
	b := builder{fields: p.fields, paths: &paths}
	t = b.condition(n, true)
	if b.failed {
		return alwaysUnsure, maxNodes
	}
	return t, b.cost
}
