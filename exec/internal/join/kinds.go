package join

import (
	"cmp"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file holds what left, semi and anti joins do with the pairs that match.

// A padding is a left join's result on its way out: the pairs, and in its place among them each
// row that has none.
type padding struct {
	left, right []int32
	done        int32 // the rows of the probe before this are accounted for
}

// padTo accounts for the rows before end, which have no partner.
func (p *prober) padTo(end int32) {
	for d := &p.padding; d.done < end; d.done++ {
		d.left, d.right = append(d.left, d.done), append(d.right, -1)
	}
}

func (p *prober) pad(left, right []int32) error {
	d := &p.padding
	d.left, d.right = d.left[:0], d.right[:0]
	for k, i := range left {
		p.padTo(i)
		d.left, d.right, d.done = append(d.left, i), append(d.right, right[k]), i+1
	}
	return p.emitPairs(d.left, d.right)
}

// endPadding emits the rows after the last pair, up to any on which the remainder failed.
func (p *prober) endPadding(err error) error {
	if err != nil && !p.failed {
		return err
	}
	d := &p.padding
	d.left, d.right = d.left[:0], d.right[:0]
	p.padTo(p.sound)
	return cmp.Or(p.emitPairs(d.left, d.right), err)
}

// exist runs a semi or anti join. Each round tries some more candidates for each row that has not
// found a partner, twice as many as the last, so a row tries at most twice as many as it must.
func (p *prober) exist() error {
	clear(vec.Resize(&p.found, p.probe.n))
	var late error
	most := p.w.chunk
	if slices.ContainsFunc(p.Rest, (*planner.Node).CanFail) {
		most = 1 // no pair after a row's first partner may be tried
	}
	for k := range p.lookups {
		l := &p.lookups[k]
		active := countFrom(vec.Resize(&p.active, p.probe.n), 0)
		for quota := 1; len(active) > 0; quota = min(2*quota, most) {
			var err error
			if active, err = p.round(l, active, quota); err == nil {
				err = p.flush()
			}
			if err != nil && !p.failed {
				return err
			} else if err != nil { // the rows before the faulty one go on
				late, p.failed, active = err, false, countFrom(p.active[:p.sound], 0)
			}
		}
	}
	picks := p.active[:0]
	for i, found := range p.found[:p.sound] {
		if found == (p.Kind == predicate.Semi) {
			picks = append(picks, int32(i))
		}
	}
	return cmp.Or(p.emit(p.kept.pick(p.probe, picks)), late)
}

// round adds up to a quota of candidates for each active row, and returns the rows that had some.
func (p *prober) round(l *lookup, active []int32, quota int) ([]int32, error) {
	still := active[:0]
	for _, i := range active {
		if p.found[i] || i >= p.sound {
			continue
		}
		at := l.next(int(i), l.from[i])
		if at >= l.to[i] || p.rest == nil {
			p.found[i] = at < l.to[i]
			continue
		}
		for n := 0; n < quota && at < l.to[i]; n, at = n+1, l.next(int(i), at+1) {
			l.from[i] = at + 1
			if err := p.add(int(i), l.rows[at]); err != nil {
				return nil, err
			}
		}
		still = append(still, i)
	}
	return still, nil
}

func (p *prober) note(left, _ []int32) error {
	for _, i := range left {
		p.found[i] = true
	}
	return nil
}

func (p *prober) isMarked(row int32) bool { return p.marks[row>>6]>>(row&63)&1 != 0 }

// markAll runs a reversed semi or anti join. A marked row is not tried again, and in an index
// with a crowded key it is not even found again.
func (p *prober) markAll() error {
	for k := range p.lookups {
		var err error
		switch l := &p.lookups[k]; {
		case l.index == nil:
		case l.tree == nil && l.largest <= p.w.crowd:
			err = p.ranges(l)
		default:
			err = p.unmarkedRanges(l)
		}
		if err != nil {
			return err
		}
		if err := p.flush(); err != nil {
			return err
		}
	}
	return nil
}

func (p *prober) unmarkedRanges(l *lookup) error {
	if l.live == nil {
		if err := p.w.reserve(p.Table, 10*int64(len(l.rows))); err != nil {
			return err
		}
		ends := make([]int64, len(l.rows))
		copy(ends, l.ends)
		l.live = newTree(ends)
	}
	if l.ends == nil {
		fill(l.cuts, -1)
	}
	for i, end := range l.to {
		for at := l.live.next(l.from[i], end, l.cuts[i]); at < end; at = l.live.next(at+1, end, l.cuts[i]) {
			if p.isMarked(l.rows[at]) {
				l.live.remove(at)
			} else if err := p.add(i, l.rows[at]); err != nil {
				return err
			}
		}
	}
	return nil
}

// unmarked drops the pairs whose held row is marked.
func (p *prober) unmarked(left, right []int32) (_, _ []int32) {
	n := 0
	for k, row := range right {
		left[n], right[n] = left[k], row
		n += int(kernel.Bit(!p.isMarked(row)))
	}
	return left[:n], right[:n]
}

// mark takes the pairs of a reversed step. Each worker marks for itself. A join that may stop early
// hears of the marks in the order of the batches, so that where it stops does not depend on threads.
func (p *prober) mark(left, right []int32) error {
	for _, row := range right {
		p.marks[row>>6] |= 1 << (row & 63)
	}
	if p.Kind == predicate.Left {
		return p.emitPairs(left, right)
	}
	if !p.w.hasty() || len(right) == 0 {
		return nil
	}
	p.w.pending.marked = slices.Clone(right)
	return p.w.send()
}
