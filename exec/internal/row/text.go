package row

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/texttest"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/textvec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the tests on text.

// isString reports whether x is a column that a row holds as a Go string, or is likely to.
func (b *builder) isString(x *planner.Node) bool {
	if !x.IsColumn() || bits.UintSize != 64 {
		return false
	}
	f := &b.fields[x.Read]
	return f.kind == goString || f.kind == dynamic && f.Type == value.Text && !f.List
}

// isPlainString reports whether x is a string at a fixed place in the row.
func (b *builder) isPlainString(x *planner.Node) bool {
	return b.isString(x) && b.fields[x.Read].kind == goString && b.fields[x.Read].pointers == nil
}

// onText returns the test that asks a question of x. The question must not store its text anywhere.
func (b *builder) onText(x *planner.Node, flip answer, holds func(text string) bool) test {
	if cut := b.paths.cuts[codeOf(x)]; cut != nil && b.need(!x.CanFail()) {
		before := *b
		part := cut(b, x.Args[1:])
		if !b.declined(before) {
			b.cost += maxCheap / 2
			return b.onText(x.Args[0], flip, func(text string) bool { return holds(part(text)) })
		}
	}
	if !b.isString(x) {
		before := *b
		compute := b.text(x)
		if b.declined(before) {
			return b.ask(x, func(v value.Value) answer { return bit(holds(v.Text())) ^ flip })
		}
		return withRoom(b.rooms > before.rooms, func(row unsafe.Pointer, r *room) answer {
			s, status := compute(row, r)
			if status != yes {
				return status
			}
			return bit(holds(s)) ^ flip
		})
	}
	at, f := b.place(x)
	return f.reach(no, func(row unsafe.Pointer) answer {
		if at.holds(row) {
			return bit(holds(*(*string)(at.of(row)))) ^ flip
		}
		return at.lacking(row)
	})
}

func (b *builder) textWithin(x *planner.Node, r planner.Range, flip answer) test {
	low, high := r.Low.Text(), r.High.Text()
	if low == high && !r.OpenLow && !r.OpenHigh && isShort(low) && b.isString(x) {
		at, f := b.place(x)
		want := newShort(low)
		return f.reach(no, func(row unsafe.Pointer) answer {
			if at.holds(row) {
				text := *(*string)(at.of(row))
				return bit(len(text) == want.size)&bit(want.wordAt(want.candidate(text)) == want.word) ^ flip
			}
			return at.lacking(row)
		})
	}
	b.cost += 2
	if low == high && !r.OpenLow && !r.OpenHigh && isShort(low) {
		want := newShort(low)
		return b.onText(x, flip, func(text string) bool {
			return bit(len(text) == want.size)&bit(want.wordAt(want.candidate(text)) == want.word) == yes
		})
	}
	if low == high && !r.OpenLow && !r.OpenHigh && value.Compare(r.Low, r.High) == 0 {
		return b.onText(x, flip, func(text string) bool { return text == low })
	}
	pastLow, beforeHigh, hasHigh := int(bit(r.OpenLow)), int(bit(r.OpenHigh)), !r.High.IsNull()
	return b.onText(x, flip, func(text string) bool {
		inside := bit(order(text, low) >= pastLow)
		if hasHigh {
			inside &= bit(order(high, text) >= beforeHigh)
		}
		return inside == yes
	})
}

// order is strings.Compare, but most texts differ in their first bytes, and those need no branch.
func order(s, t string) int {
	if s != "" && t != "" && s[0] != t[0] {
		return 2*int(bit(s[0] > t[0])) - 1
	}
	return strings.Compare(s, t)
}

func (b *builder) textMember(x *planner.Node, list []*planner.Node, flip answer) test {
	const few = 4
	var shorts []short
	for i := 0; i < len(list) && len(list) <= few && isShort(list[i].Value.Text()); i++ {
		shorts = append(shorts, newShort(list[i].Value.Text()))
	}
	if len(shorts) == len(list) && b.isString(x) {
		b.cost += len(shorts) / 2
		at, f := b.place(x)
		return f.reach(no, func(row unsafe.Pointer) (found answer) {
			if !at.holds(row) {
				return at.lacking(row)
			}
			text := *(*string)(at.of(row))
			for _, want := range shorts {
				found |= bit(len(text) == want.size) & bit(want.wordAt(want.candidate(text)) == want.word)
			}
			return found ^ flip
		})
	}
	members := make([]string, len(list))
	for i, n := range list {
		members[i] = n.Value.Text()
	}
	b.cost += maxCheap
	return b.onText(x, flip, textvec.NewSet(members).Has)
}

// A short is a text of one to eight bytes, which can be compared without a branch on the row.
type short struct {
	bytes unsafe.Pointer
	size  int
	word  uint64
}

func isShort(text string) bool { return 0 < len(text) && len(text) <= 8 }

func newShort(text string) short {
	s := short{bytes: unsafe.Pointer(unsafe.StringData(text)), size: len(text)}
	s.word = s.wordAt(s.bytes)
	return s
}

// candidate returns the bytes of a text as long as s, and otherwise those of s, so that none past a text is read.
func (s short) candidate(text string) unsafe.Pointer {
	return [2]unsafe.Pointer{s.bytes, unsafe.Pointer(unsafe.StringData(text))}[bit(len(text) == s.size)&1]
}

// wordAt returns a number that holds each of so many bytes as s has.
func (s short) wordAt(p unsafe.Pointer) uint64 {
	if s.size < 4 {
		return uint64(*(*byte)(p))<<16 | uint64(*(*byte)(unsafe.Add(p, s.size>>1)))<<8 |
			uint64(*(*byte)(unsafe.Add(p, s.size-1)))
	}
	head, tail := (*[4]byte)(p), (*[4]byte)(unsafe.Add(p, s.size-4))
	return uint64(binary.LittleEndian.Uint32(head[:]))<<32 | uint64(binary.LittleEndian.Uint32(tail[:]))
}

// pattern returns the test for a condition that comes down to one pattern.
func (b *builder) pattern(t texttest.Test, want bool) test {
	flip := bit(want == t.Negated)
	parts, exact, _ := t.Pattern.Literals()
	if exact && len(parts) == 2 && b.isString(t.Subject) && (parts[0] == "" || parts[1] == "") {
		if affix := parts[0] + parts[1]; isShort(affix) && utf8.ValidString(affix) {
			return b.shortAffix(t.Subject, newShort(affix), int(bit(parts[0] == "")), flip)
		}
	}
	if exact && len(parts) <= 2 {
		b.cost += 3
	} else {
		b.cost += maxCheap + 1
	}
	if !b.isString(t.Subject) {
		if !exact { // package regexp keeps its text on the heap while it works
			return b.ask(t.Subject, func(v value.Value) answer { return bit(t.Pattern.Matches(v.Text())) ^ flip })
		}
		return b.onText(t.Subject, flip, t.Pattern.Matches)
	}
	at, f := b.place(t.Subject)
	p := t.Pattern
	return f.reach(no, func(row unsafe.Pointer) answer {
		if at.holds(row) {
			return bit(p.Matches(*(*string)(at.of(row)))) ^ flip
		}
		return at.lacking(row)
	})
}

// shortAffix returns the test that x starts with a short text, or ends with it if atEnd is 1.
func (b *builder) shortAffix(x *planner.Node, sought short, atEnd int, flip answer) test {
	b.cost++
	at, f := b.place(x)
	return f.reach(no, func(row unsafe.Pointer) answer {
		if !at.holds(row) {
			return at.lacking(row)
		}
		text := *(*string)(at.of(row))
		if len(text) < sought.size {
			return flip
		}
		start := unsafe.Add(unsafe.Pointer(unsafe.StringData(text)), (len(text)-sought.size)*atEnd)
		return bit(sought.wordAt(start) == sought.word) ^ flip
	})
}

// compareTexts returns the test that x stands to y in one of the given ways.
func (b *builder) compareTexts(x, y *planner.Node, holds op.Outcomes) test {
	rooms := b.rooms
	left, right := b.text(x), b.text(y)
	onlyEquality := holds.Has(op.Below) == holds.Has(op.Above)
	return withRoom(b.rooms > rooms, func(row unsafe.Pointer, r *room) answer {
		s, first := left(row, r)
		t, second := right(row, r)
		outcome := 2 * bit(onlyEquality && len(s) != len(t))
		if outcome == 0 {
			outcome = answer(order(s, t) + 1)
		}
		return answer(holds)>>(outcome&3)&first&second&yes | (first|second)&unsure
	})
}
