package join

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// This file is the hash table of an index, which answers its equalities. key.go lays the keys out.

// A hashTable numbers the distinct keys of a held table from 1. Group 0 is that of any other key.
type hashTable struct {
	parts  []part
	width  int // words in a key
	groups int // with group 0

	direct *directTable // if the key is one integer of a small range; the rest is then unused

	seed   uint64
	slots  []int32  // groups, by open addressing, at most half full
	keys   []uint64 // by group
	firsts []int32  // a row of each group, if a part is long text
}

// A hashScratch is one worker's memory for looking in a hashTable.
type hashScratch struct {
	parts []keyScratch
	keys  []uint64
	slots []uint32
	todo  []int32

	touched uint64 // a sum that keeps the compiler from dropping loads that only fill the cache
}

// newHashTable sets the group of each of a held table's rows, given the values of its key, and
// in which of them NULL equals NULL. With nil groups, the table is only to tell which keys there are.
func (w *worker) newHashTable(table int, nullSafe []bool, values []*vec.Vec, groups []int32) (*hashTable, error) {
	h, rows := &hashTable{groups: 1, seed: rand.Uint64() | 1}, values[0].Len
	for i, v := range values {
		h.parts = append(h.parts, newPart(v, h.width, nullSafe[i]))
		h.width += h.parts[i].words
	}
	if v := values[0]; h.width == 1 && suitsDirect(v) {
		if err := w.reserve(table, (v.Max-v.Min)/4); err != nil {
			return nil, err
		}
		h.direct, h.groups = newDirectTable(v, groups == nil)
		if groups != nil {
			h.find(values, groups, new(hashScratch))
		}
		return h, nil
	}
	// A key that is absent mostly takes one probe if few slots are full, and a small table can afford that.
	slots := max(2*rows, min(8*rows, 1<<17)) + 1
	if err := w.reserve(table, 4*int64(slots)+int64(rows)*int64(8*h.width)); err != nil {
		return nil, err
	}
	if groups == nil {
		groups = make([]int32, rows)
	}
	h.slots, h.keys = make([]int32, slots), make([]uint64, h.width, (rows+1)*h.width)
	if slices.ContainsFunc(h.parts, func(p part) bool { return p.kind == longText }) {
		h.firsts = []int32{0}
	}
	var s hashScratch
	windows := make([]*vec.Vec, len(values))
	for from, step := 0, 64*kernel.Words(w.chunk); from < rows && w.ctx.Err() == nil; from += step {
		some := groups[from:min(from+step, rows)]
		for i, v := range values {
			windows[i] = new(vec.Vec)
			windows[i].Window(v, from, from+len(some))
		}
		h.encode(windows, some, &s)
		h.insert(some, from, &s)
		if !h.confirm(some, &s) {
			return w.newHashTable(table, nullSafe, values, groups) // two texts share a hash under this seed
		}
	}
	return h, w.ctx.Err()
}

// find sets the group of each row of the values.
func (h *hashTable) find(values []*vec.Vec, groups []int32, s *hashScratch) {
	if h.direct != nil {
		h.direct.find(&h.parts[0].domain, values[0], groups, &vec.Resize(&s.parts, 1)[0])
		return
	}
	h.encode(values, groups, s)
	h.locate(groups, s)
	h.confirm(groups, s)
}

// hits returns the rows to which find has just given a group, and perhaps some others.
func (h *hashTable) hits(groups []int32, s *hashScratch) []int32 {
	if h.direct != nil && h.direct.words != nil {
		return s.parts[0].present
	}
	rows, n := vec.Resize(&s.todo, len(groups)), 0
	for i, g := range groups {
		rows[n] = int32(i)
		n += int(kernel.Bit(g != 0))
	}
	return rows[:n]
}

// encode makes the keys, and sets each group to 1, or to 0 for a row that can have no partner.
func (h *hashTable) encode(values []*vec.Vec, groups []int32, s *hashScratch) {
	fill(groups, 1)
	vec.Resize(&s.keys, len(groups)*h.width)
	for i := range vec.Resize(&s.parts, len(values)) {
		h.parts[i].encode(values[i], s.keys, h.width, groups, &s.parts[i])
	}
}

// hash sets the slot at which each key's search starts.
func (h *hashTable) hash(rows int, s *hashScratch) []uint32 {
	slots, keys, width, seed, size := vec.Resize(&s.slots, rows), s.keys, h.width, h.seed, uint64(len(h.slots))
	for i := range slots {
		sum := seed
		for _, word := range keys[i*width:][:width] {
			hi, lo := bits.Mul64(sum^word, 0x9e3779b97f4a7c15)
			sum = hi ^ lo
		}
		slot, _ := bits.Mul64(sum*0xbf58476d1ce4e5b9, size)
		slots[i] = uint32(slot)
	}
	return slots
}

// locate looks up the encoded keys. Each pass takes one probe of every row that is still looking,
// and no branch depends on what it loads, so that the cache misses overlap.
func (h *hashTable) locate(groups []int32, s *hashScratch) {
	slots, todo, n := h.hash(len(groups), s), vec.Resize(&s.todo, len(groups)), 0
	for i, g := range groups {
		todo[n] = int32(i)
		n += int(g)
	}
	for table, held, keys, width := h.slots, h.keys, s.keys, h.width; n > 0; {
		todo, n = todo[:n], 0
		for _, i := range todo {
			groups[i] = table[slots[i]]
		}
		touched := uint64(0)
		for _, i := range todo {
			at := int(groups[i]) * width
			touched += held[at] + held[at+width-1]
		}
		s.touched = touched
		for _, i := range todo {
			g, differ := int(groups[i]), uint64(0)
			other := held[g*width:][:width]
			for j, word := range keys[int(i)*width:][:width] {
				differ |= word ^ other[j]
			}
			todo[n] = i
			n += int(kernel.Bit(differ != 0) & kernel.Bit(g != 0))
		}
		for _, i := range todo[:n] {
			slots[i]++
			if int(slots[i]) == len(table) {
				slots[i] = 0
			}
		}
	}
}

// insert gives each encoded key a group, and makes one for a new key. The rows start at first.
func (h *hashTable) insert(groups []int32, first int, s *hashScratch) {
	live := slices.Clone(groups)
	h.locate(groups, s) // most rows are then done, or at an empty slot that is in the cache
	for i, slot := range s.slots {
		key := s.keys[i*h.width:][:h.width]
		for live[i] != 0 && groups[i] == 0 {
			switch g := h.slots[slot]; {
			case g == 0:
				groups[i], h.slots[slot] = int32(h.groups), int32(h.groups)
				h.groups, h.keys = h.groups+1, append(h.keys, key...)
				if h.firsts != nil {
					h.firsts = append(h.firsts, int32(first+i))
				}
			case slices.Equal(key, h.keys[int(g)*h.width:][:h.width]):
				groups[i] = g
			default:
				slot = (slot + 1) % uint32(len(h.slots))
			}
		}
	}
}

// confirm clears the group of each row whose long text is not the group's, though its hash is.
// It reports whether there was no such row.
func (h *hashTable) confirm(groups []int32, s *hashScratch) bool {
	distinct := true
	for j := range h.parts {
		p, text := &h.parts[j], s.parts[j].text
		for i := 0; i < len(groups) && p.kind == longText; i++ {
			if g := groups[i]; g != 0 && text.IsValid(i) && text.Text(i) != p.held.Text(int(h.firsts[g])) {
				groups[i], distinct = 0, false
			}
		}
	}
	return distinct
}
