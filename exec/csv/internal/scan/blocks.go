package scan

import (
	"encoding/binary"
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// This file finds cells by counting quotes, 64 bytes at a time.

//go:generate go run -C ../../../internal/kernel/gen ./csv/scan -pkg scan -out ../../../csv/internal/scan/blocks_amd64.s -stubs ../../../csv/internal/scan/blocks_amd64.go

// Padding is the spare capacity that text must have for the kernels, which overwrite it.
const Padding = 64

// A tally is what a kernel counts. The assembly knows its layout.
type tally struct {
	ends, records, lines int
	high, escapes        uint64 // not zero if there is a byte past ASCII, or a doubled quote
	irregular            uint64 // not zero if a quote touches an ordinary byte outside quotes
}

// Scan adds the cells of text[from:], where a line starts, to ix.
func (x Syntax) Scan(level kernel.Level, ix *Index, text []byte, from int) {
	if !x.Count(level, ix, text, from) {
		x.Walk(ix, text, from)
	}
}

// Count is Scan by counting quotes. If that could misread the text, it adds nothing and returns false.
func (x Syntax) Count(level kernel.Level, ix *Index, text []byte, from int) bool {
	whole := text[from : from+(len(text)-from+63)&^63]
	for i := len(text) - from; i < len(whole); i++ {
		whole[i] = x.Delimiter
	}
	n := len(ix.Ends)
	if need := n + len(whole) + Padding; cap(ix.Ends) < need {
		ix.Ends = append(make([]int32, 0, need+need/8), ix.Ends...) // unlike Grow, make leaves the pages untouched
	}
	ends := ix.Ends
	var t tally
	blocks(level, &t, ends[n:cap(ends)], whole, from, x.Delimiter)
	if t.irregular != 0 {
		return false
	}
	ends = ends[:n+t.ends]
	for len(ends) > n && int(ends[len(ends)-1]) >= len(text) {
		ends = ends[:len(ends)-1]
	}
	ix.Ends = ends
	ix.Records += t.records
	ix.Lines += t.lines
	ix.NonASCII = ix.NonASCII || t.high != 0
	ix.Escapes = ix.Escapes || t.escapes != 0
	return true
}

// blocksGo writes to ends the offset, plus base, of each cell's end in text, which is whole
// blocks of 64 bytes. Each mask has a bit for each byte, and x<<1|lastX marks the bytes after x's.
func blocksGo(t *tally, ends []int32, text []byte, base int, delimiter byte) {
	var open, lastQuote, lastOther, lastCR uint64
	lastEOL := uint64(1)
	for ; len(text) >= 64; text, base = text[64:], base+64 {
		quote, delim, lf, cr, high := classify((*[64]byte)(text), delimiter)
		inside := quote
		for shift := 1; shift < 64; shift *= 2 {
			inside ^= inside << shift
		}
		inside ^= open
		eol := lf | cr
		other := ^(quote | delim | eol | inside)
		afterQuote := quote<<1 | lastQuote
		t.irregular = (other<<1|lastOther)&quote | afterQuote&other
		if t.irregular != 0 {
			return
		}
		t.high |= high
		t.escapes |= afterQuote & quote & inside
		t.lines += bits.OnesCount64(cr | lf&^(cr<<1|lastCR))
		records := eol &^ (eol<<1 | lastEOL) &^ inside
		t.records += bits.OnesCount64(records)
		n := t.ends
		for m := records | delim&^inside; m != 0; m &= m - 1 {
			ends[n] = int32(base + bits.TrailingZeros64(m))
			n++
		}
		t.ends = n
		open, lastQuote, lastOther, lastCR, lastEOL = -(inside >> 63), quote>>63, other>>63, cr>>63, eol>>63
	}
}

const ones = 0x0101010101010101

func classify(block *[64]byte, delimiter byte) (quote, delim, lf, cr, high uint64) {
	for i := 56; i >= 0; i -= 8 {
		w := binary.LittleEndian.Uint64(block[i:])
		high |= w & (ones * 0x80)
		delim = delim<<8 | equal(w, delimiter)
		quote, lf, cr = quote<<8, lf<<8, cr<<8
		if (w-ones*('"'+1))&^w&(ones*0x80) != 0 { // some byte is at most a quote
			quote |= equal(w, '"')
			lf |= equal(w, '\n')
			cr |= equal(w, '\r')
		}
	}
	return quote, delim, lf, cr, high
}

// equal returns a bit for each of w's bytes that is b.
func equal(w uint64, b byte) uint64 {
	w ^= ones * uint64(b)
	zero := ^(w&(ones*0x7f) + ones*0x7f | w) & (ones * 0x80)
	return zero * 0x0002040810204081 >> 56
}
