package machine

import (
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// textFunction has fast paths for spans of ASCII, where a character is a byte.
func (m *Machine) textFunction(op string, out *slot, args []*slot) bool {
	c, x := calc{m, m.strict(out, args...)}, args[0]
	switch {
	case x.has(vec.Spans) && (op == "LENGTH" || c.isASCII(x)):
	case x.isText() && (op == "LENGTH" || op == "CHAR_LENGTH"):
		lengths := kernel.As[int64](m.buffer(8))
		for i := range kernel.Rows(c.rows) {
			if lengths[i] = int64(len(x.Text(i))); op == "CHAR_LENGTH" {
				lengths[i] = int64(utf8.RuneCountInString(x.Text(i)))
			}
		}
		return m.setExact(out, whole(ints{Lanes: kernel.LanesOf(lengths)}))
	default:
		return false
	}
	switch op {
	case "LOWER":
		m.flipCase(out, x, 'A')
	case "UPPER":
		m.flipCase(out, x, 'a')
	case "LENGTH", "CHAR_LENGTH":
		return m.setExact(out, whole(c.lengths(x)))
	default:
		return m.cut(op, out, x, args[1:])
	}
	return true
}

// stretch returns the bytes that Ascending spans lie in, and where they start.
func (s *slot) stretch() (text []byte, base int) {
	return s.Bytes[s.Starts[0]:s.Ends[len(s.Starts)-1]], int(s.Starts[0])
}

const ones, highs = 0x0101010101010101, 0x8080808080808080

// isASCII looks at the whole stretch of x, if enough rows are live to pay for that.
func (c calc) isASCII(x *slot) bool {
	if !x.Ascending {
		return false
	}
	text, _ := x.stretch()
	if kernel.Count(c.rows)*bytesPerMatch/2 < len(text) {
		return false
	}
	var all uint64
	for ; len(text) >= 32; text = text[32:] {
		load := binary.LittleEndian.Uint64
		all |= load(text) | load(text[8:]) | load(text[16:]) | load(text[24:])
	}
	for _, b := range text {
		all |= uint64(b)
	}
	return all&highs == 0
}

// flipCase changes the case of the 26 letters from first on.
func (m *Machine) flipCase(out, x *slot, first uint64) {
	text, base := x.stretch()
	out.Form, out.Ascending, out.Bytes = vec.Spans, true, m.textRoom(len(text) + 8)[:len(text)]
	copy(out.Bytes, text)
	for rest := out.Bytes[:len(text)+7]; len(rest) >= 8; rest = rest[8:] {
		w := binary.LittleEndian.Uint64(rest) &^ highs
		letters := (w + (128-first)*ones) &^ (w + (128-first-26)*ones) & highs
		binary.LittleEndian.PutUint64(rest, w^letters>>2)
	}
	starts, ends := m.spansOf(out)
	for i := range starts {
		starts[i], ends[i] = x.Starts[i]-int32(base), x.Ends[i]-int32(base)
	}
}

// textRoom returns bytes that last until the code that is running ends: later results may point into them.
func (m *Machine) textRoom(n int) []byte {
	if cap(m.text)-len(m.text) < n {
		m.text = slices.Grow([]byte(nil), 2*cap(m.text)+n) // what is in use keeps the old room
	}
	m.text = m.text[:len(m.text)+n]
	return m.text[len(m.text)-n:]
}

func (m *Machine) spansOf(s *slot) (starts, ends []int32) {
	if s.spans == nil {
		s.spans = make([]int32, 2*m.size)
	}
	s.Starts, s.Ends = s.spans[:m.n], s.spans[m.size:][:m.n]
	return s.Starts, s.Ends
}

// cut computes LEFT, RIGHT or SUBSTRING for positive constants.
func (m *Machine) cut(op string, out, x *slot, args []*slot) bool {
	numbers := [2]int{math.MaxInt32, math.MaxInt32}
	for i, arg := range args {
		e := arg.exact()
		if arg.kind != constant || e.isLost() || e.scale != 0 || !e.den.isOne() || e.num.lo < 1 || e.num.lo > math.MaxInt32 {
			return false
		}
		numbers[i] = int(e.num.lo)
	}
	skip, length := 0, numbers[0]
	if op == "SUBSTRING" {
		skip, length = numbers[0]-1, numbers[1]
	}
	out.Form, out.Ascending, out.Bytes = vec.Spans, true, x.Bytes
	starts, ends := m.spansOf(out)
	for i := range starts {
		start, end := int(x.Starts[i]), int(x.Ends[i])
		if start += min(skip, end-start); op == "RIGHT" {
			start = max(start, end-length)
		}
		starts[i], ends[i] = int32(start), int32(start+min(length, end-start))
	}
	return true
}
