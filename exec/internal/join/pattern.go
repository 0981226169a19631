package join

import (
	"cmp"
	"index/suffixarray"
	"math"
	"slices"

	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
)

// This file is the part of an index that matches texts against patterns. Each pattern is compiled once.
//
// Held patterns are filed in tries under one literal each, so a text meets only those whose literal it
// has. Held texts go in a suffix array, in which a pattern looks its literals up. patternprobe.go does the looking.

// A patternIndex is the held side of one test.
type patternIndex struct {
	planner.Pattern
	texts []string // by position, if the texts are held

	// If the patterns are held:
	matchers []matcher // by position
	filed    []entry   // those that have a literal
	unfiled  []int32   // the positions of those that have no literal
	settled  bool      // each matches any text that has its literal anywhere

	// Only the most selective test of an index has these.
	tries    [3]*trie // by anchor
	suffixes *suffixarray.Index
	offsets  []int   // where each position's text starts in the suffix array, and where the last ends
	owners   []int32 // the position whose text has every ownerStep'th byte of that
}

const ownerStep = 64

// fewMatches is the most positions that are faster to try than to look up.
const fewMatches = 8

// separator stands round each text in a suffix array. It is never in UTF-8, and does no harm in other text.
const separator = "\xff"

// setPatterns indexes the held values of some tests. rows are those values' rows by position.
func (w *worker) setPatterns(x *index, table int, tests []planner.Pattern, values []*vec.Vec, rows []int32) error {
	x.leader = -1
	least := float64(len(rows))
	for i, test := range tests {
		p := &patternIndex{Pattern: test, texts: make([]string, len(rows))}
		for at := 1; at < len(rows); at++ {
			p.texts[at] = values[i].Value(int(rows[at])).Text()
		}
		candidates := math.Sqrt(float64(len(rows))) // a guess, as the patterns are yet to come
		if !test.HeldText {
			var err error
			if candidates, err = w.file(table, p); err != nil {
				return err
			}
		}
		if !test.Negated && candidates < least-1 && x.largest > min(fewMatches, w.crowd) {
			x.leader, least = i, candidates
		}
		x.patterns = append(x.patterns, p)
	}
	switch {
	case x.leader < 0:
		return nil
	case x.patterns[x.leader].HeldText:
		return w.setSuffixes(table, x.patterns[x.leader])
	}
	return w.setTries(table, x.patterns[x.leader])
}

// maxCached is the most bytes of compiled patterns that surely stay in a function's cache.
const maxCached = 12 << 20

// file reads the held patterns, and files each under its rarest literal. It returns about how many
// a text that has one of those must try.
func (w *worker) file(table int, p *patternIndex) (float64, error) {
	p.matchers, p.filed, p.settled = make([]matcher, len(p.texts)), make([]entry, 0, len(p.texts)), true
	var own []literal
	choices := map[int][]literal{} // by entry, for those with several
	uses, size := map[literal]int{}, int64(0)
	for at := 1; at < len(p.texts); at++ {
		if at%1024 == 0 && w.ctx.Err() != nil {
			return 0, w.ctx.Err()
		}
		m := &p.matchers[at]
		*m, own = newMatcher(p.Match, p.texts[at], own[:0])
		size, p.settled = size+m.compiledSize(), p.settled && m.exact && m.anchor == anywhere
		if len(own) == 0 {
			p.unfiled = append(p.unfiled, int32(at))
			continue
		}
		if len(own) > 1 {
			choices[len(p.filed)] = slices.Clone(own)
			for _, l := range own {
				uses[l]++
			}
		}
		p.filed = append(p.filed, entry{literal: own[0].text, anchor: own[0].anchor, at: int32(at)})
	}
	if err := w.reserve(table, size); err != nil {
		return 0, err
	}
	for at := 1; at < len(p.texts) && size > maxCached && w.ctx.Err() == nil; at++ {
		if !p.matchers[at].exact {
			p.matchers[at].compile(p.Match)
		}
	}
	// A literal is the better for being long, up to a point, and for being in few patterns.
	cost := func(l literal) float64 { return math.Ldexp(float64(uses[l]), -2*min(len(l.text), 6)) }
	for i, own := range choices {
		best := slices.MinFunc(own, func(l, m literal) int { return cmp.Compare(cost(l), cost(m)) })
		p.filed[i].literal, p.filed[i].anchor = best.text, best.anchor
	}
	p.texts = nil
	return p.crowding(), w.ctx.Err()
}

// crowding estimates the patterns that share a literal, from some of them, and adds those that have none.
func (p *patternIndex) crowding() float64 {
	const sample = 1024
	distinct, n := map[literal]bool{}, 0.0
	for i := 0; i < len(p.filed); i, n = i+len(p.filed)/sample+1, n+1 {
		distinct[literal{p.filed[i].literal, p.filed[i].anchor}] = true
	}
	return float64(len(p.unfiled)) + n/float64(max(len(distinct), 1))
}

// withAnchor returns the entries that have an anchor, in the same memory if all do.
func withAnchor(entries []entry, a anchor) (some []entry) {
	if !slices.ContainsFunc(entries, func(e entry) bool { return e.anchor != a }) {
		return entries
	}
	for _, e := range entries {
		if e.anchor == a {
			some = append(some, e)
		}
	}
	return some
}

// reverseAll turns each literal round. They have so many bytes in all.
func reverseAll(entries []entry, size int) {
	all := make([]byte, 0, size)
	for i, e := range entries {
		all = append(all, e.literal...)
		own := all[len(all)-len(e.literal):]
		slices.Reverse(own)
		entries[i].literal = view(own)
	}
}

func (w *worker) setTries(table int, p *patternIndex) error {
	for _, a := range [...]anchor{anywhere, atStart, atEnd} {
		entries, size := withAnchor(p.filed, a), 0
		for _, e := range entries {
			size += len(e.literal)
		}
		if size == 0 {
			continue
		}
		if size > math.MaxInt32/2 {
			return w.tooLarge(table, "bytes of patterns", math.MaxInt32/2)
		}
		if err := w.reserve(table, int64(size*trieBytes+4*min(maxDense, 64*size))); err != nil {
			return err
		}
		if a == atEnd {
			reverseAll(entries, size)
		}
		p.tries[a] = newTrie(w.ctx, entries, size)
		if a == anywhere && w.ctx.Err() == nil {
			p.tries[a].link(w.ctx)
		}
	}
	p.filed = nil
	return w.ctx.Err()
}

func (w *worker) setSuffixes(table int, p *patternIndex) error {
	size := 1
	for _, text := range p.texts {
		size += len(text) + 1
	}
	if err := w.reserve(table, 6*int64(size)); err != nil {
		return err
	}
	all := make([]byte, 0, size)
	p.offsets = make([]int, 1, len(p.texts)+1)
	for at, text := range p.texts {
		all = append(all, separator...)
		if folds(p.Match) {
			all = appendLower(all, text)
		} else {
			all = append(all, text...)
		}
		p.offsets = append(p.offsets, len(all))
		for len(p.owners)*ownerStep < len(all) {
			p.owners = append(p.owners, int32(at))
		}
	}
	// The sort cannot be interrupted, so a run that is cancelled leaves it to end alone, on its own copy.
	sorted := make(chan *suffixarray.Index, 1)
	go func() { sorted <- suffixarray.New(append(all, separator...)) }()
	select {
	case p.suffixes = <-sorted:
	case <-w.ctx.Done():
	}
	return w.ctx.Err()
}

// owner returns the position whose text has a byte of the suffix array. A separator belongs to the text after it.
func (p *patternIndex) owner(offset int) int32 {
	at := p.owners[offset/ownerStep]
	for p.offsets[at+1] <= offset {
		at++
	}
	return at
}
