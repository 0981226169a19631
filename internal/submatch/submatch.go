// Package submatch finds where a regular expression and its groups match. Package regexp can too,
// but it allocates each answer, and cannot start in the middle of a text with its anchors intact.
//
// This is Pike's machine over the program that regexp/syntax compiles: all threads advance together,
// so one search takes time linear in the text, and memory that depends only on the pattern.
package submatch

import (
	"errors"
	"regexp/syntax"
	"slices"
	"sync"
	"unicode/utf8"
)

// maxPositions bounds a search's memory, which is a set of group positions for each instruction.
const maxPositions = 1 << 20

// An Expression is a compiled pattern. It is safe for concurrent use.
type Expression struct {
	inst     []syntax.Inst
	start    uint32
	slots    int // two for each group, and two for the whole match
	longest  bool
	anchored bool        // it matches only at the start of a text
	ascii    [][2]uint64 // for each instruction, the ASCII characters that it consumes
	opens    [256]bool   // the bytes at which a match may start
	searches sync.Pool
}

// Compile takes RE2's syntax. Of the matches that start first, the one that Perl would find is
// meant. With longest it is the longest, as in PostgreSQL, unless the first repetition is lazy.
func Compile(pattern string, longest bool) (*Expression, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, err
	}
	e := &Expression{slots: 2 * (tree.MaxCap() + 1)}
	if first := firstRepetition(tree); first == nil || first.Flags&syntax.NonGreedy == 0 {
		e.longest = longest
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	if len(program.Inst)*e.slots > maxPositions {
		return nil, errors.New("it has too many groups for its length")
	}
	e.inst, e.start = program.Inst, uint32(program.Start)
	e.anchored = program.StartCond()&syntax.EmptyBeginText != 0
	e.ascii = make([][2]uint64, len(e.inst))
	for pc := range e.inst {
		for c := range rune(utf8.RuneSelf) {
			if consumes(&e.inst[pc], c) {
				e.ascii[pc][c/64] |= 1 << (c % 64)
			}
		}
	}
	e.findOpenings(e.start, make([]bool, len(e.inst)))
	return e, nil
}

func firstRepetition(tree *syntax.Regexp) *syntax.Regexp {
	if syntax.OpStar <= tree.Op && tree.Op <= syntax.OpRepeat {
		return tree
	}
	for _, sub := range tree.Sub {
		if first := firstRepetition(sub); first != nil {
			return first
		}
	}
	return nil
}

func consumes(in *syntax.Inst, c rune) bool {
	switch in.Op {
	case syntax.InstRune, syntax.InstRune1:
		return in.MatchRune(c)
	case syntax.InstRuneAnyNotNL:
		return c != '\n'
	}
	return in.Op == syntax.InstRuneAny
}

func (e *Expression) findOpenings(pc uint32, seen []bool) {
	if seen[pc] {
		return
	}
	seen[pc] = true
	switch in := &e.inst[pc]; in.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		e.findOpenings(in.Out, seen)
		e.findOpenings(in.Arg, seen)
	case syntax.InstCapture, syntax.InstEmptyWidth, syntax.InstNop:
		e.findOpenings(in.Out, seen)
	default:
		for c := range e.opens {
			e.opens[c] = e.opens[c] || in.Op == syntax.InstMatch || c >= utf8.RuneSelf || e.ascii[pc][c/64]>>(c%64)&1 != 0
		}
	}
}

// Groups returns the number of groups.
func (e *Expression) Groups() int { return e.slots/2 - 1 }

// Size estimates the bytes that e and one search take.
func (e *Expression) Size() int { return 1024 + len(e.inst)*(96+16*e.slots) }

// A Search steps through the matches in one text.
type Search struct {
	e          *Expression
	text       string
	from       int
	found      []int
	fresh      []int // the positions of a thread that is just starting
	now, later threads
}

// threads is a set of instructions, in order of preference, each with its group positions.
type threads struct {
	order     []uint32 // those that consume a character or end a match
	visited   []uint64 // for each instruction, the last turn in which it was reached
	turn      uint64
	positions []int
}

func (t *threads) clear() { t.order, t.turn = t.order[:0], t.turn+1 }

// Search starts at an offset of a text. The caller closes the result.
func (e *Expression) Search(text string, from int) *Search {
	s, _ := e.searches.Get().(*Search)
	if s == nil {
		s = &Search{e: e, found: make([]int, e.slots), fresh: slices.Repeat([]int{-1}, e.slots)}
		for _, t := range []*threads{&s.now, &s.later} {
			t.visited, t.positions = make([]uint64, len(e.inst)), make([]int, len(e.inst)*e.slots)
		}
	}
	s.text, s.from = text, from
	return s
}

// Close lets another search use s's memory.
func (s *Search) Close() {
	s.text = ""
	s.e.searches.Put(s)
}

// Span returns the offsets of a group in the latest match, which is itself group 0. They are
// negative if the group took no part in it.
func (s *Search) Span(group int) (start, end int) { return s.found[2*group], s.found[2*group+1] }

// Group returns the text of a group, and whether it took part.
func (s *Search) Group(group int) (text string, ok bool) {
	start, end := s.Span(group)
	if start < 0 || end < start {
		return "", false
	}
	return s.text[start:end], true
}

// Next finds the next match. As in SQL, and unlike in package regexp, an empty one may come
// straight after another that is not empty.
func (s *Search) Next() bool {
	if s.from > len(s.text) || !s.run(s.from) {
		return false
	}
	s.from = s.found[1]
	if s.found[0] == s.from {
		_, size := utf8.DecodeRuneInString(s.text[s.from:])
		s.from += max(size, 1)
	}
	return true
}

func (s *Search) run(at int) (matched bool) {
	e, text, now, later := s.e, s.text, &s.now, &s.later
	for now.clear(); ; now, later = later, now {
		if len(now.order) == 0 {
			if matched || e.anchored && at > 0 {
				return matched
			}
			for now.clear(); at < len(text) && !e.opens[text[at]]; {
				at++
			}
		}
		if !matched && (at == len(text) || e.opens[text[at]]) {
			s.fresh[0] = at
			s.add(now, e.start, at, s.fresh)
		}
		c, size := utf8.DecodeRuneInString(text[at:])
		later.clear()
		for _, pc := range now.order {
			in, positions := &e.inst[pc], now.positions[int(pc)*e.slots:][:e.slots]
			if matched && positions[0] > s.found[0] {
				break
			}
			if in.Op == syntax.InstMatch {
				copy(s.found, positions)
				s.found[1], matched = at, true
				if !e.longest {
					break
				}
			} else if c < utf8.RuneSelf && e.ascii[pc][c/64]>>(c%64)&1 != 0 ||
				c >= utf8.RuneSelf && size > 0 && consumes(in, c) {
				s.add(later, in.Out, at+size, positions)
			}
		}
		if size == 0 {
			return matched
		}
		at += size
	}
}

// add follows a thread to every instruction that consumes a character or ends a match.
func (s *Search) add(t *threads, pc uint32, at int, positions []int) {
	for t.visited[pc] != t.turn {
		t.visited[pc] = t.turn
		in := &s.e.inst[pc]
		switch in.Op {
		case syntax.InstFail:
			return
		case syntax.InstNop:
			pc = in.Out
		case syntax.InstAlt, syntax.InstAltMatch:
			s.add(t, in.Out, at, positions)
			pc = in.Arg
		case syntax.InstEmptyWidth:
			if !in.MatchEmptyWidth(s.byteAt(at-1), s.byteAt(at)) {
				return
			}
			pc = in.Out
		case syntax.InstCapture:
			before := positions[in.Arg]
			positions[in.Arg] = at
			s.add(t, in.Out, at, positions)
			positions[in.Arg] = before
			return
		default:
			t.order = append(t.order, pc)
			copy(t.positions[int(pc)*len(positions):], positions)
			return
		}
	}
}

// byteAt serves for a character, since anchors and words' edges heed only ASCII.
func (s *Search) byteAt(i int) rune {
	if uint(i) >= uint(len(s.text)) {
		return -1
	}
	return rune(s.text[i])
}
