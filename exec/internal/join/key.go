package join

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// This file encodes the keys of a hash table.
//
// A key is a fixed number of words, which are equal just when the values are. The held side alone
// decides how each part is laid out, so keys do not depend on how any batch is stored.
// A value that the layout cannot hold has no partner.

// maxTextWords is the longest text that stands in a key as it is: enough for a UUID.
const maxTextWords = 5

// A part is the layout of one expression within a key.
type part struct {
	domain
	kind      partKind
	at, words int  // its place in the key
	nullSafe  bool // NULL is a value, and the last word says whether this is it

	held *vec.Vec // of long text, to check a hash against
	seed maphash.Seed
}

type partKind uint8

const (
	number     partKind = iota // one word of its domain
	wideNumber                 // two words at its scale
	shortText                  // the bytes, then zeros, then the length in the last byte
	longText                   // a hash
)

// newPart lays out a part for a held column, which is a result of Concat.
func newPart(held *vec.Vec, at int, nullSafe bool) part {
	p := part{domain: domain{form: held.Form, scale: held.Scale}, at: at, words: 1, nullSafe: nullSafe && held.Valid != nil}
	switch held.Form {
	case vec.Ints, vec.Floats:
	case vec.Wide:
		p.kind, p.words = wideNumber, 2
	default:
		longest, text := 0, p.text(held, new(keyScratch))
		for i := range text.Len {
			longest = max(longest, len(text.Text(i)))
		}
		p.kind, p.words = shortText, longest/8+1
		if p.words > maxTextWords {
			p.kind, p.words, p.held, p.seed = longText, 1, text, maphash.MakeSeed()
		}
	}
	if p.nullSafe {
		p.words++
	}
	return p
}

// A keyScratch is one worker's memory for encoding one part.
type keyScratch struct {
	plain   vec.Buffer
	text    *vec.Vec // what the last call encoded, if it was text
	floors  []int64
	inexact []bool
	present []int32 // the rows that a directTable with words has found
}

// text returns v as text. Where the held side fits no faster form, that is the bytes of AppendKey.
func (p *part) text(v *vec.Vec, s *keyScratch) *vec.Vec {
	s.text = v
	if p.form == vec.Boxed || v.Form == vec.Boxed {
		s.text = &vec.Vec{Form: vec.Strings, Len: v.Len, Valid: v.Valid, Strings: make([]string, v.Len)}
		for i := range v.Len {
			s.text.Strings[i] = v.Value(i).Text()
			if p.form == vec.Boxed {
				s.text.Strings[i] = string(v.Value(i).AppendKey(nil))
			}
		}
	}
	return s.text
}

// encode writes the part for each row of v into keys, which are width words each.
// It clears the group of a row that can have no partner.
func (p *part) encode(v *vec.Vec, keys []uint64, width int, groups []int32, s *keyScratch) {
	v, keys = s.plain.Plain(v), keys[p.at:]
	miss := func(i int) {
		if v.IsValid(i) {
			groups[i] = 0
		}
	}
	switch p.kind {
	case number:
		p.floors(v, vec.Resize(&s.floors, v.Len), vec.Resize(&s.inexact, v.Len))
		for i, n := range s.floors {
			keys[i*width] = uint64(n)
			if s.inexact[i] {
				miss(i)
			}
		}
	case wideNumber:
		for i := range v.Len {
			n, inexact := p.wideFloor(v, i)
			keys[i*width], keys[i*width+1] = n.Lo, uint64(n.Hi)
			if inexact {
				miss(i)
			}
		}
	case shortText:
		encodeText(p.text(v, s), keys, width, p.words-int(kernel.Bit(p.nullSafe)), miss)
	default:
		for i, text := 0, p.text(v, s); i < v.Len; i++ {
			keys[i*width] = maphash.String(p.seed, text.Text(i))
		}
	}
	for i := 0; i < v.Len && (p.nullSafe || v.Valid != nil); i++ {
		switch key := keys[i*width:][:p.words]; {
		case !p.nullSafe:
			groups[i] &= -int32(kernel.Bit(v.IsValid(i)))
		case v.IsValid(i):
			key[p.words-1] = 0
		default:
			fill(key, 1)
		}
	}
}

// lowBytes[n] is a mask of the first n bytes of a word.
var lowBytes = [...]uint64{0, 1<<8 - 1, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1, 1<<40 - 1, 1<<48 - 1, 1<<56 - 1, 1<<64 - 1}

func encodeText(v *vec.Vec, keys []uint64, width, words int, miss func(i int)) {
	if v.Form == vec.Spans && len(v.Bytes) >= 8*words && loadWords(v, keys, width, words) {
		return
	}
	for i := range v.Len {
		text := v.Text(i)
		if v.Form == vec.Spans && int(v.Starts[i])+8*words <= len(v.Bytes) && len(text) < 8*words {
			continue
		}
		var room [8 * maxTextWords]byte
		copy(room[:], text)
		room[8*words-1] = byte(len(text))
		if len(text) >= 8*words {
			miss(i)
		}
		for j := range words {
			keys[i*width+j] = binary.LittleEndian.Uint64(room[8*j:])
		}
	}
}

// loadWords encodes Spans by reading whole words and masking them, which is faster than copying.
// It reports whether that served every row: not one that is too long, or too near the end of the bytes.
func loadWords(v *vec.Vec, keys []uint64, width, words int) bool {
	text, ends, last, room := v.Bytes, v.Ends[:v.Len], len(v.Bytes)-8*words, 0
	for j := range words - 1 {
		for i, start := range v.Starts[:len(ends)] {
			n := min(max(int(ends[i]-start)-8*j, 0), 8)
			at := min(int(start), last) + 8*j
			keys[i*width+j] = binary.LittleEndian.Uint64(text[at:at+8]) & lowBytes[n]
		}
	}
	skip, keys := 8*(words-1), keys[words-1:]
	for i, start := range v.Starts[:len(ends)] {
		n, at := int(ends[i]-start), min(int(start), last)+skip
		keys[i*width] = binary.LittleEndian.Uint64(text[at:at+8])&lowBytes[max(n-skip, 0)&7] | uint64(n)<<56
		room |= (skip + 7 - n) | (last - int(start))
	}
	return room >= 0
}
