package join

import (
	"cmp"
	"sync"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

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
	return &step{Step: plan, accesses: []*access{r.newAccess(plan.Access)}, rest: r.compile(plan.Rest), after: r.compile(plan.After)}
}

// sharpen replaces the step's access with its branches.
func (r *Run) sharpen(s *step) {
	s.accesses, s.rest = nil, r.compile(s.Beyond)
	for _, branch := range s.Branches {
		s.accesses = append(s.accesses, r.newAccess(branch))
	}
}

// choose takes the branches, unless no key has many rows: testing a few pairs is then faster.
func (s *step) choose(w *worker) error {
	s.once.Do(func() {
		if s.Branches == nil {
			return
		}
		if s.Access.Keys != nil {
			var x *index
			if x, s.err = s.accesses[0].build(w, w.scan(s.Table), false); s.err != nil || x.largest <= w.crowd {
				return
			}
		}
		w.sharpen(s)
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
	failed      bool                            // the remainder has failed, on a pair with row sound of probe
	sound       int32                           // otherwise the number of its rows

	found   []bool   // for a semi or anti join, by row of probe
	active  []int32  // rows of probe
	padding padding  // for a left join
	marks   []uint64 // for a reversed step, the held rows that this worker has found a partner for
	kept    *Rows
	sieve   sieve
}

func (s *step) newProber(w *worker, next stage) *prober {
	p := &prober{step: s, w: w, next: next, pairs: w.newRows(), kept: w.newRows()}
	switch {
	case s.Reversed:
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

// push joins a run of rows to the held table.
func (p *prober) push(rows *Rows) error {
	w := p.w
	defer w.charge(w.charge(&p.meter))
	if p.lookups == nil {
		if err := p.choose(w); err != nil {
			return err
		}
		p.lookups = make([]lookup, len(p.accesses))
		for i, a := range p.accesses {
			p.lookups[i].access = a
		}
	}
	for i := range p.lookups {
		if good, err := p.lookups[i].find(w, w.scan(p.Table), rows, len(p.lookups) > 1); err != nil && good > 0 {
			return cmp.Or(p.push(new(sieve).cut(rows, 0, good)), err)
		} else if err != nil {
			return err
		}
	}
	p.count(w, rows.n, 0)
	p.probe, p.sound, p.padding.done = rows, int32(rows.n), 0
	switch l := &p.lookups[0]; {
	case p.Kind >= predicate.Semi && p.Reversed:
		return p.markAll()
	case p.Kind >= predicate.Semi:
		return p.exist()
	case p.counting && p.rest == nil && !p.Reversed && p.plain():
		least, total := int32(kernel.Bit(p.Kind == predicate.Left)), 0
		for i, from := range l.from {
			total += int(max(l.to[i]-from, least))
		}
		return p.tally(total)
	}
	var err error
	switch l := &p.lookups[0]; {
	case !p.plain():
		err = p.union()
	case p.rest != nil && l.access.held == nil && l.index != nil && l.largest == w.scan(p.Table).rows && l.largest >= w.chunk/4:
		err = p.blocks(l)
	default:
		err = p.ranges(l)
	}
	if err == nil {
		err = p.flush()
	}
	if p.Kind == predicate.Left && !p.Reversed {
		return p.endPadding(err)
	}
	return err
}

// plain reports whether each row's candidates are all the positions of one range.
func (p *prober) plain() bool {
	return len(p.lookups) == 1 && (p.lookups[0].index == nil || p.lookups[0].tree == nil)
}

func (p *prober) tally(rows int) error {
	p.count(p.w, 0, rows)
	return p.w.add(int64(rows))
}

// add notes a candidate pair.
func (p *prober) add(i int, row int32) error {
	p.left, p.right = append(p.left[:p.n], int32(i)), append(p.right[:p.n], row)
	if p.n++; p.n < p.w.chunk {
		return nil
	}
	return p.flush()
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
			if n, at = n+int(taken), at+taken; n >= size {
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
	if p.n = n; n > 0 {
		vec.Pick(right, l.rows, right[:n])
	}
	return nil
}

// union adds each row's candidates from every lookup, but none twice.
func (p *prober) union() error {
	for i := range p.probe.n {
		for k := range p.lookups {
			l := &p.lookups[k]
		candidates:
			for at := l.next(i, l.from[i]); at < l.to[i]; at = l.next(i, at+1) {
				for j := range k {
					if p.lookups[j].has(i, l.rows[at]) {
						continue candidates
					}
				}
				if err := p.add(i, l.rows[at]); err != nil {
					return err
				}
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
	if p.n = 0; p.Reversed && p.Kind >= predicate.Semi {
		left, right = p.unmarked(left, right)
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
	p.failed, p.sound = true, faulty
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
	if p.count(p.w, 0, rows.n); rows.n == 0 {
		return late
	}
	return cmp.Or(p.next(rows), late)
}
