package machine

import (
	"math"
	"strings"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// orderText sets dst to the rows where a = b, or where a > b.
func (c calc) orderText(equal bool, dst []uint64, a, b *slot) {
	switch {
	case equal && a.isText() && b.kind == constant:
		c.affix(dst, a, b.konst.Text(), wholly)
		return
	case equal:
		c.keep(dst, func(i int) bool { return a.text(i) == b.text(i) })
		return
	}
	greater := c.mask()
	if x, y := a.heads(), b.heads(); x.lost || y.lost || x.isFixed() && y.isFixed() {
		clear(greater)
	} else {
		ties := c.mask()
		c.test(kernel.Greater, greater, x, y)
		c.test(kernel.Equal, ties, x, y)
		c.rows = ties
	}
	c.keep(dst, func(i int) bool { return a.text(i) > b.text(i) })
	c.or(dst, dst, greater)
}

// heads returns the vec.Head of each text, which is lost unless it is at hand.
func (s *slot) heads() ints {
	if s.kind == constant {
		return fixed(vec.Head(s.konst.Text()))
	}
	return ints{Lanes: kernel.LanesOf(s.Heads), lost: !s.has(vec.Spans) || s.Heads == nil}
}

// An anchor is where in a text a literal must stand.
type anchor uint8

const (
	wholly anchor = iota
	atStart
	atEnd
)

func (a anchor) holds(text, literal string) bool {
	switch a {
	case atStart:
		return strings.HasPrefix(text, literal)
	case atEnd:
		return strings.HasSuffix(text, literal)
	}
	return text == literal
}

// affix sets dst to the rows of x that have literal at the anchor.
func (c calc) affix(dst []uint64, x *slot, literal string, at anchor) {
	switch {
	case x.Form != vec.Spans || literal == "":
	case x.Heads != nil:
		ends, lo := x.Heads, vec.Head(literal)
		if at == atEnd {
			ends, lo = x.Tails, vec.Tail(literal)
		}
		c.level.Within(dst, c.rows, kernel.LanesOf(ends), lo, lo|int64(uint64(1)<<(64-8*min(len(literal), 8))-1))
		if at != wholly && len(literal) <= 8 && strings.IndexByte(literal, 0) < 0 { // which padding could pass for
			return
		}
		c.rows = c.mask()
		if copy(c.rows, dst); at == wholly {
			c.level.Within(c.rows, c.rows, kernel.LanesOf(x.Tails), vec.Tail(literal), vec.Tail(literal))
			c.between(c.rows, c.lengths(x), int64(len(literal)), int64(len(literal)))
			if c.used--; len(literal) <= 16 {
				copy(dst, c.rows)
				return
			}
		}
	case len(x.Bytes) >= 4:
		// The length and four bytes rule out most rows.
		offsets, shift, longest := x.Starts, 0, int64(math.MaxInt32)
		switch at {
		case wholly:
			longest = int64(len(literal))
		case atEnd:
			offsets, shift = x.Ends, -len(literal)
		}
		c.between(dst, c.lengths(x), int64(len(literal)), longest)
		c.used--
		for i := 0; i < len(literal); i += 4 {
			if i > 0 && kernel.Count(dst)*rowsPerProbe < c.n {
				c.rows = c.mask()
				copy(c.rows, dst)
				break
			}
			if c.level.Probe(dst, dst, x.Bytes, offsets, int32(shift+i), literal[i:min(i+4, len(literal))]); i+4 >= len(literal) {
				return
			}
		}
	}
	c.warm(x)
	c.keep(dst, func(i int) bool { return at.holds(x.Text(i), literal) })
}

// warm brings the text of a few scattered rows into the cache. Their misses overlap in a loop
// with no branch, as they would not while each row is tested.
func (c calc) warm(x *slot) {
	if x.Form != vec.Spans || len(x.Bytes) == 0 || 4*kernel.Count(c.rows) > c.n {
		return
	}
	rows := kernel.AppendRows(kernel.As[int32](c.buffer(4))[:0], c.rows)
	c.used--
	vec.Pick(rows, x.Starts, rows)
	var sum byte
	for _, start := range rows {
		sum += x.Bytes[min(int(start), len(x.Bytes)-1)]
	}
	c.touched = sum
}

// lengths returns the bytes in each row of Spans.
func (c calc) lengths(x *slot) ints {
	lengths := c.buffer(4)
	c.level.Compute(kernel.Sub, lengths, c.rows, kernel.LanesOf(x.Ends), kernel.LanesOf(x.Starts))
	return ints{Lanes: lengths}
}
