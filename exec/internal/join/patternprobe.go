package join

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner/value"
)

// This file is the probe side of an index on patterns.

// A matchScratch is one worker's memory for probing the patterns of an index.
type matchScratch struct {
	probes        []probe // by test
	states, found []int32
	seen          []uint64
	key, lower    []byte
	arguments     [3]value.Value
}

// A probe is one row's text or pattern, made ready for a test.
type probe struct {
	row      int // its place in the run, from 1
	text     string
	lower    []byte
	matcher  matcher
	literals []literal
}

// probe returns row i's side of a test. It keeps that of the last row, and a pattern for as long as it repeats.
func (l *lookup) probe(i, test int) *probe {
	p, x := &l.matching.probes[test], l.patterns[test]
	if p.row == i+1 {
		return p
	}
	text := l.values[len(l.values)-len(l.patterns)+test].Value(l.place(i)).Text()
	switch {
	case !x.HeldText && folds(x.Match):
		p.text, p.lower = text, appendLower(p.lower[:0], text)
	case !x.HeldText:
		p.text = text
	case text != p.text || text == "":
		p.text = strings.Clone(text)
		p.matcher, p.literals = newMatcher(x.Match, p.text, p.literals[:0])
	}
	p.row = i + 1
	return p
}

// view returns bytes as text that lasts until they change.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// matches reports whether row i and a position pass every test. If a test has found the position by
// a literal that says all, that is not checked again.
func (l *lookup) matches(i int, at int32, finder int) bool {
	for test, x := range l.patterns {
		if test == finder && x.settled {
			continue
		}
		p := l.probe(i, test)
		m, text := &p.matcher, p.text
		if x.HeldText {
			text = x.texts[at]
		} else {
			m = &x.matchers[at]
		}
		var matched bool
		switch {
		case m.compiled != nil:
			matched = m.compiled.Plain(text)
		case !m.exact:
			v, _ := x.Match.Func.Call(m.arguments(x.Match, text, &l.matching.arguments)) // only a caller's function fails
			if v.IsNull() {
				return false
			}
			matched = v.Bool()
		case test == finder && !x.HeldText && m.anchor == anywhere:
			matched = true
		case !folds(x.Match):
			matched = literal{m.text, m.anchor}.isIn(text)
		case x.HeldText:
			l.matching.lower = appendLower(l.matching.lower[:0], text)
			matched = literal{m.text, m.anchor}.isIn(view(l.matching.lower))
		default:
			matched = literal{m.text, m.anchor}.isIn(view(p.lower))
		}
		if matched == x.Negated {
			return false
		}
	}
	return true
}

// takeMatches is take for an index with patterns. It passes a marked row without trying it.
func (l *lookup) takeMatches(dst []int32, i int, at int32, most int) []int32 {
	found, indexed := l.candidates(i, at)
	finder := -1
	if indexed {
		finder = l.leader
	}
	for most > 0 && at < l.to[i] {
		if !indexed {
			found = l.takeWithin(l.matching.found[:0], i, at, min(most, 1024))
			l.matching.found = found
		}
		for _, at := range found {
			marked := l.marks != nil && isSet(l.marks, l.rows[at])
			if most > 0 && (!indexed || l.within(i, at)) && (marked || l.matches(i, at, finder)) {
				dst, most = append(dst, at), most-1
			}
		}
		if indexed || len(found) == 0 {
			break
		}
		at = found[len(found)-1] + 1
	}
	return dst
}

// candidates returns, in order, the positions from at on that the most selective test does not rule
// out for row i. It fails if trying them all is better.
func (l *lookup) candidates(i int, at int32) (_ []int32, ok bool) {
	end, s := l.to[i], &l.matching
	if l.leader < 0 || len(l.trees) > 1 || int(end-at) <= min(fewMatches, l.largest-1) {
		return nil, false
	}
	x, p := l.patterns[l.leader], l.probe(i, l.leader)
	s.found = s.found[:0]
	if x.HeldText {
		return l.searchSuffixes(x, p, at, end)
	}
	text := p.text
	if folds(x.Match) {
		text = view(p.lower)
	}
	s.add(x.unfiled, at, end)
	for anchor, t := range x.tries {
		switch {
		case t == nil:
			continue
		case anchor != int(anywhere):
			s.states = t.walk(s.states[:0], text, anchor == int(atEnd))
		default:
			if s.seen == nil {
				s.seen = make([]uint64, kernel.Words(len(t.states)))
			}
			s.states = t.search(s.states[:0], text, s.seen)
		}
		for _, state := range s.states {
			s.add(t.positionsOf(state), at, end)
		}
	}
	slices.Sort(s.found)
	return s.found, true
}

// add notes those of some ascending positions that are in a range.
func (s *matchScratch) add(positions []int32, from, to int32) {
	first, _ := slices.BinarySearch(positions, from)
	n, _ := slices.BinarySearch(positions[first:], to)
	s.found = append(s.found, positions[first:first+n]...)
}

// searchSuffixes is candidates for held texts: those that have the pattern's rarest literal.
func (l *lookup) searchSuffixes(x *patternIndex, p *probe, from, to int32) (_ []int32, ok bool) {
	s := &l.matching
	// An occurrence costs about as much as trying a few texts. Limits grow, so that a common literal costs little.
	for limit := 64; len(p.literals) > 0; limit *= 16 {
		for _, literal := range p.literals {
			s.key = s.key[:0]
			if literal.anchor == atStart {
				s.key = append(s.key, separator...)
			}
			s.key = append(s.key, literal.text...)
			if literal.anchor == atEnd {
				s.key = append(s.key, separator...)
			}
			offsets := x.suffixes.Lookup(s.key, limit)
			if len(offsets) == limit {
				continue
			}
			for _, offset := range offsets {
				if at := x.owner(offset); from <= at && at < to {
					s.found = append(s.found, at)
				}
			}
			slices.Sort(s.found)
			return slices.Compact(s.found), true
		}
		if limit > int(to-from)/16 {
			break
		}
	}
	return nil, false
}
