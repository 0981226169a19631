// Package row is the row machine. It reads a row where it lies, in a slice of values or in a
// struct, given a [Field] for each column that the plan reads.
//
// A predicate's ANDs and ORs become steps, each of which jumps to one of two others. On unsorted
// rows a mispredicted jump costs more than several comparisons, so neighbouring cheap terms share
// a step: its tests all run, on unboxed words and ratios, and a truth table combines them.
//
// Every step also has stack code, which applies the scalar definitions. It runs when the step has
// no tests, or when they meet a value that they cannot hold exactly.
package row

import (
	"slices"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/spare"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Program is compiled code. It is immutable and safe for concurrent use.
type Program struct {
	first  *step
	fields []Field
	depth  int                       // of the stack
	stacks spare.List[[]value.Value] // for a depth past shallow
}

type step struct {
	tests
	next [2]*step // after a failure and after a pass; nil ends the run with that answer
	like *pattern
	code []instruction
}

// Compile returns the program for [Program.Match] that tests whether n is TRUE.
func Compile(n *planner.Node, fields []Field) *Program {
	p := &Program{fields: fields}
	p.first = p.steps(n, [2]*step{})
	return p
}

// CompileValue returns the program for [Program.Eval] that computes n.
func CompileValue(n *planner.Node, fields []Field) *Program {
	p := &Program{fields: fields}
	p.first = &step{code: p.stackCode(n)}
	return p
}

// Eval returns the value for a row, which must have the layout that the fields describe.
func (p *Program) Eval(row unsafe.Pointer) (value.Value, error) { return p.run(p.first.code, row) }

// Match reports whether a row passes. It must have the layout that the fields describe.
func (p *Program) Match(row unsafe.Pointer) (bool, error) {
	for s := p.first; ; {
		pass, ok := uint64(0), s.answers > 0
		if ok {
			var answers uint64
			if s.words {
				answers, ok = s.answer(row)
			}
			if ok && s.ratios != nil {
				pass, ok = compute(s.ratios, row)
				answers += pass
			}
			pass = s.table[answers/64%4] >> (answers % 64) & 1
		} else if s.like != nil {
			pass, ok = s.like.try(row)
		}
		if !ok {
			v, err := p.run(s.code, row)
			if err != nil {
				return false, err
			}
			pass = bit(v.Bool())
		}
		if s = s.next[pass&1]; s == nil {
			return pass != 0, nil
		}
	}
}

// steps returns the first of the steps that test n and go on to next.
func (p *Program) steps(n *planner.Node, next [2]*step) *step {
	op := n.Op()
	if op != "AND" && op != "OR" {
		b := block{fields: p.fields}
		if b.add(n, true) {
			return &step{tests: b.tests, next: next, code: p.stackCode(n)}
		}
		return &step{like: newPattern(n, p.fields), next: next, code: p.stackCode(n)}
	}
	// Cheap terms go first, unless a caller's function may rely on the order.
	var groups, costly []group
	b := block{fields: p.fields}
	for _, term := range flatten(n) {
		if b.add(term, op == "AND") {
			continue
		}
		if fresh := (block{fields: p.fields}); b.terms != nil && (fresh.add(term, true) || n.CanFail()) {
			if groups, b = append(groups, b.group), fresh; b.terms != nil {
				continue
			}
		}
		if alone := (group{terms: []*planner.Node{term}}); n.CanFail() {
			groups = append(groups, alone)
		} else {
			costly = append(costly, alone)
		}
	}
	undecided := bit(op == "AND")
	for _, part := range [...][]group{costly, {b.group}, groups} {
		for _, g := range slices.Backward(part) {
			if g.answers > 0 {
				code := p.stackCode(&planner.Node{Func: n.Func, Args: g.terms, Read: -1})
				next[undecided] = &step{tests: g.tests, next: next, code: code}
			} else if g.terms != nil {
				next[undecided] = p.steps(g.terms[0], next)
			}
		}
	}
	return next[undecided]
}

// flatten returns the terms of a run of ANDs or ORs, which a Verbatim plan nests.
func flatten(n *planner.Node) []*planner.Node {
	if n.Args[0].Op() != n.Op() {
		return n.Args
	}
	var terms []*planner.Node
	for op := n.Op(); n.Op() == op; n = n.Args[0] {
		for _, term := range slices.Backward(n.Args[1:]) {
			terms = append(terms, term)
		}
	}
	terms = append(terms, n)
	slices.Reverse(terms)
	return terms
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
