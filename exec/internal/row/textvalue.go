package row

import (
	"math"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/internal/textvec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the functions of text, which pass plain strings. What they build is on the stack
// of the test that asked for it, and a row that needs more room than that is left to the stack code.

// A text computes a row's TEXT. Its status is yes, or no for NULL, or unsure.
type text func(row unsafe.Pointer, r *room) (s string, status answer)

// A room holds the text that is built for one test of one row.
type room struct {
	used  int
	bytes [248]byte
}

// take returns n more bytes, or nil if there are not so many.
func (r *room) take(n int) []byte {
	if n > len(r.bytes)-r.used {
		return nil
	}
	r.used += n
	return r.bytes[r.used-n : r.used : r.used]
}

// withRoom returns the test that runs t, which is given a room only if it needs one.
//
//go:noinline
func withRoom(isNeeded bool, t func(unsafe.Pointer, *room) answer) test {
	if !isNeeded {
		return func(row unsafe.Pointer) answer { return t(row, nil) }
	}
	return func(row unsafe.Pointer) answer {
		var r room
		return t(row, (*room)(lent(unsafe.Pointer(&r))))
	}
}

// text returns the function for n, and fails if any call in it has no fast path.
func (b *builder) text(n *planner.Node) text {
	path := b.paths.texts[codeOf(n)]
	if b.paths.cuts[codeOf(n)] != nil {
		path = (*builder).cutText
	}
	if !b.need(n.Type == value.Text && (path != nil || n.IsConstant() || b.isString(n))) {
		return nil
	}
	switch {
	case n.IsConstant():
		s, status := n.Value.Text(), bit(!n.Value.IsNull())
		return func(unsafe.Pointer, *room) (string, answer) { return s, status }
	case n.IsColumn():
		return b.textColumn(n)
	}
	b.cost += maxCheap / 2
	return path(b, n)
}

func (b *builder) textColumn(n *planner.Node) text {
	b.cost++
	if f := b.dynamic(n); f != nil {
		return func(row unsafe.Pointer, _ *room) (string, answer) {
			x := f.find(row)
			if s, isString := x.(string); isString {
				return s, yes
			}
			return f.asText(x)
		}
	}
	at, f := b.place(n)
	pointers := f.pointers
	return func(row unsafe.Pointer, _ *room) (string, answer) {
		for _, offset := range pointers {
			row = *(*unsafe.Pointer)(unsafe.Add(row, offset))
			if row == nil {
				return "", no
			}
		}
		if at.holds(row) {
			return *(*string)(at.of(row)), yes
		}
		return "", at.lacking(row)
	}
}

// measure is the path for a count that depends on one text or two.
func measure(count func(s, t string) int) func(*builder, *planner.Node) number {
	return func(b *builder, n *planner.Node) number {
		rooms := b.rooms
		first, second := b.text(n.Args[0]), text(nil)
		if len(n.Args) > 1 && b.need(len(n.Args) == 2) {
			second = b.text(n.Args[1])
		}
		compute := func(row unsafe.Pointer, r *room) (_, _ float64) {
			s, status := first(row, r)
			t, other := "", yes
			if second != nil {
				t, other = second(row, r)
			}
			switch {
			case status&other == yes:
				return float64(count(s, t)), 1
			case (status|other)&unsure != 0:
				return lost()
			}
			return math.NaN(), 1
		}
		if b.rooms == rooms {
			return func(row unsafe.Pointer) (_, _ float64) { return compute(row, nil) }
		}
		return func(row unsafe.Pointer) (_, _ float64) {
			var r room
			return compute(row, (*room)(lent(unsafe.Pointer(&r))))
		}
	}
}

// A cut returns the function that takes a part of a text, given a call's other arguments. Those
// must be constants and not NULL, so the part is NULL only where the text is.
type cut func(b *builder, rest []*planner.Node) func(string) string

// cutText is the path for every cut.
func (b *builder) cutText(n *planner.Node) text {
	whole, part := b.text(n.Args[0]), b.paths.cuts[codeOf(n)](b, n.Args[1:])
	return func(row unsafe.Pointer, r *room) (string, answer) {
		s, status := whole(row, r)
		return part(s), status
	}
}

func (b *builder) constantCount(n *planner.Node) int {
	count, _, ok := n.Value.Scaled()
	b.need(ok && n.Value.Type() == value.Bigint)
	return int(max(-math.MaxInt, min(count, math.MaxInt)))
}

func (b *builder) constantText(n *planner.Node) string {
	b.need(n.Value.Type() == value.Text)
	return n.Value.Text()
}

func leftCut(b *builder, rest []*planner.Node) func(string) string {
	n := b.constantCount(rest[0])
	return func(s string) string { return textvec.Left(s, n) }
}

func rightCut(b *builder, rest []*planner.Node) func(string) string {
	n := b.constantCount(rest[0])
	return func(s string) string { return textvec.Right(s, n) }
}

func substringCut(b *builder, rest []*planner.Node) func(string) string {
	position := b.constantCount(rest[0])
	if len(rest) == 1 {
		return func(s string) string { return textvec.From(s, position) }
	}
	n := b.constantCount(rest[1])
	return func(s string) string { return textvec.Substring(s, position, n) }
}

func delimitedCut(b *builder, rest []*planner.Node) func(string) string {
	delimiter, n := b.constantText(rest[0]), b.constantCount(rest[1])
	return func(s string) string { return textvec.Delimited(s, delimiter, n) }
}

func trimCut(leading, trailing bool) cut {
	return func(b *builder, rest []*planner.Node) func(string) string {
		padding := " "
		if len(rest) > 0 {
			padding = b.constantText(rest[0])
		}
		return func(s string) string {
			from, to := textvec.Trim(s, padding, leading, trailing)
			return s[from:to]
		}
	}
}

// building returns the function that fills so many bytes as its operand has, or is unsure.
func (b *builder) building(x *planner.Node, fill func(to []byte, s string) bool) text {
	b.rooms++
	operand := b.text(x)
	return func(row unsafe.Pointer, r *room) (string, answer) {
		s, status := operand(row, r)
		to := r.take(len(s))
		if to == nil || !fill(to, s) {
			return "", unsure
		}
		return textvec.Share(to), status
	}
}

func changingCase(c textvec.Case) func(*builder, *planner.Node) text {
	return func(b *builder, n *planner.Node) text {
		return b.building(n.Args[0], func(to []byte, s string) bool { return c.Fill(to, s) == len(s) })
	}
}

func (b *builder) reverse(n *planner.Node) text {
	return b.building(n.Args[0], func(to []byte, s string) bool {
		textvec.Reverse(to, s)
		return true
	})
}

func (b *builder) concat(n *planner.Node) text {
	const most = 6
	if !b.need(len(n.Args) <= most) {
		return nil
	}
	b.rooms++
	operands := make([]text, len(n.Args))
	for i, arg := range n.Args {
		operands[i] = b.text(arg)
	}
	return func(row unsafe.Pointer, r *room) (string, answer) {
		var parts [most]string
		size, all, some := 0, yes, no
		for i, operand := range operands {
			s, status := operand(row, r)
			parts[i], size, all, some = s, size+len(s), all&status, some|status
		}
		to := r.take(size)
		if to == nil || some&unsure != 0 {
			return "", unsure
		}
		end := 0
		for _, s := range parts[:len(operands)] {
			end += copy(to[end:], s)
		}
		return textvec.Share(to), all
	}
}

func (b *builder) replace(n *planner.Node) text {
	b.rooms++
	operand, old, with := b.text(n.Args[0]), b.constantText(n.Args[1]), b.constantText(n.Args[2])
	if old == "" {
		return operand
	}
	return func(row unsafe.Pointer, r *room) (string, answer) {
		s, status := operand(row, r)
		size := len(s)
		if len(with) > len(old) {
			size += min(strings.Count(s, old), len(r.bytes)) * min(len(with)-len(old), len(r.bytes))
		}
		free := r.bytes[r.used:r.used]
		if size > cap(free) {
			return "", unsure
		}
		built := textvec.AppendReplaced(free, s, old, with)
		r.used += len(built)
		return textvec.Share(built), status
	}
}
