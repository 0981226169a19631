package row

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/planner"
)

// A pattern is a column's LIKE or NOT LIKE with no wildcard but %.
type pattern struct {
	place
	prefix, suffix string
	middle         []string
	negate         uint64
}

// newPattern returns nil if n is anything else.
func newPattern(n *planner.Node, fields []Field) *pattern {
	negate := n.Op() == "NOT"
	if negate {
		n = n.Args[0]
	}
	if n.Op() != "LIKE" || !n.Args[0].IsColumn() {
		return nil
	}
	parts, exact, _ := n.Func.Pattern()
	at, ok := fields[n.Args[0].Read].place()
	if last := len(parts) - 1; ok && at.kind == goString && exact && last > 0 {
		return &pattern{at, parts[0], parts[last], parts[1:last], bit(negate)}
	}
	return nil
}

func (p *pattern) try(row unsafe.Pointer) (pass uint64, ok bool) {
	found := (*string)(p.find(row))
	if found == nil {
		return 0, !p.misfit(row)
	}
	text := *found
	if len(p.prefix)+len(p.suffix) > 0 {
		if len(text) < len(p.prefix)+len(p.suffix) || !strings.HasPrefix(text, p.prefix) || !strings.HasSuffix(text, p.suffix) {
			return p.negate, true
		}
		text = text[len(p.prefix) : len(text)-len(p.suffix)]
	}
	for _, part := range p.middle {
		i := index(text, part)
		if i < 0 {
			return p.negate, true
		}
		text = text[i+len(part):]
	}
	return p.negate ^ 1, true
}

// index is strings.Index, which tries a short text one position at a time. This tries eight, by
// the first and last bytes of a part that is not empty.
func index(text, part string) int {
	const ones, longest = 0x0101010101010101, 128 // on a longer text, the worst case would matter
	end := len(text) - len(part) - 7
	if end < 0 || len(text) > longest {
		return strings.Index(text, part)
	}
	first, last := ones*uint64(part[0]), ones*uint64(part[len(part)-1])
	for at := 0; ; at = min(at+8, end) {
		x := eight(text, at) ^ first | (eight(text, at+len(part)-1) ^ last)
		for hits := (x - ones) &^ x & (ones << 7); hits != 0; hits &= hits - 1 {
			if i := at + bits.TrailingZeros64(hits)/8; text[i:i+len(part)] == part {
				return i
			}
		}
		if at == end {
			return -1
		}
	}
}

func eight(s string, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(s)), at))[:])
}
