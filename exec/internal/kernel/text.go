package kernel

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Find sets a bit of dst for each byte of text at which needle may start, and clears the rest.
// It looks at four bytes spread over the needle, so it is certain of a needle that has no more.
func (l Level) Find(dst []uint64, text []byte, needle string) {
	starts := min(max(len(text)-len(needle)+1, 0), len(text))
	clear(dst[starts/64 : Words(len(text))])
	dst = SetAll(dst, starts)
	var at [4]int
	var want, offsets int64
	for i := range at {
		at[i] = i * min(len(needle)-1, math.MaxUint16) / 3
		want |= int64(needle[at[i]]) << (8 * i)
		offsets |= int64(at[i]) << (16 * i)
	}
	from := l.vector(find, bytesOf(dst, starts), Lanes{text[:starts], 1}, nil, dst, want, offsets)
	test(dst, dst, from, starts, func(from, to int) uint64 {
		return pack(to-from, func(i int) bool {
			t := text[from+i:]
			return t[0]^needle[0]|(t[at[1]]^needle[at[1]])|(t[at[2]]^needle[at[2]])|(t[at[3]]^needle[at[3]]) == 0
		})
	})
}

// Probe sets dst to the live rows where text has piece, of one to four bytes, at offsets[i]+shift.
// The text has at least four bytes. For a row whose piece would lie outside it, the answer means nothing.
func (l Level) Probe(dst, live []uint64, text []byte, offsets []int32, shift int32, piece string) {
	var padded [4]byte
	copy(padded[:], piece)
	want, mask := binary.LittleEndian.Uint32(padded[:]), uint32(1<<(8*len(piece))-1)
	last := uint32(min(len(text[4:]), 1<<31-1))
	from := l.vector(probe, bytesOf(dst, len(offsets)), LanesOf(offsets), text, live,
		int64(want)|int64(mask)<<32, int64(uint32(shift))|int64(last)<<32)
	test(dst, live, from, len(offsets), func(from, to int) uint64 {
		offsets := offsets[from:to]
		return pack(len(offsets), func(i int) bool {
			at := uint32(offsets[i] + shift)
			safe := min(at, last) // near the end, load from further back and shift
			return binary.LittleEndian.Uint32(text[safe:])>>((at-safe)*8&31)&mask == want
		})
	})
}

// MaxSeek is the furthest that Seek moves.
const MaxSeek = 56

// Seek moves each position forward to the next bit of found, or by MaxSeek if that is nearer.
// A position in found's last word, or past it, counts as the one before that word.
func (l Level) Seek(positions []int32, live, found []uint64) {
	x, last := LanesOf(positions), uint32(min(64*len(found[2:])+63, 1<<31-1))
	for i := l.vector(seek, x.Bytes, x, LanesOf(found).Bytes, live, int64(last), 0); i < len(positions); i++ {
		at := min(uint32(positions[i]), last)
		ahead := found[at>>6]>>(at&63) | found[at>>6+1]<<1<<(^at&63)
		positions[i] = int32(at) + int32(bits.TrailingZeros64(ahead|1<<MaxSeek))
	}
}
