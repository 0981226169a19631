package machine

import (
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file defines the slots of the stack, and fills them with columns and constants.

type kind uint8

const (
	stored   kind = iota // in Vec, in any form but Codes
	truth                // in bits; every BOOLEAN is
	constant             // in konst
)

// A slot is a value for each live row of the window. Valid marks every NULL, NaN included,
// and Min and Max bound only the live rows that are not NULL.
type slot struct {
	vec.Vec
	kind  kind
	bits  []uint64 // the live rows that are TRUE
	konst value.Value
	fixed exact // konst, for arithmetic
	den   ints  // under Ints and Wide: positive, and one unless the slot is a quotient
	mark  int   // the first buffer that it may own

	textMark    int  // the first byte of the arena that it may own
	isBuilt     bool // Bytes are the last of the arena, and it refers to no others
	hasGathered bool // gathered holds the head of each live text

	// Room of the slot's own.
	validity []uint64
	spans    []int32
	gathered []int64
	strings  []string
	values   []value.Value
	choice   *choice
}

func (s *slot) has(form vec.Form) bool { return s.kind == stored && s.Form == form }

func (s *slot) isText() bool { return s.has(vec.Spans) || s.has(vec.Strings) }

// holds reports whether some of the slot's rows are in a buffer.
func (s *slot) holds(buffer []byte) bool {
	in := func(x kernel.Lanes) bool { return len(x.Bytes) > 0 && &x.Bytes[0] == &buffer[0] }
	return in(s.Data) || in(s.den.Lanes) || in(kernel.LanesOf(s.den.high)) ||
		s.Form == vec.Wide && in(kernel.LanesOf(s.High))
}

// ownValid makes s.Valid a mask that may be written, whatever it holds.
func (m *Machine) ownValid(s *slot) []uint64 {
	s.Valid = s.validity[:len(m.live)]
	return s.Valid
}

// restrict makes s NULL outside valid, unless that is nil.
func (m *Machine) restrict(s *slot, valid []uint64) {
	switch old := s.Valid; {
	case valid == nil:
	case old == nil:
		copy(m.ownValid(s), valid)
	default:
		m.and(m.ownValid(s), old, valid)
	}
}

// strict makes out NULL where any operand is, and returns the live rows that are left.
func (m *Machine) strict(out *slot, args ...*slot) []uint64 {
	for _, arg := range args {
		m.restrict(out, arg.Valid)
	}
	return m.known(out)
}

// known returns the live rows where s is not NULL. The mask must not be written.
func (m *Machine) known(s *slot) []uint64 {
	if s.Valid == nil {
		return m.live
	}
	rows := m.mask()
	m.and(rows, m.live, s.Valid)
	return rows
}

func (m *Machine) constant(out *slot, n *planner.Node) {
	v := n.Value
	out.kind, out.konst, out.fixed = constant, v, m.exactConstant(n)
	if v.IsNull() {
		clear(m.ownValid(out))
	}
	if out.Type == value.Boolean {
		out.kind = truth
		if v.Bool() {
			copy(out.bits, m.live)
		} else {
			clear(out.bits)
		}
	}
}

// load makes out the window of a column, copying only if its form is not one that a slot has.
func (m *Machine) load(out *slot, in *instruction) {
	out.Window(m.in[in.node.Read], m.from, m.from+m.n)
	decodable := out.Form == vec.Codes && out.Dict.Valid == nil // no entry of its dictionary is NULL
	switch {
	case decodable && out.Dict.Form == vec.Spans && out.Dict.Len > 0:
		m.decodeSpans(out)
	case decodable && out.Dict.Form == vec.Strings:
		texts := m.stringsOf(out)
		for i := range kernel.Rows(m.known(out)) {
			texts[i] = out.Dict.Text(int(out.Data.At(i)))
		}
		out.Form, out.Strings = vec.Strings, texts
	case decodable && (out.Dict.Form == vec.Ints || out.Dict.Form == vec.Floats) && out.Dict.Len > 0:
		m.lookUpNumbers(out)
		m.settle(out, in)
	case out.Form == vec.Codes || out.Form == vec.Boxed:
		values := m.valuesOf(out)
		for i := range kernel.Rows(m.live) {
			values[i] = out.Value(i)
		}
		m.pack(out)
	default:
		m.settle(out, in)
	}
	if t := in.node.Type; t != value.Null {
		out.Type = t
	}
}

// settle marks the NaNs of a column as NULL, and turns its booleans into bits.
func (m *Machine) settle(s *slot, in *instruction) {
	switch {
	case s.Form == vec.Floats && !s.Bounded && !in.keepsNaN:
		m.setFloats(s, s.Data)
	case s.Type == value.Boolean:
		s.kind = truth
		m.nonZero(s.bits, m.known(s), s.Data)
	}
}

// lookUpNumbers replaces codes with the entries of their dictionary.
func (m *Machine) lookUpNumbers(s *slot) {
	dict, codes := s.Dict, m.buffer(4)
	m.level.Resize(codes, kernel.SetAll(m.mask(), m.n), s.Data)
	dst := m.buffer(dict.Data.Width)
	vec.PickLanes(dst, dict.Data, kernel.As[int32](codes))
	s.Form, s.Data, s.Scale, s.Dict = dict.Form, dst, dict.Scale, nil
	s.Bounded, s.Min, s.Max = dict.Bounded, dict.Min, dict.Max
}

func (m *Machine) nonZero(dst, rows []uint64, x kernel.Lanes) {
	m.level.Within(dst, rows, x, 0, 0)
	m.andNot(dst, rows, dst)
}

func (m *Machine) stringsOf(s *slot) []string {
	if s.strings == nil {
		s.strings = make([]string, m.size)
	}
	return s.strings[:m.n]
}

func (m *Machine) valuesOf(s *slot) []value.Value {
	if s.values == nil {
		s.values = make([]value.Value, m.size)
	}
	return s.values[:m.n]
}

// text returns row i of TEXT that is not NULL.
func (s *slot) text(i int) string {
	if s.kind == constant {
		return s.konst.Text()
	}
	return s.Text(i)
}

// plain returns x as a vector that code outside the machine can read.
func (m *Machine) plain(x *slot) *vec.Vec {
	switch {
	case x.kind == truth:
		m.setExact(x, m.asNumber(x.bits))
	case x.kind == constant || !x.den.isOne():
		m.box(m.valuesOf(x), m.live, x)
		m.pack(x)
	}
	x.Bounded, x.Ascending = false, false // neither holds for the rows that are not live
	return &x.Vec
}
