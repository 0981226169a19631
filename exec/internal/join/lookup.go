package join

import (
	"math"
	"slices"
	"sync"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
)

// This file is the probe side of an index. For a run of rows at a time it finds the range of
// positions in which each row's candidates lie, and then picks the candidates out of that range.

// An access is one way into a held table. The first probe that needs its index builds it.
type access struct {
	planner.Access
	bounds                  []planner.Link // those of the box if there is one
	heldFilter, probeFilter *program
	held, probe             []*program // for the keys, then the bounds, then the patterns

	once  sync.Once
	index *index
	err   error
}

func (r *Run) newAccess(plan planner.Access) *access {
	a := &access{Access: plan, bounds: plan.Bounds, heldFilter: r.compile(plan.Held), probeFilter: r.compile(plan.Probe)}
	if plan.Box != nil {
		a.bounds = plan.Box
	}
	add := func(held, probe *planner.Node) {
		a.held, a.probe = append(a.held, r.compileValue(held)), append(a.probe, r.compileValue(probe))
	}
	for _, l := range slices.Concat(plan.Keys, a.bounds) {
		add(l.Held, l.Probe)
	}
	for _, p := range plan.Patterns {
		text, pattern := p.Match.Args[0], p.Match.Args[1]
		if p.HeldText {
			add(text, pattern)
		} else {
			add(pattern, text)
		}
	}
	return a
}

// A build says how an access's index is to be built.
type build struct {
	scan   *scan
	union  bool  // it is one of several, so it must be able to say whether it has a row
	tunes  bool  // its order may depend on the rows that happen to probe it first
	sample *Rows // those rows
}

func (a *access) open(w *worker, b build) (*index, error) {
	a.once.Do(func() { a.index, a.err = w.newIndex(a, b) })
	return a.index, a.err
}

// A lookup is where one access's candidates lie, for each of a run of rows: at the positions from
// from to to-1, where each tree's value is above the row's cut and each pattern matches.
type lookup struct {
	access   *access
	build    build
	inner    bool // it is the one lookup of an inner join, and has only keys
	*index        // nil until some row has needed it
	from, to []int32
	trees    []tree   // the index's, or in a marking step one of the worker's own and then the others
	marks    []uint64 // in a marking step, the held rows that need no partner any more

	// These are only for the rows that pass the probe's filter. If there is one, places says where each row is.
	places []int32
	values []*vec.Vec
	cuts   [][]int64 // by tree

	sieve        sieve
	hashing      hashScratch
	bounding     keyScratch
	matching     matchScratch
	sweep        sweep
	groups, left []int32
	touched      int64
}

// find looks up a run of rows. If a caller's function fails on a row, it returns that row's number
// with the error; otherwise the number of rows.
func (l *lookup) find(w *worker, all *Rows) (int, error) {
	a := l.access
	if !l.isUnique() {
		clear(vec.Resize(&l.from, all.n))
		clear(vec.Resize(&l.to, all.n))
	}
	rows, err := w.sift(&l.sieve, a.probeFilter, all)
	if err != nil {
		return w.faulty, err
	}
	if rows.n == 0 {
		return all.n, nil
	}
	if l.index == nil {
		if err := l.open(w, rows); err != nil {
			return 0, err
		}
	}
	if l.largest == 0 {
		return all.n, nil
	}
	vec.Resize(&l.values, len(a.probe))
	for i, p := range a.probe {
		if l.values[i], err = w.values(p, rows); err != nil && rows != all {
			return int(rows.picks[w.faulty]), err
		} else if err != nil {
			return w.faulty, err
		}
	}
	if l.isUnique() {
		l.hash.find(l.values, vec.Resize(&l.groups, rows.n), &l.hashing)
		return all.n, nil
	}
	l.ranges(l.from[:rows.n], l.to[:rows.n])
	l.sweep.end = 0
	for i := range vec.Resize(&l.matching.probes, len(l.patterns)) {
		l.matching.probes[i].row = 0
	}
	if rows != all { // each range moves up to its row's place among them all
		vec.Resize(&l.places, all.n)
		for i, row := range slices.Backward(rows.picks) {
			from, to := l.from[i], l.to[i]
			l.from[i], l.to[i] = 0, 0
			l.from[row], l.to[row], l.places[row] = from, to, int32(i)
		}
	}
	return all.n, nil
}

// isUnique reports whether find sets only each row's group, which has at most one row. That is all that an
// inner join on a unique key needs, and most of its rows may have no partner to work out a range for.
func (l *lookup) isUnique() bool { return l.inner && l.index != nil && l.largest == 1 }

// open gets the index, which the first rows to probe it may help to shape.
func (l *lookup) open(w *worker, rows *Rows) error {
	build := l.build
	if build.tunes {
		build.sample = rows
	}
	x, err := l.access.open(w, build)
	if err != nil {
		return err
	}
	l.index, l.trees, l.cuts = x, x.trees, make([][]int64, max(len(x.trees), 1))
	return nil
}

// ranges sets each row's positions and cuts from its values.
func (l *lookup) ranges(from, to []int32) {
	a, groups := l.access, vec.Resize(&l.groups, len(from))
	if l.hash == nil {
		fill(groups, 1)
	} else {
		l.hash.find(l.values[:len(a.Keys)], groups, &l.hashing)
	}
	for i, starts := 0, l.starts; i < len(groups); i++ {
		from[i], to[i] = starts[groups[i]], starts[groups[i]+1]
	}
	for i := range l.cuts {
		vec.Resize(&l.cuts[i], len(from))
	}
	for i, v := range l.values[len(a.Keys):] {
		v = l.bounding.plain.Plain(v)
		for j := 0; j < v.Len && v.Valid != nil; j++ {
			if !v.IsValid(j) {
				to[j] = from[j]
			}
		}
		switch {
		case i >= len(a.bounds):
		case a.Box != nil:
			l.domains[i].cuts(v, a.bounds[i], a.flipped(i), l.cuts[i], &l.bounding)
		default:
			l.domains[i].cuts(v, a.bounds[i], a.flipped(i), l.cuts[0], &l.bounding)
			l.bound(i, from, to, l.cuts[0])
		}
	}
	if l.band != nil { // a key is above a cut just when its complement is below that of the cut
		l.bound(0, from, to, complement(vec.Resize(&l.bounding.floors, len(from)), l.cuts[l.band[0]], 1))
		l.bound(1, from, to, l.cuts[l.band[1]])
		for _, t := range l.trees {
			l.touched += touch(t[0], from, 1) + touch(t[0], to, 1)
		}
		l.touched += touch(l.rows, to, 1)
	}
}

// cuts sets, for each value of v, the key that divides the held rows for which a link holds from the others.
func (d *domain) cuts(v *vec.Vec, link planner.Link, flip bool, cuts []int64, s *keyScratch) {
	inexact, below := vec.Resize(&s.inexact, v.Len), splitsBelow(link)
	d.floors(v, cuts, inexact)
	for j, cut := range cuts {
		// An equal value falls on the upper side of a cut that is just below it.
		cut = min(max(cut, math.MinInt64+margin/2), math.MaxInt64-margin/2) - int64(kernel.Bit(below && !inexact[j]))
		if flip {
			cut = ^cut - 1
		}
		cuts[j] = cut
	}
}

// bound narrows each row's positions by the index's i'th bound.
func (l *lookup) bound(i int, from, to []int32, cuts []int64) {
	left := vec.Resize(&l.left, len(cuts))
	for j := range left {
		left[j] = to[j] - from[j]
	}
	if i == 0 {
		copy(to, from)
		if starts := l.guide.starts; starts != nil {
			spans := l.groups // all 1, and no longer needed
			for j, cut := range cuts {
				spans[j] = int32(l.guide.span(cut))
			}
			l.touched += touch(starts, spans, 0)
			for j, span := range spans {
				if left[j] > 0 {
					to[j], left[j] = starts[span], starts[span+1]-starts[span]
				}
			}
			l.touched += touch(l.sorted, to, 1)
		}
		search(l.sorted, to, left, cuts)
		return
	}
	// The candidates are mostly few, and then the search need only cover the last positions.
	const few = 15
	l.touched += touch(l.reach, to, 1) + touch(l.reach, to, few+1)
	for j, cut := range cuts {
		skip := max(left[j]-few, 0)
		skip &= -int32(kernel.Bit(l.reach[from[j]+skip-1] <= cut))
		from[j], left[j] = from[j]+skip, left[j]-skip
	}
	search(l.reach, from, left, cuts)
	if len(l.trees) == 1 { // the candidates will be gone through one by one
		l.touched += touch(l.ends, from, 1) + touch(l.ends, to, 1) + touch(l.rows, to, 1)
	}
}

// touch brings the elements just before some positions into the cache. In so short a loop many misses
// overlap. The caller must keep the sum, or the compiler would drop the loads.
func touch[T int32 | int64](x []T, positions []int32, before int32) (sum int64) {
	for _, at := range positions {
		sum += int64(x[max(at-before, 0)])
	}
	return sum
}

// search moves each at[i] past those of the left[i] ascending keys there that are not above cuts[i].
// All the binary searches take each step together, without a branch, so that their loads overlap.
func search(keys []int64, at, left []int32, cuts []int64) {
	left, cuts = left[:len(at)], cuts[:len(at)]
	for more := int32(1); more != 0; {
		more = 0
		for i, n := range left {
			step := (n + 1) >> 1
			at[i] += step & -int32(kernel.Bit(keys[at[i]+step-1] <= cuts[i]))
			left[i] = n >> 1
			more |= n >> 1
		}
	}
}

// plain reports whether each row's candidates are all the positions of its range.
func (l *lookup) plain() bool { return l.index == nil || l.trees == nil && l.patterns == nil }

// place returns where row i's values and cuts are.
func (l *lookup) place(i int) int {
	if l.places == nil {
		return i
	}
	return int(l.places[i])
}

// everything, as the most to take, asks for all of a row's range.
const everything = math.MaxInt32

// take appends the positions of row i's candidates from at on, in order, and at most so many.
func (l *lookup) take(dst []int32, i int, at int32, most int) []int32 {
	if l.patterns != nil {
		return l.takeMatches(dst, i, at, most)
	}
	return l.takeWithin(dst, i, at, most)
}

// takeWithin is take without regard to patterns.
func (l *lookup) takeWithin(dst []int32, i int, at int32, most int) []int32 {
	end := l.to[i]
	switch len(l.trees) {
	case 0:
		for end = at + int32(min(int(end-at), most)); at < end; at++ {
			dst = append(dst, at)
		}
	case 1:
		t, cut := l.trees[0], l.cuts[0][l.place(i)]
		for values := t[0]; at < end && most > 0; at, most = at+1, most-1 {
			if values[at] <= cut {
				if at = t.next(at, end, cut); at >= end {
					break
				}
			}
			dst = append(dst, at)
		}
	default:
		if most == everything && l.band == nil {
			if found, ok := l.swept(i); ok {
				for _, n := range found {
					dst = append(dst, n.first)
				}
				return dst
			}
		}
		s := boxSearch{trees: l.trees, from: int(at), to: int(end), found: dst, room: most}
		for j, cuts := range l.cuts {
			s.cuts[j] = cuts[l.place(i)]
		}
		return s.run()
	}
	return dst
}

// within reports whether each tree's value at a position is above row i's cut.
func (l *lookup) within(i int, at int32) bool {
	for j, t := range l.trees {
		if t[0][at] <= l.cuts[j][l.place(i)] {
			return false
		}
	}
	return true
}

// has reports whether a held row is among row i's candidates.
func (l *lookup) has(i int, row int32) bool {
	if l.from[i] == l.to[i] {
		return false
	}
	at := l.positions[row]
	return l.from[i] <= at && at < l.to[i] && l.within(i, at) && l.matches(i, at, -1)
}
