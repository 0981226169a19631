package row

import (
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file is the general path, which makes a function for any built-in from its scalar
// definition. A body on floats gets them in registers, and one that builds text gets an arena.

// A boxed computes a row's value of any type. It is not ok if a field is a misfit.
type boxed func(row unsafe.Pointer, scratch *arena) (v value.Value, ok bool)

// An arena holds the text that is built for one row. It is never on a goroutine's stack, which may
// move while a matcher holds on to the text.
type arena struct{ text []byte }

// maxKept is the size past which an arena is not kept for the next row.
const maxKept = 1 << 20

func (a *arena) build(body func([]byte, []value.Value) ([]byte, bool), args []value.Value) value.Value {
	text, ok := body(a.text, args)
	if !ok {
		if cap(text) > cap(a.text) {
			a.text = text[:len(a.text)] // or the next row would have to grow it again
		}
		return value.Value{}
	}
	built := text[len(a.text):]
	a.text = text
	return value.OfText(unsafe.String(unsafe.SliceData(built), len(built)))
}

// arenas holds those that are not in use. One pool serves every program, so that goroutines which
// share a filter take no lock, and a filter that is dropped leaves nothing behind.
var arenas = sync.Pool{New: func() any { return &arena{} }}

func takeArena(needed bool) *arena {
	if !needed {
		return nil
	}
	return arenas.Get().(*arena)
}

func (a *arena) giveBack() {
	if a != nil && cap(a.text) <= maxKept {
		a.text = a.text[:0]
		arenas.Put(a)
	}
}

// outermost returns the function for n, and whether it must be given an arena.
func (b *builder) outermost(n *planner.Node) (compute boxed, buildsText bool) {
	texts := b.texts
	compute = b.boxed(n)
	return compute, b.texts > texts
}

// ask returns the test that puts a question to n's value, and says no where that is NULL.
func (b *builder) ask(n *planner.Node, question func(value.Value) answer) test {
	compute, buildsText := b.outermost(n)
	return func(row unsafe.Pointer) answer {
		scratch := takeArena(buildsText)
		v, ok := compute(row, scratch)
		result := bit(!ok) * unsure
		if !v.IsNull() {
			result = question(v)
		}
		scratch.giveBack()
		return result
	}
}

// generalCondition returns the test for a call being TRUE, or for its being FALSE.
func (b *builder) generalCondition(n *planner.Node, want bool) test {
	return b.ask(n, func(v value.Value) answer { return bit(v.Bool() == want) })
}

// generalNumber returns the function for a call that gives anything but TEXT.
func (b *builder) generalNumber(n *planner.Node) number {
	if x := b.floatCall(n); x != nil {
		return x
	}
	compute, buildsText := b.outermost(n)
	return func(row unsafe.Pointer) (_, _ float64) {
		scratch := takeArena(buildsText)
		v, ok := compute(row, scratch)
		scratch.giveBack()
		return ratioOf(v, ok)
	}
}

// ratioOf returns what a [boxed] has computed as a [number].
func ratioOf(v value.Value, ok bool) (n, d float64) {
	units, scale, isScaled := v.Scaled()
	switch {
	case isScaled:
		return float64(units), tens[(32+scale)&63]
	case v.Type() == value.Double:
		return v.Float(), 1
	case ok && v.IsNull():
		return math.NaN(), 1
	}
	return lost()
}

// floatCall returns the function for a body from DOUBLEs to a DOUBLE, or nil if n has none.
func (b *builder) floatCall(n *planner.Node) number {
	d := builtin.Of(n.Func)
	unary, binary := d.Float != nil && len(n.Args) == 1, d.Floats != nil && len(n.Args) == 2
	if !unary && !binary || slices.ContainsFunc(n.Args, func(arg *planner.Node) bool { return arg.Type != value.Double }) {
		return nil
	}
	b.cost += maxCheap / 2
	b.general++
	first := b.number(n.Args[0])
	if unary {
		body := d.Float
		return func(row unsafe.Pointer) (_, _ float64) {
			x, d := first(row)
			if x != x {
				return x, d
			}
			return body(x), d
		}
	}
	body, second := d.Floats, b.number(n.Args[1])
	return func(row unsafe.Pointer) (_, _ float64) {
		x, b := first(row)
		y, d := second(row)
		if x != x || y != y {
			return math.NaN(), b * d
		}
		return body(x, y), b * d
	}
}

// maxArguments is the most that a call's function keeps in its own frame.
const maxArguments = 4

func (b *builder) boxed(n *planner.Node) boxed {
	d := builtin.Of(n.Func)
	switch {
	case !b.need(!n.CanFail() && d.Fallible == nil):
		return nil
	case n.IsColumn():
		return b.boxedColumn(n)
	case n.IsConstant():
		v := n.Value
		return func(unsafe.Pointer, *arena) (value.Value, bool) { return v, true }
	}
	b.cost += maxCheap
	b.general++
	if d.Lazy != op.Eager || len(n.Args) > maxArguments || len(n.Args) == 0 {
		b.texts++
		code := CompileValue(n, b.fields)
		return func(row unsafe.Pointer, scratch *arena) (value.Value, bool) {
			v, err := code.eval(row, scratch)
			return v, err == nil
		}
	}
	return b.boxedCall(n, d)
}

func (b *builder) boxedColumn(n *planner.Node) boxed {
	f := &b.fields[n.Read]
	b.cost++
	if b.isPlainString(n) {
		at, _ := b.place(n)
		return func(row unsafe.Pointer, _ *arena) (value.Value, bool) {
			if at.holds(row) {
				return value.OfText(*(*string)(at.of(row))), true
			}
			return value.Value{}, at.lacking(row) == no
		}
	}
	b.dynamic(n)
	return func(row unsafe.Pointer, _ *arena) (value.Value, bool) {
		v, err := f.Load(row)
		return v, err == nil
	}
}

// A frame holds a call's arguments.
type frame [maxArguments]value.Value

func (f *frame) first(count int) []value.Value {
	return unsafe.Slice((*value.Value)(lent(unsafe.Pointer(f))), count)
}

func (b *builder) boxedCall(n *planner.Node, d *builtin.Definition) boxed {
	type operand struct {
		at      int
		compute boxed
	}
	var constants frame
	var operands []operand
	for i, arg := range n.Args {
		if arg.IsConstant() && !arg.Value.IsNull() {
			constants[i] = arg.Value
		} else {
			operands = append(operands, operand{i, b.boxed(arg)})
		}
	}
	if d.Append != nil {
		b.texts++
	}
	count, strict, body, build := len(n.Args), !d.SeesNull, d.Values, d.Append

	// Most calls are strict, with one column of strings and some constants.
	if x := n.Args[0]; strict && len(operands) == 1 && b.isPlainString(x) {
		at, _ := b.place(x)
		return func(row unsafe.Pointer, scratch *arena) (value.Value, bool) {
			if !at.holds(row) {
				return value.Value{}, at.lacking(row) == no
			}
			args := constants
			args[0] = value.OfText(*(*string)(at.of(row)))
			if build != nil {
				return scratch.build(build, args.first(count)), true
			}
			return body(args.first(count)), true
		}
	}
	return func(row unsafe.Pointer, scratch *arena) (value.Value, bool) {
		args, anyNull := constants, false
		for _, x := range operands {
			v, ok := x.compute(row, scratch)
			if !ok {
				return value.Value{}, false
			}
			args[uint(x.at)%maxArguments], anyNull = v, anyNull || v.IsNull()
		}
		switch {
		case strict && anyNull:
			return value.Value{}, true
		case build != nil:
			return scratch.build(build, args.first(count)), true
		}
		return body(args.first(count)), true
	}
}

func hasNull(values []value.Value) bool {
	for i := range values {
		if values[i].IsNull() {
			return true
		}
	}
	return false
}
