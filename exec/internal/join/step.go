package join

import (
	"cmp"
	"slices"
	"sync"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file joins the rows so far, the probe side, to one held table, the build side. A step looks a run
// of rows up in its indexes, turns what they find into candidate pairs, and runs the rest of its condition
// on a few thousand of those at a time. kinds.go has what the kinds other than inner do with the pairs.

// A step is a planned step, compiled. All workers share it.
type step struct {
	planner.Step
	meter
	accesses []*access
	rest     *program
	after    *program

	once    sync.Once // chooses between the plain access and the branches
	err     error
	probers []*prober
}

func (r *Run) newStep(plan planner.Step) *step {
	s := &step{Step: plan, after: r.compile(plan.After)}
	r.use(s, plan.Rest, plan.Access)
	return s
}

// use gives a step its accesses, and compiles those of the other terms that they do not all settle.
func (r *Run) use(s *step, rest []*planner.Node, accesses ...planner.Access) {
	s.accesses = nil
	for _, a := range accesses {
		s.accesses = append(s.accesses, r.newAccess(a))
	}
	s.rest = r.compile(slices.DeleteFunc(slices.Clone(rest), func(n *planner.Node) bool {
		return !slices.ContainsFunc(accesses, func(a planner.Access) bool { return !slices.Contains(a.Settles, n) })
	}))
}

// keepsProbe reports whether a row that probes and finds no partner is kept, beside NULLs.
func (s *step) keepsProbe() bool {
	return s.Kind == predicate.Full || s.Kind == predicate.Left && !s.Reversed
}

// keepsHeld reports whether a held row that is never a partner is kept, beside NULLs.
func (s *step) keepsHeld() bool {
	return s.Kind == predicate.Full || s.Kind == predicate.Right || s.Kind == predicate.Left && s.Reversed
}

// canFail reports whether the step's condition calls a caller's function.
func (s *step) canFail() bool {
	fails := func(l planner.Link) bool { return l.Held.CanFail() || l.Probe.CanFail() }
	return slices.ContainsFunc(s.Rest, (*planner.Node).CanFail) || slices.ContainsFunc(s.Access.Keys, fails)
}

// choose takes the branches, unless no key has many rows: testing a few pairs is then faster.
func (s *step) choose(w *worker) error {
	s.once.Do(func() {
		if s.Branches == nil {
			return
		}
		if s.Access.Keys != nil {
			var x *index
			x, s.err = s.accesses[0].open(w, build{scan: w.scan(s.Table)})
			if s.err != nil || x.largest <= w.crowd {
				return
			}
		}
		w.use(s, s.Beyond, s.Branches...)
	})
	return s.err
}

// A prober is one worker's share of a step.
type prober struct {
	*step
	w        *worker
	next     stage
	counting bool // only the number of its rows is wanted
	lookups  []lookup

	probe       *Rows   // the run that is being joined
	left, right []int32 // candidate pairs of a row of probe and a held row
	n           int     // how many of those there are
	pairs       *Rows
	matched     func(left, right []int32) error // takes the pairs that pass
	failed      bool                            // the remainder has failed, on a pair with row end of probe
	end         int32                           // otherwise the number of its rows

	found   []bool   // for a semi, anti or mark join, by row of probe
	active  []int32  // rows of probe
	padding padding  // for a left or full join
	taken   []int32  // positions in an index
	marks   []uint64 // the held rows that this worker has found a partner for, if that matters
	kept    *Rows
	sieve   sieve
}

func (s *step) newProber(w *worker, next stage) *prober {
	p := &prober{step: s, w: w, next: next, pairs: w.newRows(), kept: w.newRows()}
	switch {
	case s.Reversed || s.keepsHeld():
		p.matched, p.marks = p.mark, make([]uint64, kernel.Words(w.scan(s.Table).rows))
		s.probers = append(s.probers, p)
	case s.Kind == predicate.Inner:
		p.matched = p.emitPairs
	case s.Kind == predicate.Left:
		p.matched = p.pad
	default:
		p.matched = p.note
	}
	return p
}

// find looks a run of rows up in each index. With an error, it returns how many rows come before the fault.
func (p *prober) find(rows *Rows) (int, error) {
	if p.lookups == nil {
		if err := p.choose(p.w); err != nil {
			return 0, err
		}
		// Which pairs a caller's function sees must not depend on which rows come first.
		b := build{scan: p.w.scan(p.Table), union: len(p.accesses) > 1, tunes: !p.canFail()}
		for _, a := range p.accesses {
			onlyKeys := a.Keys != nil && len(a.probe) == len(a.Keys) && a.probeFilter == nil
			inner := onlyKeys && p.Kind == predicate.Inner && !b.union
			p.lookups = append(p.lookups, lookup{access: a, build: b, inner: inner})
		}
	}
	for i := range p.lookups {
		if good, err := p.lookups[i].find(p.w, rows); err != nil {
			return good, err
		}
	}
	p.count(p.w, rows.n, 0)
	p.probe, p.end, p.padding.done = rows, int32(rows.n), 0
	return rows.n, nil
}

// push joins a run of rows to the held table.
func (p *prober) push(rows *Rows) error {
	w := p.w
	defer w.charge(w.charge(&p.meter))
	if good, err := p.find(rows); err != nil && good > 0 {
		return cmp.Or(p.push(new(sieve).cut(rows, 0, good)), err)
	} else if err != nil {
		return err
	}
	l := &p.lookups[0]
	plain := len(p.lookups) == 1 && l.plain()
	var err error
	switch {
	case !p.Kind.Pairs() && p.Reversed:
		return p.markAll()
	case !p.Kind.Pairs():
		return p.exist()
	case l.isUnique():
		p.unique(l)
	case !plain:
		err = p.union()
	case p.counting && p.rest == nil && !p.keepsHeld():
		least, total := int32(kernel.Bit(p.keepsProbe())), 0
		for i, from := range l.from {
			total += int(max(l.to[i]-from, least))
		}
		return p.tally(total)
	case p.rest != nil && l.access.held == nil && l.index != nil && l.largest >= max(w.scan(p.Table).rows, w.chunk/4):
		err = p.blocks(l)
	default:
		err = p.ranges(l)
	}
	if err == nil {
		err = p.flush()
	}
	if p.keepsProbe() {
		return p.endPadding(err)
	}
	return err
}

func (p *prober) tally(rows int) error {
	p.count(p.w, 0, rows)
	return p.w.add(int64(rows))
}

// take returns the positions of up to so many of row i's candidates, from at on.
func (p *prober) take(l *lookup, i int, at int32, most int) ([]int32, error) {
	p.taken = l.take(p.taken[:0], i, at, most)
	if l.patterns != nil { // trying them may take long, and yet give no pair
		return p.taken, p.w.ctx.Err()
	}
	return p.taken, nil
}

// add notes the candidate pairs of row i and some held rows.
func (p *prober) add(i int, rows []int32) error {
	size := p.w.chunk
	left, right := vec.Resize(&p.left, size), vec.Resize(&p.right, size)
	for _, row := range rows {
		left[p.n], right[p.n] = int32(i), row
		p.n++
		if p.n < size {
			continue
		}
		if err := p.flush(); err != nil {
			return err
		}
	}
	return nil
}

// ranges adds every position of each row's range.
func (p *prober) ranges(l *lookup) error {
	const burst = 4 // positions written whether or not they are wanted, so that a short range takes no loop
	size := p.w.chunk
	left, right, n := vec.Resize(&p.left, size+burst), vec.Resize(&p.right, size+burst), 0
	for i, at := range l.from {
		for end := l.to[i]; ; {
			x, y := left[n:n+burst], right[n:n+burst]
			x[0], x[1], x[2], x[3] = int32(i), int32(i), int32(i), int32(i)
			y[0], y[1], y[2], y[3] = at, at+1, at+2, at+3
			taken := min(end-at, burst)
			n, at = n+int(taken), at+taken
			if n >= size {
				vec.Pick(right, l.rows, right[:n])
				p.n, n = n, 0
				if err := p.flush(); err != nil {
					return err
				}
			}
			if at >= end {
				break
			}
		}
	}
	p.n = n
	if n > 0 {
		vec.Pick(right, l.rows, right[:n])
	}
	return nil
}

// unique adds the one row, if any, of each row's group.
func (p *prober) unique(l *lookup) {
	left, right := vec.Resize(&p.left, len(l.groups)), vec.Resize(&p.right, len(l.groups))
	groups, starts, n := l.groups, l.starts, 0
	for _, i := range l.hash.hits(groups, &l.hashing) {
		at := starts[groups[i]]
		left[n], right[n] = i, at
		n += int(starts[groups[i]+1] - at)
	}
	vec.Pick(right, l.rows, right[:n])
	p.n = n
}

// union adds each row's candidates from every lookup, but none twice.
func (p *prober) union() error {
	for i := range p.probe.n {
		for k := range p.lookups {
			l := &p.lookups[k]
			if l.from[i] >= l.to[i] {
				continue
			}
			rows, err := p.take(l, i, l.from[i], everything)
			if err != nil {
				return err
			}
			vec.Pick(rows, l.rows, rows)
			for j := range k {
				rows = slices.DeleteFunc(rows, func(row int32) bool { return p.lookups[j].has(i, row) })
			}
			if l.access.Box != nil && !p.w.counting { // a box's own order differs from run to run
				slices.Sort(rows)
			}
			if err := p.add(i, rows); err != nil {
				return err
			}
		}
	}
	return nil
}

// blocks is the nested loop. It repeats each row of the probe once, and puts that beside one window
// of the held table after another, so that nothing is gathered for a pair.
func (p *prober) blocks(l *lookup) error {
	size, repeated := min(64*kernel.Words(p.w.chunk), l.largest), p.w.newRows()
	for i := range p.probe.n {
		repeated.pick(p.probe, fill(vec.Resize(&p.active, size), int32(i)))
		for first := 0; first < int(l.to[i]-l.from[i]); first += size {
			mask, late := p.w.pass(p.rest, p.pairs.block(repeated, p.Table, first, min(size, l.largest-first)))
			var left, right []int32
			if !p.tallies() {
				p.right = kernel.AppendRows(p.right[:0], mask)
				for k := range p.right {
					p.right[k] += int32(first)
				}
				left, right = p.active[:len(p.right)], p.right
			}
			if err := p.settle(mask, left, right, late, int32(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush runs the remainder on the candidate pairs.
func (p *prober) flush() error {
	left, right := p.left[:p.n], p.right[:p.n]
	p.n = 0
	if p.Reversed && !p.Kind.Pairs() {
		left, right = p.unmarked(left, right)
	}
	if p.rest == nil && p.tallies() {
		return cmp.Or(p.tally(len(left)), p.w.ctx.Err())
	}
	if p.rest == nil || len(left) == 0 {
		return cmp.Or(p.matched(left, right), p.w.ctx.Err())
	}
	mask, late := p.w.pass(p.rest, p.pairs.join(p.probe, left, p.Table, right))
	faulty, n := left[min(p.w.faulty, len(left)-1)], 0
	if !p.tallies() {
		for i := range kernel.Rows(mask) {
			left[n], right[n] = left[i], right[i]
			n++
		}
	}
	return p.settle(mask, left[:n], right[:n], late, faulty)
}

// tallies reports whether the pairs that pass need only be counted.
func (p *prober) tallies() bool { return p.counting && p.Kind == predicate.Inner }

// settle passes on the pairs that have passed the remainder, and then any error that it met on
// the faulty row of the probe.
func (p *prober) settle(mask []uint64, left, right []int32, late error, faulty int32) (err error) {
	if p.tallies() {
		err = p.tally(kernel.Count(mask))
	} else {
		err = p.matched(left, right)
	}
	if err = cmp.Or(err, p.w.ctx.Err()); err != nil || late == nil {
		return err
	}
	p.failed, p.end = true, faulty
	return late
}

func (p *prober) emitPairs(left, right []int32) error {
	return p.emit(p.kept.join(p.probe, left, p.Table, right))
}

// emit passes on the rows of the step's result.
func (p *prober) emit(rows *Rows) error {
	if rows.n == 0 {
		return nil
	}
	rows, late := p.w.sift(&p.sieve, p.after, rows)
	p.count(p.w, 0, rows.n)
	if rows.n == 0 {
		return late
	}
	return cmp.Or(p.next(rows), late)
}
