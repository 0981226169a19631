package kernel

import "encoding/binary"

// A Probe describes a literal by its length and its first 8 bytes.
type Probe struct {
	Want, Mask    uint64
	Length        int
	AtEnd, Longer bool // it ends the text and does not start it; the text may be longer than it
}

// Affix sets dst to the live rows whose text, from starts to ends, fits p. text has at least 8 bytes.
func (l Level) Affix(dst, live []uint64, text []byte, starts, ends []int32, p Probe) {
	from, back, spare := starts, 0, uint(0)
	if p.AtEnd {
		from, back = ends, p.Length
	}
	if p.Longer {
		spare = 1<<31 - 1
	}
	last := len(text) - 8
	test(dst, live, 0, len(starts), func(lo, hi int) uint64 {
		starts, ends, from := starts[lo:hi], ends[lo:hi], from[lo:hi]
		return pack(len(starts), func(i int) bool {
			at := max(int(from[i])-back, 0)
			safe := min(at, last) // near the end, load from further back and shift
			head := binary.LittleEndian.Uint64(text[safe:]) >> (uint(at-safe) * 8 & 63)
			return Bit(uint(int(ends[i]-starts[i])-p.Length) <= spare)&Bit(head&p.Mask == p.Want) != 0
		})
	})
}
