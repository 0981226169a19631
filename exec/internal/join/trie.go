package join

import (
	"bytes"
	"context"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// This file finds which of many literals a text starts with, ends with or contains. The first two
// walk a trie, and the last runs the Aho-Corasick automaton that is built on one.

// An entry is a literal, and the position of the pattern that needs it.
type entry struct {
	literal string
	at      int32
	anchor  anchor
	next    uint16 // while a trie is built: 1 more than the byte at its depth, or 0 at the end
}

// A trie has a state for each prefix of its literals. State 0 is the empty one, and the others are
// numbered breadth first, so the children of a state are consecutive.
type trie struct {
	states    []state // with one more at the end
	labels    []byte  // the byte that leads to each state
	positions []int32 // in the order of the literals, and ascending for each

	// For a search within a text:
	fallback []int32 // the longest proper suffix of a state that is a state too
	output   []int32 // the longest suffix, proper or not, that is a literal; 0 if none is
	classes  [256]uint16
	width    int     // the number of classes
	dense    []int32 // the transitions of the first states, by class
}

type state struct {
	children int32 // the first; they end at the next state's
	from, to int32 // the positions of the literal that ends here, or of those in a leaf
}

// trieBytes is about the most memory that a trie takes for each byte of its literals.
const trieBytes = 24

// maxLeaf is how few literals are faster to try than to tell apart. A trie that is walked from one end of
// a text stops at the state that has so few, and gives them all.
const maxLeaf = 2

// maxDense bounds the table of transitions. A search spends most of its time in the first states.
const maxDense = 1 << 20

// newTrie returns the trie of some literals of so many bytes in all, none of them empty, given in the order
// of their positions. It sorts them as it goes, a byte at a time. It is unfinished if ctx has ended.
func newTrie(ctx context.Context, entries []entry, size int) *trie {
	t, spare := &trie{states: make([]state, 1, size+2), labels: make([]byte, 1, size+1)}, make([]entry, len(entries))
	t.states[0].to = int32(len(entries))
	// Until its turn comes, a state's positions are those of all the literals that pass through it.
	for s, depth, deeper := 0, 0, 0; s < len(t.states); s++ {
		if s%4096 == 0 && ctx.Err() != nil {
			return t
		}
		if s == deeper {
			depth, deeper = depth+int(kernel.Bit(s > 0)), len(t.states)
			t.readLevel(entries, s, depth)
		}
		at, end := t.states[s].from, t.states[s].to
		if s > 0 && end-at <= maxLeaf && entries[at].anchor != anywhere {
			t.states[s].children = int32(len(t.states))
			continue
		}
		sortByNext(entries[at:end], spare)
		for at < end && entries[at].next == 0 {
			at++
		}
		t.states[s].children, t.states[s].to = int32(len(t.states)), at
		for at < end {
			from, next := at, entries[at].next
			for at < end && entries[at].next == next {
				at++
			}
			t.states, t.labels = append(t.states, state{from: from, to: at}), append(t.labels, byte(next-1))
		}
	}
	t.states, t.positions = append(t.states, state{children: int32(len(t.states))}), make([]int32, len(entries))
	for i, e := range entries {
		t.positions[i] = e.at
	}
	return t
}

// readLevel sets next for the entries of the states from first on, which are all at one depth.
func (t *trie) readLevel(entries []entry, first, depth int) {
	for _, s := range t.states[first:] {
		for i := s.from; i < s.to; i++ {
			e := &entries[i]
			e.next = 0
			if depth < len(e.literal) {
				e.next = uint16(e.literal[depth]) + 1
			}
		}
	}
}

// sortByNext is a stable sort, which counts if the entries are many.
func sortByNext(entries, spare []entry) {
	if len(entries) <= 16 {
		slices.SortStableFunc(entries, func(a, b entry) int { return int(a.next) - int(b.next) })
		return
	}
	var starts [258]int32
	for _, e := range entries {
		starts[e.next+1]++
	}
	if int(starts[entries[0].next+1]) == len(entries) {
		return
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	for _, e := range entries {
		spare[starts[e.next]] = e
		starts[e.next]++
	}
	copy(entries, spare)
}

// child returns the state that a byte leads to, or 0.
func (t *trie) child(s int32, label byte) int32 {
	first := t.states[s].children
	labels := t.labels[first:t.states[s+1].children]
	if len(labels) == 1 && labels[0] == label {
		return first
	}
	if i := bytes.IndexByte(labels, label); i >= 0 {
		return first + int32(i)
	}
	return 0
}

func (t *trie) isLiteral(s int32) bool { return t.states[s].from < t.states[s].to }

// positionsOf returns those of the patterns that need a state's literal.
func (t *trie) positionsOf(s int32) []int32 { return t.positions[t.states[s].from:t.states[s].to] }

// walk appends the states whose literals text may start with, or if they are reversed, may end with.
func (t *trie) walk(found []int32, text string, reversed bool) []int32 {
	at, step := 0, 1
	if reversed {
		at, step = len(text)-1, -1
	}
	for s := int32(0); uint(at) < uint(len(text)); at += step {
		if s = t.child(s, text[at]); s == 0 {
			break
		}
		if t.isLiteral(s) {
			found = append(found, s)
		}
	}
	return found
}

// link makes the trie an automaton, for search.
func (t *trie) link(ctx context.Context) {
	t.width = 1
	for _, label := range t.labels[1:] {
		if t.classes[label] == 0 {
			t.classes[label], t.width = uint16(t.width), t.width+1
		}
	}
	n := len(t.labels)
	t.fallback, t.output = make([]int32, n), make([]int32, n)
	t.dense = make([]int32, min(n, maxDense/t.width)*t.width)
	for s := int32(0); int(s) < n && (s%4096 != 0 || ctx.Err() == nil); s++ {
		var row []int32
		if at := int(s) * t.width; at < len(t.dense) {
			row = t.dense[at : at+t.width]
			copy(row, t.dense[int(t.fallback[s])*t.width:])
		}
		for c := t.states[s].children; c < t.states[s+1].children; c++ {
			if s > 0 {
				t.fallback[c] = t.next(t.fallback[s], t.labels[c])
			}
			t.output[c] = t.output[t.fallback[c]]
			if t.isLiteral(c) {
				t.output[c] = c
			}
			if row != nil {
				row[t.classes[t.labels[c]]] = c
			}
		}
	}
}

// next returns the state after one more byte of a search.
func (t *trie) next(s int32, b byte) int32 {
	for ; int(s)*t.width >= len(t.dense); s = t.fallback[s] {
		if c := t.child(s, b); c != 0 {
			return c
		}
	}
	return t.dense[int(s)*t.width+int(t.classes[b])]
}

// search appends the literals that text contains, each once. seen has a clear bit for each state, as it has afterwards.
func (t *trie) search(found []int32, text string, seen []uint64) []int32 {
	before, s, dense, width := len(found), int32(0), t.dense, t.width
	for i := range len(text) {
		if at := int(s)*width + int(t.classes[text[i]]); at < len(dense) {
			s = dense[at]
		} else {
			s = t.next(s, text[i])
		}
		for o := t.output[s]; o != 0 && seen[o>>6]>>(o&63)&1 == 0; o = t.output[t.fallback[o]] {
			seen[o>>6] |= 1 << (o & 63)
			found = append(found, o)
		}
	}
	for _, o := range found[before:] {
		seen[o>>6] = 0
	}
	return found
}
