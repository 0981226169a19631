package machine

import (
	"math"
	"math/bits"
	"strings"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

func (c calc) orderText(equal bool, dst []uint64, a, b *slot) {
	switch {
	case equal && a.isText() && b.kind == constant:
		c.affix(dst, a, b.konst.Text(), wholly)
	case equal:
		c.keep(dst, func(i int) bool { return a.text(i) == b.text(i) })
	default:
		c.keep(dst, func(i int) bool { return a.text(i) > b.text(i) })
	}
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
	if x.Form == vec.Spans && len(x.Bytes) >= 4 && literal != "" {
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
	c.keep(dst, func(i int) bool { return at.holds(x.Text(i), literal) })
}

// lengths returns the bytes in each row of Spans.
func (c calc) lengths(x *slot) ints {
	lengths := c.buffer(4)
	c.level.Compute(kernel.Sub, lengths, c.rows, kernel.LanesOf(x.Ends), kernel.LanesOf(x.Starts))
	return ints{Lanes: lengths}
}

const (
	maxNeedle = 16 // bytes that are searched for across a buffer; the rest is checked row by row

	// Searching a whole buffer costs about as much as matching one row in so many of its bytes.
	bytesPerMatch = 512
	// And a kernel gets through so many rows in the time that a loop takes over one.
	rowsPerProbe = 12
)

// A pattern is what Function.Pattern says of a LIKE.
type pattern struct {
	parts []string
	exact bool
}

// like narrows the rows by each literal part of the pattern. That settles them if the only
// wildcard is %; otherwise the pattern's definition has the last word on what is left.
func (m *Machine) like(in *instruction, out, x *slot) bool {
	if !x.isText() {
		return false
	}
	n, parts, settled := in.node, in.pattern.parts, in.pattern.exact
	c := calc{m, m.mask()}
	copy(c.rows, m.strict(out, x))
	if out.kind = truth; len(parts) == 1 {
		c.affix(out.bits, x, parts[0], wholly)
		return true
	}
	prefix, middle, suffix := parts[0], parts[1:len(parts)-1], parts[len(parts)-1]
	for at, literal := range [...]string{atStart: prefix, atEnd: suffix} {
		if literal != "" {
			c.affix(out.bits, x, literal, anchor(at))
			copy(c.rows, out.bits)
		}
	}
	if len(middle) > 0 || prefix != "" && suffix != "" {
		settled = c.search(x, len(prefix), middle, len(suffix)) && settled
	}
	if settled {
		copy(out.bits, c.rows)
		return true
	}
	args := m.arguments(n)
	c.keep(out.bits, func(i int) bool {
		args[0] = value.OfText(x.Text(i))
		v, _ := n.Func.Call(args) // only a caller's function fails
		return v.Bool()
	})
	return true
}

// search drops from c.rows the texts that lack the needles, in order, between a prefix and a
// suffix of the given lengths. It reports whether all the rows that it keeps have them.
func (c calc) search(x *slot, prefix int, needles []string, suffix int) bool {
	if x.Form != vec.Spans || !x.Ascending || len(needles) == 0 {
		return false
	}
	starts, ends := x.Starts, x.Ends[:len(x.Starts)]
	text, base := x.stretch()
	if need := kernel.Words(len(text)+prefix) + 3; len(c.found) < need {
		c.found = make([]uint64, need+need/4)
	}
	next := kernel.As[int32](c.buffer(4)) // for each row, where its next needle may start
	c.level.Affine(kernel.LanesOf(next), c.rows, kernel.LanesOf(starts), 1, int64(prefix-base))
	exact := true
	for _, needle := range needles {
		if needle == "" {
			continue
		}
		if kernel.Count(c.rows)*bytesPerMatch <= len(text) {
			return false
		}
		exact = exact && len(needle) <= maxNeedle
		found := c.found
		c.level.Find(found, text, needle[:min(len(needle), maxNeedle)])
		room := base + suffix + len(needle)
		if kernel.Count(c.rows)*rowsPerProbe > c.n { // one step for all rows settles the short ones
			c.level.Seek(next, c.rows, found)
			lasts, past := c.buffer(4), c.mask()
			c.level.Affine(lasts, c.rows, kernel.LanesOf(ends), 1, int64(-room))
			c.level.Compare(kernel.Greater, past, c.rows, kernel.LanesOf(next), lasts)
			c.andNot(c.rows, c.rows, past)
			c.used, c.masksOut = c.used-1, c.masksOut-1
		}
		for w, rows := range c.rows {
			var kept uint64
			for ; rows != 0; rows &= rows - 1 {
				i := w*64 + bits.TrailingZeros64(rows)
				at, last := int(next[i]), int(ends[i])-room
				for {
					ahead := bits.TrailingZeros64(found[at>>6]>>(at&63) | found[at>>6+1]<<1<<(^at&63))
					if at += ahead; kernel.Bit(ahead == 64)&kernel.Bit(at <= last) == 0 {
						break
					}
				}
				next[i] = int32(at + len(needle))
				kept |= kernel.Bit(at <= last) << (i & 63)
			}
			c.rows[w] = kept
		}
	}
	return exact
}
