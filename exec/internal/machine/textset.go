package machine

import (
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/textvec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file tests a text against a constant list.

var textSetPaths = []path{{
	name: "in", ops: ops(op.In), prepare: prepareTextSet, describe: describeSet,
	takes: func(n *planner.Node) bool { return restAreConstant(n) && n.Args[0].Type == value.Text },
}}

// A textSet is the constant list of an IN.
type textSet struct {
	list    []string
	hasNull bool
	texts   *textvec.Set
	ends    sketch // of each text's Head and Tail together
}

func prepareTextSet(n *planner.Node) (routine, []*planner.Node) {
	s := &textSet{ends: newSketch(len(n.Args) - 1)}
	for _, member := range n.Args[1:] {
		if member.Value.IsNull() {
			s.hasNull = true
			continue
		}
		text := member.Value.Text()
		s.list = append(s.list, text)
		s.ends.add(textvec.Head(text)*headWeight + vec.Tail(text))
	}
	s.texts = textvec.NewSet(s.list)
	return s.member, n.Args[:1]
}

// A sketch has a bit for a hash of each member, and so few set that it rules out most other keys.
type sketch []uint64

func newSketch(members int) sketch { return make(sketch, 1<<bits.Len(uint(members))) }

func (s sketch) add(key int64) {
	h := scatter(uint64(key))
	s[h>>6&uint64(len(s)-1)] |= 1 << (h & 63)
}

func (s sketch) bit(key int64) uint64 {
	h := scatter(uint64(key))
	return s[h>>6&uint64(len(s)-1)] >> (h & 63) & 1
}

// sift returns the rows whose key the sketch does not rule out.
func (c calc) sift(s sketch, keys []int64) []uint64 {
	kept := c.mask()
	for w, rows := range c.rows {
		kept[w] = 0
		if rows == 0 {
			continue
		}
		var word uint64
		part := keys[64*w : min(64*w+64, len(keys))]
		for _, key := range part {
			word += word + s.bit(key)
		}
		kept[w] = rows & (bits.Reverse64(word) >> (64 - len(part)))
	}
	return kept
}

// headWeight keeps the Head of a short text from cancelling its Tail.
const headWeight = 0x61c8864680b583eb

const fewMembers = 4 // up to this many, a comparison with each beats a lookup

func (s *textSet) member(m *Machine, _ *instruction, out *slot, args []*slot) bool {
	x := args[0]
	if !x.isText() {
		return false
	}
	c := calc{m, m.strict(out, x)}
	out.kind = truth
	column, hasEnds := x.column(), !x.heads().lost
	if len(s.list) <= 1 || hasEnds && len(s.list) <= fewMembers {
		clear(out.bits)
		same := m.mask()
		for _, text := range s.list {
			c.affix(same, x, text, textvec.Wholly)
			m.or(out.bits, out.bits, same)
		}
	} else {
		if hasEnds {
			keys := c.buffer(8)
			c.level.Affine(keys, c.rows, kernel.LanesOf(x.Heads), headWeight, 0)
			c.level.Compute(kernel.Add, keys, c.rows, keys, kernel.LanesOf(x.Tails))
			c.rows = c.sift(s.ends, kernel.As[int64](keys))
		}
		m.textLevel().Among(out.bits, c.rows, &column, s.texts)
	}
	if s.hasNull {
		copy(m.ownValid(out), out.bits)
	}
	return true
}
