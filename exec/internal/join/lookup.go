package join

import (
	"math"
	"slices"
	"sync"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
)

// An access is one way into a held table. The first probe that needs its index builds it.
type access struct {
	planner.Access
	heldFilter, probeFilter *program
	held, probe             []*program // for the keys, and then the bounds

	once  sync.Once
	index *index
	err   error
}

func (r *Run) newAccess(plan planner.Access) *access {
	a := &access{Access: plan, heldFilter: r.compile(plan.Held), probeFilter: r.compile(plan.Probe)}
	for _, l := range slices.Concat(plan.Keys, plan.Bounds) {
		a.held, a.probe = append(a.held, r.compileValue(l.Held)), append(a.probe, r.compileValue(l.Probe))
	}
	return a
}

func (a *access) build(w *worker, s *scan, union bool) (*index, error) {
	a.once.Do(func() { a.index, a.err = w.newIndex(s, a, union) })
	return a.index, a.err
}

// A lookup is where one access's candidates lie, for each of a run of rows: at the positions from
// from to to-1, and if there is a tree, only where its value is above the row's cut.
type lookup struct {
	access   *access
	*index   // nil until some row has needed it
	from, to []int32
	cuts     []int64
	live     tree // a tree of the worker's own, without the rows that it has marked

	sieve        sieve
	values       []*vec.Vec
	hashing      hashScratch
	bounding     keyScratch
	groups, left []int32
	touched      int64
}

// find looks up a run of rows. If a caller's function fails on a row, it returns that row's number
// with the error; otherwise the number of rows.
func (l *lookup) find(w *worker, s *scan, all *Rows, union bool) (int, error) {
	a := l.access
	clear(vec.Resize(&l.from, all.n))
	clear(vec.Resize(&l.to, all.n))
	vec.Resize(&l.cuts, all.n)
	rows, err := w.sift(&l.sieve, a.probeFilter, all)
	if err != nil {
		return w.faulty, err
	}
	if rows.n == 0 {
		return all.n, nil
	}
	if l.index, err = a.build(w, s, union); err != nil {
		return 0, err
	}
	if l.largest == 0 {
		return all.n, nil
	}
	for i, p := range a.probe {
		if vec.Resize(&l.values, len(a.probe))[i], err = w.values(p, rows); err != nil && rows != all {
			return int(rows.picks[w.faulty]), err
		} else if err != nil {
			return w.faulty, err
		}
	}
	from, to, cuts, groups := l.from[:rows.n], l.to[:rows.n], l.cuts[:rows.n], vec.Resize(&l.groups, rows.n)
	if l.hash == nil {
		fill(groups, 1)
	} else {
		l.hash.find(l.values[:len(a.Keys)], groups, &l.hashing)
	}
	for i, starts := 0, l.starts; i < len(groups); i++ {
		from[i], to[i] = starts[groups[i]], starts[groups[i]+1]
	}
	for i, link := range a.Bounds {
		l.bound(i, link, from, to, cuts)
	}
	if rows != all { // each result moves up to its row's place among them all
		for i, row := range slices.Backward(rows.picks) {
			f, t := from[i], to[i]
			from[i], to[i] = 0, 0
			l.from[row], l.to[row], l.cuts[row] = f, t, cuts[i]
		}
	}
	return all.n, nil
}

// bound narrows each row's positions by the index's i'th bound.
func (l *lookup) bound(i int, link planner.Link, from, to []int32, cuts []int64) {
	v := l.bounding.plain.Plain(l.values[len(l.access.Keys)+i])
	inexact, left := vec.Resize(&l.bounding.inexact, v.Len), vec.Resize(&l.left, v.Len)
	l.domains[i].floors(v, cuts, inexact)
	below, flip := link.Op == "<" || link.Op == ">=", flipped(i, link)
	for j, cut := range cuts {
		// An equal value falls on the upper side of a cut that is just below it.
		cut = min(max(cut, math.MinInt64+margin/2), math.MaxInt64-margin/2) - int64(kernel.Bit(below && !inexact[j]))
		if cuts[j] = cut; flip {
			cuts[j] = ^cut - 1
		}
		if !v.IsValid(j) {
			to[j] = from[j]
		}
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
	if search(l.reach, from, left, cuts); l.tree != nil { // the candidates will be gone through one by one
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

// next returns the position of row i's first candidate from at on, or to[i].
func (l *lookup) next(i int, at int32) int32 {
	if at >= l.to[i] || l.tree == nil || l.ends[at] > l.cuts[i] {
		return at
	}
	return l.tree.next(at, l.to[i], l.cuts[i])
}

// has reports whether a held row is among row i's candidates.
func (l *lookup) has(i int, row int32) bool {
	if l.from[i] == l.to[i] {
		return false
	}
	at := l.positions[row]
	return l.from[i] <= at && at < l.to[i] && (l.tree == nil || l.ends[at] > l.cuts[i])
}
