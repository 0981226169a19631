package exec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/row"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// A purpose is what a row program is for. All but inPlace take just the values that their plan
// reads, in its order, unless the row is a struct.
type purpose uint8

const (
	inPlace    purpose = iota // to match a row where it lies
	matching                  // to match
	evaluating                // to tell FALSE from NULL
	explaining                // to run as written
)

// programs holds a statement's row programs. Each is built on first use, which keeps compiling quick.
type programs struct {
	built   [explaining + 1]atomic.Pointer[program]
	members []row.Field // for a struct, a field for each column
}

type program struct {
	*row.Program
	plan   *planner.Plan
	fields []row.Field // for each of the plan's reads
	slots  []int       // and where a row holds it
	width  int         // that a row needs, to be read in place
	spare  sync.Pool   // room for more values than fit on a goroutine's stack
	err    error
}

func (s *statement) program(use purpose) *program {
	if p := s.built[use].Load(); p != nil {
		return p
	}
	return s.build(use)
}

// build takes no lock: goroutines that race here make equal programs.
func (s *statement) build(use purpose) *program {
	p := &program{plan: s.plan, err: s.unbound, width: len(s.plan.Tables[0].Columns)}
	defer s.built[use].Store(p)
	if scope := s.scope(); p.err == nil && use >= evaluating && !s.given && len(s.vector.Tokens) > 0 {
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
	p.fields, p.slots = make([]row.Field, len(p.plan.Reads)), make([]int, len(p.plan.Reads))
	for i, read := range p.plan.Reads {
		p.slots[i] = s.slot(read)
		p.width = max(p.width, p.slots[i]+1)
		switch c := &p.plan.Tables[read.Table].Columns[read.Column]; {
		case s.members != nil:
			p.fields[i] = s.members[read.Column]
		case use == inPlace:
			p.fields[i] = row.Boxed(c, read.Type, read.Slot)
		default:
			p.fields[i] = row.Boxed(c, read.Type, i)
		}
	}
	if use <= matching {
		p.Program = row.Compile(p.plan.Root, p.fields)
	} else if use == evaluating {
		p.Program = row.CompileValue(p.plan.Root, p.fields)
	}
	return p
}

// slot returns where a row that was made for the statement's own plan holds a read of any plan.
func (s *statement) slot(read planner.Read) int {
	if s.plan.Tables[read.Table].Columns[read.Column].Loose {
		for _, r := range s.plan.Reads {
			if r.Table == read.Table && r.Column == read.Column && r.Type == read.Type {
				return r.Slot
			}
		}
	}
	return read.Column
}

// gather fills values with what the plan reads, from a row of each table.
func gather[T any](p *program, values []value.Value, rows ...[]T) (err error) {
	for i, r := range rows {
		if table := &p.plan.Tables[i]; len(r) < len(table.Columns) {
			return fmt.Errorf("the row has %d values, but %s has %d columns", len(r), cmp.Or(table.Name, "the schema"), len(table.Columns))
		}
	}
	for i := 0; i < len(values) && err == nil; i++ {
		read := &p.plan.Reads[i]
		r, slot := rows[read.Table], p.slots[i]
		if slot >= len(r) {
			slot = read.Column // a loose column, given once
		}
		switch x := any(&r[slot]).(type) {
		case *value.Value:
			values[i] = *x // the program checks it
		case *any:
			values[i], err = p.fields[i].Convert(*x)
		}
	}
	return err
}

// answer runs a program for matching or evaluating on a row of each table.
func answer[T any](p *program, use purpose, rows ...[]T) (value.Value, error) {
	if p.err != nil {
		return value.Value{}, p.err
	}
	var room [10]value.Value
	values := room[:min(len(p.fields), len(room))]
	if len(p.fields) > len(room) {
		spare, _ := p.spare.Get().(*[]value.Value)
		if spare == nil {
			spare = new(make([]value.Value, len(p.fields)))
		}
		defer p.spare.Put(spare)
		values = *spare
	}
	if err := gather(p, values, rows...); err != nil {
		return value.Value{}, err
	}
	if use == evaluating {
		return p.Eval(unsafe.Pointer(unsafe.SliceData(values)))
	}
	pass, err := p.Match(unsafe.Pointer(unsafe.SliceData(values)))
	return value.OfBool(pass), err
}

func match[T any](s *statement, rows ...[]T) (bool, error) {
	v, err := answer(s.program(matching), matching, rows...)
	return v.Bool(), err
}

func eval[T any](s *statement, rows ...[]T) (value.Value, error) {
	return answer(s.program(evaluating), evaluating, rows...)
}

func why[T any](s *statement, rows ...[]T) ([]Part, error) {
	p := s.program(explaining)
	if p.err != nil {
		return nil, p.err
	}
	values := make([]value.Value, len(p.fields))
	if err := gather(p, values, rows...); err != nil {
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
