package exec

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/exec/internal/row"
	"github.com/wherec/wherec/exec/internal/spare"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file builds and runs the programs that answer for one row.

// A purpose is what a row program is for. All but inPlace and keyed take just the values that their plan
// reads, in its order, unless the row is a struct.
type purpose uint8

const (
	inPlace    purpose = iota // to match a row where it lies
	matching                  // to match
	keyed                     // to match a map where it lies
	evaluating                // to tell FALSE from NULL
	explaining                // to run as written
)

// programs holds a statement's row programs. Each is built on first use, which keeps compiling quick.
type programs struct {
	built   [explaining + 1]atomic.Pointer[program]
	members []row.Field // for a struct, a field for each column
}

type program struct {
	test   row.Program
	code   *row.Code
	plan   *planner.Plan
	fields []row.Field               // for each of the plan's reads
	slots  []int                     // and where a row holds it
	width  int                       // that a row needs, to be read in place
	spare  spare.List[[]value.Value] // room for more values than fit on a goroutine's stack
	err    error
}

// fewReads is the most values that a row program keeps on the goroutine's stack.
const fewReads = 10

func (s *statement) program(use purpose) *program {
	if p := s.built[use].Load(); p != nil {
		return p
	}
	return s.build(use)
}

// build takes no lock: goroutines that race here make equal programs.
func (s *statement) build(use purpose) *program {
	if s.plan == nil {
		return &program{err: errNotCompiled}
	}
	p := &program{plan: s.plan, err: s.unbound, width: len(s.plan.Tables[0].Columns)}
	defer s.built[use].Store(p)
	scope := s.scope()
	if p.err == nil && use >= evaluating && !s.given && len(s.vector.Tokens) > 0 {
		scope.Limits.Tokens, scope.Limits.Depth = 0, 0 // the predicate has passed them
		if use == explaining {
			scope.Verbatim = true
			p.plan, p.err = scope.Predicate(s.vector)
		} else { // NOT NOT makes a condition of any value, and keeps NULL
			v, not := s.vector, predicate.Token{Kind: predicate.Operator, Args: 1, Name: "NOT"}
			v.Tokens = append(slices.Clip(v.Tokens), not, not)
			p.plan, p.err = scope.Expression(v)
		}
		if p.err == nil {
			p.err = s.checkMembers(p.plan)
		}
	}
	if p.err != nil {
		return p
	}
	p.fields, p.slots = make([]row.Field, len(p.plan.Reads)), s.slots(p.plan.Reads)
	for i, read := range p.plan.Reads {
		p.width = max(p.width, p.slots[i]+1)
		switch c := &p.plan.Tables[read.Table].Columns[read.Column]; {
		case s.members != nil:
			p.fields[i] = s.members[read.Column]
			p.fields[i].Type = read.Type
		case use == inPlace:
			p.fields[i] = row.Boxed(c, read.Type, read.Slot)
		default:
			p.fields[i] = row.Boxed(c, read.Type, i)
		}
	}
	markLists(p.plan, p.fields)
	switch use {
	case keyed:
		row.Keyed(p.plan.Root, p.fields)
		fallthrough
	case inPlace, matching:
		p.test = row.Compile(p.plan.Root, p.fields)
	case evaluating:
		p.code = row.CompileValue(p.plan.Root, p.fields)
	case explaining:
	}
	return p
}

// markLists tells the fields which of them may hold lists: those that the plan takes as lists, and
// any TEXT that it only tests for NULL, since a schema declares a list as TEXT.
func markLists(plan *planner.Plan, fields []row.Field) {
	type uses struct{ asList, searched, asValue bool }
	all := make([]uses, len(fields))
	lists.EachUse(plan, func(n *planner.Node, use lists.Use) {
		u := &all[n.Read]
		u.asList = u.asList || use.AsList
		u.searched = u.searched || use.Sought != value.Null
		u.asValue = u.asValue || !use.AsList && !use.NullTest
	})
	for i, u := range all {
		f := &fields[i]
		f.List = u.asList || !u.asValue && f.Type == value.Text
		f.Counted = f.List && !u.searched
	}
}

// slots returns where a row that was made for the statement's own plan holds the reads of any plan.
func (s *statement) slots(reads []planner.Read) []int {
	moved := map[planner.Read]int{} // the reads of a Loose column that follow the table's own columns
	for _, r := range s.plan.Reads {
		if r.Slot != r.Column {
			moved[planner.Read{Table: r.Table, Column: r.Column, Type: r.Type}] = r.Slot
		}
	}
	slots := make([]int, len(reads))
	for i, r := range reads {
		slots[i] = cmp.Or(moved[planner.Read{Table: r.Table, Column: r.Column, Type: r.Type}], r.Column)
	}
	return slots
}

// A tuple is a row of each table, either typed or as a driver gives it, or else one map.
type tuple struct {
	typed   [2][]value.Value
	untyped [2][]any
	keyed   map[string]any
	isMap   bool
}

func typedRows(left, right []value.Value) *tuple { return &tuple{typed: [2][]value.Value{left, right}} }

func untypedRows(left, right []any) *tuple { return &tuple{untyped: [2][]any{left, right}} }

// gather fills values with what the plan reads.
func (p *program) gather(values []value.Value, rows *tuple) (err error) {
	if rows.isMap {
		for i := 0; i < len(values) && err == nil; i++ {
			values[i], err = p.fields[i].Convert(p.fields[i].Find(rows.keyed))
		}
		return err
	}
	for i := range p.plan.Tables {
		if table, n := &p.plan.Tables[i], len(rows.typed[i])+len(rows.untyped[i]); n < len(table.Columns) {
			name := cmp.Or(table.Name, "the schema")
			return misshapen("the row has %d values, but %s has %d columns", n, name, len(table.Columns))
		}
	}
	for i := 0; i < len(values) && err == nil; i++ {
		read, slot := &p.plan.Reads[i], p.slots[i]
		boxed, others := rows.typed[read.Table], rows.untyped[read.Table]
		if slot >= len(boxed)+len(others) {
			slot = read.Column // a loose column, given once
		}
		if boxed != nil {
			values[i] = boxed[slot] // the program checks it
		} else {
			values[i], err = p.fields[i].Convert(others[slot])
		}
	}
	return err
}

// answer runs a program for matching or evaluating on a row of each table.
func (s *statement) answer(use purpose, rows *tuple) (value.Value, error) {
	p := s.program(use)
	if p.err != nil {
		return value.Value{}, p.err
	}
	var room [fewReads]value.Value
	values := room[:min(len(p.fields), len(room))]
	if len(p.fields) > len(room) {
		more := p.spare.Get()
		if more == nil {
			more = new(make([]value.Value, len(p.fields)))
		}
		defer p.spare.Put(more)
		defer clear(*more) // or the filter would keep the row's text alive
		values = *more
	}
	if err := p.gather(values, rows); err != nil {
		return value.Value{}, err
	}
	if use == evaluating {
		return p.code.Eval(unsafe.Pointer(unsafe.SliceData(values)))
	}
	pass, err := p.test.Match(unsafe.Pointer(unsafe.SliceData(values)))
	return value.OfBool(pass), err
}

func (s *statement) match(rows *tuple) (bool, error) {
	v, err := s.answer(matching, rows)
	return v.Bool(), err
}

func (s *statement) why(rows *tuple) ([]Part, error) {
	p := s.program(explaining)
	if p.err != nil {
		return nil, p.err
	}
	values := make([]value.Value, len(p.fields))
	if err := p.gather(values, rows); err != nil {
		return nil, err
	}
	return p.parts(unsafe.Pointer(unsafe.SliceData(values)))
}

func (p *program) parts(at unsafe.Pointer) (parts []Part, err error) {
	reads := make([]value.Value, len(p.fields))
	for i := range reads {
		if reads[i], err = p.fields[i].Load(at); err != nil {
			return nil, err
		}
		if reads[i].Type() == value.Text {
			reads[i] = value.OfText(strings.Clone(reads[i].Text())) // the parts outlive the row
		}
	}
	found, err := p.plan.Root.Parts(reads)
	if err != nil {
		return nil, err
	}
	for _, part := range found {
		text := ""
		if s := part.Span; 0 <= s.Start && s.Start <= s.End && int(s.End) <= len(p.plan.Source) {
			text = p.plan.Source[s.Start:s.End]
		}
		parts = append(parts, Part{part.Span, text, part.Token, part.Value})
	}
	return parts, nil
}
