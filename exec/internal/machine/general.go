package machine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file is the general path, which runs any function from its scalar definition. It has one
// loop for each shape of body. NULL is settled for the whole window first, operands are read
// straight from their lanes, and results go straight into lanes or an arena. Once that space has grown,
// nothing is allocated but for a number past 128 bits.

// A scalar is the body of a function, for one row.
type scalar = func(args []value.Value) value.Value

// general applies the definition of an instruction's call to each live row.
func (m *Machine) general(in *instruction, out *slot, operands []*slot) {
	if isFused(in.node, in.operands) {
		m.interpret(in, out, operands)
		return
	}
	m.apply(definition(in.node), in.node, out, operands)
}

// apply runs the body of d on n's arguments, the first of which are the operands.
func (m *Machine) apply(d *builtin.Definition, n *planner.Node, out *slot, operands []*slot) {
	args, rows := m.arguments(n), m.live
	if !d.SeesNull {
		rows = m.strict(out, operands...)
		if slices.ContainsFunc(args[len(operands):], value.Value.IsNull) {
			clear(m.ownValid(out))
			rows = out.Valid
		}
	}
	c := calc{m, rows}
	if c.applyToFloats(d, out, operands, args) {
		return
	}
	readers := m.readersOf(operands, d.SeesNull)
	switch {
	case d.Fallible != nil:
		c.applyFallible(d, out, readers, args)
	case d.Append != nil && c.applyAppend(d, out, readers, args):
	default:
		c.applyToValues(d, out, readers, args)
	}
}

// arguments returns room for those of n, with the constant ones in place.
func (m *Machine) arguments(n *planner.Node) []value.Value {
	m.args = m.args[:0]
	for _, arg := range n.Args {
		m.args = append(m.args, arg.Value)
	}
	return m.args
}

// applyToFloats runs a body from DOUBLEs to a DOUBLE, and reports whether the call is of that shape.
func (c calc) applyToFloats(d *builtin.Definition, out *slot, operands []*slot, args []value.Value) bool {
	unary, binary := d.Float != nil && len(args) == 1, d.Floats != nil && len(args) == 2
	if !unary && !binary || slices.ContainsFunc(operands, func(x *slot) bool { return x.Type != value.Double }) {
		return false
	}
	result := c.buffer(8)
	dst, x := kernel.As[float64](result), kernel.As[float64](c.floats(operands[0]))
	switch {
	case unary:
		for i := range kernel.Rows(c.rows) {
			dst[i] = d.Float(x[i])
		}
	case len(operands) == 1:
		y := args[1].Float()
		for i := range kernel.Rows(c.rows) {
			dst[i] = d.Floats(x[i], y)
		}
	default:
		y := kernel.As[float64](c.floats(operands[1]))
		for i := range kernel.Rows(c.rows) {
			dst[i] = d.Floats(x[i], y[i])
		}
	}
	c.setFloats(out, result)
	return true
}

// applyAppend runs a body that builds text, end to end in the arena. It gives up if the text
// outgrows what a span can point at.
func (c calc) applyAppend(d *builtin.Definition, out *slot, readers []reader, args []value.Value) bool {
	text, base := c.text.bytes, len(c.text.bytes)
	starts, ends := c.spansOf(out)
	valid := c.mask()
	clear(valid)
	for i := range starts {
		start := len(text)
		if c.rows[i>>6]>>(i&63)&1 != 0 {
			c.read(args, readers, i)
			built, ok := d.Append(text, args)
			if ok {
				text = built
				valid[i>>6] |= 1 << (i & 63)
			} else if cap(built) > cap(text) {
				text = built[:start] // or the next row would have to grow it again
			}
			if len(text) > maxArena && c.text.overflows() {
				c.text.bytes = text
				return true
			}
			if len(text)-base > math.MaxInt32 {
				return false
			}
		}
		starts[i], ends[i] = int32(start-base), int32(len(text)-base)
	}
	copy(c.ownValid(out), valid)
	c.text.bytes = text
	c.setBuilt(out, base)
	out.Ascending = true
	return true
}

// applyToValues runs a body on values, whose results it stores by their type.
func (c calc) applyToValues(d *builtin.Definition, out *slot, readers []reader, args []value.Value) {
	body, valid := d.Values, c.mask()
	copy(valid, c.rows)
	out.kind, out.den, out.Scale, out.Bounded = stored, one, 0, false
	switch out.Type {
	case value.Boolean:
		out.kind = truth
		for w, rows := range c.rows {
			var passed, unknown uint64
			for ; rows != 0; rows &= rows - 1 {
				bit := bits.TrailingZeros64(rows) & 63
				c.read(args, readers, w<<6|bit)
				v := body(args)
				passed |= kernel.Bit(v.Bool()) << bit
				unknown |= kernel.Bit(v.IsNull()) << bit
			}
			out.bits[w] = passed
			valid[w] &^= unknown
		}
	case value.Double:
		out.Form, out.Data = vec.Floats, c.buffer(8)
		dst := kernel.As[float64](out.Data)
		for i := range kernel.Rows(c.rows) {
			c.read(args, readers, i)
			v := body(args)
			if v.IsNull() {
				valid[i>>6] &^= 1 << (i & 63)
			}
			dst[i] = v.Float()
		}
	case value.Text:
		out.Form, out.Strings = vec.Strings, c.stringsOf(out)
		for i := range kernel.Rows(c.rows) {
			c.read(args, readers, i)
			v := body(args)
			if v.IsNull() {
				valid[i>>6] &^= 1 << (i & 63)
			}
			out.Strings[i] = v.Text()
		}
	default:
		if !c.applyToIntegers(body, out, valid, readers, args) {
			c.applyBoxed(out, readers, args, body)
			return
		}
	}
	copy(c.ownValid(out), valid)
}

// applyToIntegers stores results that fit 64 bits at one scale, as most functions' do, and
// gives up at the first that does not.
func (c calc) applyToIntegers(body scalar, out *slot, valid []uint64, readers []reader, args []value.Value) bool {
	out.Form, out.Data = vec.Ints, c.buffer(8)
	dst, common := kernel.As[int64](out.Data), -1
	for i := range kernel.Rows(c.rows) {
		c.read(args, readers, i)
		v := body(args)
		n, scale, ok := v.Scaled()
		switch {
		case ok && (scale == common || common < 0):
			dst[i], common = n, scale
		case v.IsNull():
			valid[i>>6] &^= 1 << (i & 63)
		default:
			return false
		}
	}
	out.Scale = max(common, 0)
	return true
}

// applyBoxed keeps every result as a value, and then finds the best form for them.
func (c calc) applyBoxed(out *slot, readers []reader, args []value.Value, body scalar) {
	results := c.valuesOf(out)
	for w, live := range c.live {
		for nulls := live &^ c.rows[w]; nulls != 0; nulls &= nulls - 1 {
			results[w<<6|bits.TrailingZeros64(nulls)] = value.Value{}
		}
	}
	for i := range kernel.Rows(c.rows) {
		c.read(args, readers, i)
		results[i] = body(args)
	}
	c.pack(out)
}

// applyFallible runs a caller's function once on each row, up to its first error.
func (c calc) applyFallible(d *builtin.Definition, out *slot, readers []reader, args []value.Value) {
	c.text.isFinal = true
	c.applyBoxed(out, readers, args, func(args []value.Value) (v value.Value) {
		if c.err == nil {
			v, c.err = d.Fallible(args)
		}
		return v
	})
}

// isFused reports whether a fast path's operands lie below the arguments of its call.
func isFused(n *planner.Node, operands []*planner.Node) bool {
	if len(operands) > len(n.Args) || !slices.Equal(operands, n.Args[:len(operands)]) {
		return true
	}
	return slices.ContainsFunc(n.Args[len(operands):], func(arg *planner.Node) bool { return !arg.IsConstant() })
}

// interpret stands in for a fast path that computes several calls at once, and has declined.
func (m *Machine) interpret(in *instruction, out *slot, operands []*slot) {
	results := m.valuesOf(out)
	m.args = m.args[:0]
	for i := range kernel.Rows(m.live) {
		results[i] = m.interpretRow(in.node, in.operands, operands, i)
	}
	m.pack(out)
}

func (m *Machine) interpretRow(n *planner.Node, nodes []*planner.Node, operands []*slot, row int) value.Value {
	if n.IsConstant() {
		return n.Value
	}
	if j := slices.Index(nodes, n); j >= 0 {
		return m.value(operands[j], row)
	}
	if n.IsColumn() { // another mention of a column that is an operand
		j := slices.IndexFunc(nodes, func(operand *planner.Node) bool { return operand.Read == n.Read })
		return m.value(operands[j], row)
	}
	base := len(m.args)
	for _, arg := range n.Args {
		v := m.interpretRow(arg, nodes, operands, row)
		m.args = append(m.args, v)
	}
	v, _ := n.Func.Call(m.args[base:]) // only a caller's function fails, and no path computes one
	m.args = m.args[:base]
	return v
}
