// Package machine is the batch stack machine.
//
// A batch is run in windows of a few thousand rows, so that every value in flight stays in cache.
// A stack slot holds one value for each row of the window: lanes of numbers, text, or a bitmask
// for a condition. The live mask says which rows still matter; the others may hold anything.
//
// A predicate's ANDs and ORs are a tree of terms that narrow the live mask, in an order that the
// machine adapts. Each leaf of that tree is straight-line code.
//
// Instructions know types but not storage, since each batch picks its own width, scale and form.
// An instruction tries its kernels on what it finds, and otherwise applies the function's scalar
// definition to the live rows. So does one whose integers would overflow.
package machine

import (
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

type opcode uint8

// The opcodes, each with the top of the stack before and after.
const (
	opLoad     opcode = iota // → column
	opConstant               // → constant
	opScalar                 // arguments → result, by the scalar definition

	opWithin  // x → x is within constant bounds
	opIn      // x → x is in a constant set
	opLike    // x → x matches a constant pattern
	opCompare // x y → x op y
	opAmong   // x y… → x BETWEEN y AND z, or x IN (y…)
	opLogic   // x [y] → NOT, XOR, IS NULL, IS TRUE or IS FALSE

	opArithmetic // x [y] → result
	opCast       // x → x in another type
	opCalendar   // x [y] → a part of a date, a difference of dates or a shifted date
	opText       // text [numbers] → its length, a part of it, or it in another case

	// A choice is CASE, COALESCE, or an AND or OR inside an expression. Its result builds up in
	// one slot, and each part runs on only the rows that it can still decide.
	opBegin // → result
	opWhen  // result condition → result, with the rows that meet the condition live
	opMatch // subject result x → subject result, with the rows where x equals the subject live
	opThen  // result x → result, with the undecided rows live
	opEnd   // [subject] result → result, with the rows from before opBegin live
)

type instruction struct {
	op      opcode
	cost    cost          // of the code up to tableEnd
	pops    int32         // for opScalar and later; any further arguments of node are constants
	node    *planner.Node // what it computes
	set     *set          // for opIn
	pattern *pattern      // for opLike

	// If tableEnd is set, the code from here up to it is a condition on the one column tableRead,
	// and may be replaced by a table of its answers.
	tableEnd, tableRead int32
}

// A term is an AND or an OR of other terms, or a leaf.
type term struct {
	node     *planner.Node // nil for the AND of several plans
	any      bool          // an OR
	pinned   bool          // a caller's function may rely on the order of its parts
	parts    []int32       // indexes in Program.terms
	from, to int32         // a leaf's code
}

// A Program is compiled code. It is immutable and safe for concurrent use.
type Program struct {
	level kernel.Level
	code  []instruction
	terms []term // the root is the first
	depth int    // of the stack
}

// Compile returns the program for [Machine.Select] that keeps the rows where all the terms are TRUE.
func Compile(level kernel.Level, terms ...*planner.Node) *Program {
	g := newGenerator(level, terms...)
	if len(terms) == 1 {
		g.term(terms[0])
	} else {
		g.group(nil, terms)
	}
	return g.Program
}

// CompileValue returns the program for [Machine.Eval] that computes n.
func CompileValue(level kernel.Level, n *planner.Node) *Program {
	g := newGenerator(level, n)
	g.leaf(n)
	return g.Program
}

// window returns how many rows run at a time: enough that starting an instruction costs little
// beside running it, while the slots stay in cache, and fewer if the stack is so deep that they
// would fill memory.
func (p *Program) window() int {
	if p.depth > 256 {
		return 64
	}
	return 8192
}

type generator struct {
	*Program
	height int
}

// newGenerator sizes the program beforehand, nearly, which halves the time to compile a long one.
func newGenerator(level kernel.Level, roots ...*planner.Node) generator {
	code, terms := 0, len(roots)
	for _, root := range roots {
		root.Walk(func(n *planner.Node) {
			if !n.IsConstant() {
				code++
			}
			if op := n.Op(); op == "AND" || op == "OR" {
				terms += len(n.Args)
			}
		})
	}
	return generator{Program: &Program{level: level, code: make([]instruction, 0, code+2), terms: make([]term, 0, terms)}}
}

func (g *generator) term(n *planner.Node) {
	if op := n.Op(); op == "AND" || op == "OR" {
		g.group(n, n.Args)
	} else {
		g.leaf(n)
	}
}

func (g *generator) group(n *planner.Node, nodes []*planner.Node) {
	parts := make([]int32, len(nodes))
	g.terms = append(g.terms, term{node: n, any: n != nil && n.Op() == "OR", parts: parts,
		pinned: slices.ContainsFunc(nodes, (*planner.Node).CanFail)})
	for i, part := range nodes {
		parts[i] = int32(len(g.terms))
		g.term(part)
	}
}

func (g *generator) leaf(n *planner.Node) {
	from := len(g.code)
	g.value(n)
	g.height = 0
	g.terms = append(g.terms, term{node: n, from: int32(from), to: int32(len(g.code))})
}

func (g *generator) emit(in instruction) {
	g.code = append(g.code, in)
	g.height += in.effect()
	g.depth = max(g.depth, g.height)
}

// effect returns how the instruction changes the height of the stack.
func (in *instruction) effect() int {
	switch in.op {
	case opWhen, opMatch, opThen:
		return -1
	case opEnd:
		return -int(in.pops)
	}
	return 1 - int(in.pops)
}

// A footprint is what some code reads, and how slow it is.
type footprint struct {
	read int32 // its only column, or noColumn or manyColumns
	cost cost
}

// A cost says when a table of answers beats running some code.
type cost uint8

const (
	cheap    cost = iota // for a column of bytes
	moderate             // also if what passes is one run of values, or there are no vector kernels
	dear                 // always
)

const noColumn, manyColumns = -1, -2

func (f footprint) join(g footprint) footprint {
	if f.read == noColumn {
		f.read = g.read
	} else if g.read != noColumn && g.read != f.read {
		f.read = manyColumns
	}
	f.cost = max(f.cost, g.cost)
	return f
}

func isChoice(op string) bool { return op == "CASE" || op == "COALESCE" || op == "AND" || op == "OR" }

// value emits the code that pushes n.
func (g *generator) value(n *planner.Node) footprint {
	var room [8]*planner.Node
	var startRoom [8]int
	spine, starts := n.Spine(room[:0]), startRoom[:0]
	for _, n := range spine {
		if starts = append(starts, len(g.code)); isChoice(n.Op()) {
			g.emit(instruction{op: opBegin, node: n})
		}
	}
	f := footprint{read: noColumn}
	for i, n := range slices.Backward(spine) {
		switch {
		case n.IsColumn():
			g.emit(instruction{op: opLoad, node: n})
			f.read = int32(n.Read)
			continue
		case n.IsConstant():
			g.emit(instruction{op: opConstant, node: n})
		case isChoice(n.Op()) || n.Op() == "CASE OF":
			f = g.choice(n, f)
		default:
			f = g.call(n, f)
		}
		if first := &g.code[starts[i]]; n.Type == value.Boolean && f.read >= 0 && !n.CanFail() {
			first.tableEnd, first.tableRead, first.cost = int32(len(g.code)), f.read, f.cost
		}
	}
	return f
}

// choice emits the rest of a choice whose first argument is on the stack.
func (g *generator) choice(n *planner.Node, f footprint) footprint {
	op, when, subjects := n.Op(), opWhen, 0
	if op == "CASE OF" {
		op, when, subjects = "CASE", opMatch, 1
		g.emit(instruction{op: opBegin, node: n})
	}
	for i := subjects; i < len(n.Args); i++ {
		if i > 0 {
			f = f.join(g.value(n.Args[i]))
		}
		if op == "CASE" && i%2 == subjects && i+1 < len(n.Args) {
			g.emit(instruction{op: when, node: n})
		} else {
			g.emit(instruction{op: opThen, node: n})
		}
	}
	g.emit(instruction{op: opEnd, node: n, pops: int32(subjects)})
	return f
}

// call emits the rest of a call whose first argument is on the stack.
func (g *generator) call(n *planner.Node, f footprint) footprint {
	in := choose(n)
	if in.op == opWithin || in.op == opIn || in.op == opLike {
		in.pops = 1
	} else {
		in.pops = int32(len(n.Args))
	}
	if in.op == opScalar { // constants at the end, such as a long list, need no slots
		for in.pops > 1 && n.Args[in.pops-1].IsConstant() {
			in.pops--
		}
	}
	for i := 1; i < int(in.pops); i++ {
		f = f.join(g.value(n.Args[i]))
	}
	g.emit(in)
	switch op := n.Op(); {
	case op == "YEAR" || op == "MONTH" || op == "DAY":
		f.cost = min(f.cost+1, dear)
	case in.op == opScalar || in.op == opCalendar:
		f.cost = dear
	}
	return f
}

// choose picks the instruction for a call.
func choose(n *planner.Node) instruction {
	in := instruction{op: opScalar, node: n}
	switch op := n.Op(); op {
	case "=", "<>", "<", "<=", ">", ">=", "<=>", "BETWEEN":
		if _, _, ok := rangeOf(n); ok {
			in.op = opWithin
		} else if in.op = opCompare; op == "BETWEEN" {
			in.op = opAmong
		}
	case "IN":
		if in.op = opAmong; !slices.ContainsFunc(n.Args[1:], func(n *planner.Node) bool { return !n.IsConstant() }) {
			in.op, in.set = opIn, &set{list: n.Args[1:]}
		}
	case "LIKE":
		if parts, exact, ok := n.Func.Pattern(); ok {
			in.op, in.pattern = opLike, &pattern{parts, exact}
		}
	case "NOT", "XOR", "IS NULL", "IS TRUE", "IS FALSE":
		in.op = opLogic
	case "+", "-", "*", "/", "%", "DIV", "NEG", "ABS", "GREATEST", "LEAST", "FLOOR", "CEIL", "ROUND", "TRUNCATE", "SQRT", "&", "|":
		in.op = opArithmetic
	case "CAST", "DATE":
		in.op = opCast
	case "YEAR", "QUARTER", "MONTH", "DAY", "DAYOFWEEK", "DAYOFYEAR", "HOUR", "MINUTE", "SECOND", "DATEDIFF", "DATE_ADD", "DATE_SUB":
		in.op = opCalendar
	case "LENGTH", "CHAR_LENGTH", "LOWER", "UPPER", "LEFT", "RIGHT", "SUBSTRING":
		in.op = opText
	}
	return in
}

// rangeOf is Node.Range, extended to x <> c as the outside of a range.
func rangeOf(n *planner.Node) (r planner.Range, outside, ok bool) {
	if n.Op() == "<>" {
		c := n.Args[1]
		return planner.Range{Low: c.Value, High: c.Value}, true, c.IsConstant() && !c.Value.IsNull()
	}
	r, ok = n.Range()
	return r, false, ok
}
