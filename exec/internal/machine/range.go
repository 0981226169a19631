package machine

import (
	"math"
	"sync/atomic"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file runs opRange, which settles a condition on a monotonic function of a column by
// comparing the column itself with ranges. The condition's own code gets the rows that are left.

// A rangeTest is the operand of an opRange. Two machines that race to find a preimage find the same one.
type rangeTest struct {
	*monotonicTest
	end     int32 // of the condition's own code, which follows the instruction
	byScale [19]atomic.Pointer[preimage]
}

// rowsPerPreimage is how many rows a machine runs the plain way before the search for a preimage,
// some tens of microseconds, is likely to pay.
const rowsPerPreimage = 8192

// preimageFor returns the preimage for a column's storage, or nil if there is none yet.
func (m *Machine) preimageFor(in *instruction, column *vec.Vec) *preimage {
	t := in.ranges
	isFloat := column.Form == vec.Floats
	if !isFloat && column.Form != vec.Ints || isFloat != (t.column.Type == value.Double) {
		return nil
	}
	if p := t.byScale[column.Scale].Load(); p != nil {
		return p
	}
	memo := m.memo(in.pc)
	memo.rows += m.n
	if memo.rows < rowsPerPreimage {
		return nil
	}
	p := t.preimage(column.Scale)
	t.byScale[column.Scale].Store(p)
	return p
}

// testRanges pushes the result of the condition that follows an opRange, unless it has no preimage.
func (m *Machine) testRanges(in *instruction) bool {
	column := m.in[in.ranges.column.Read]
	p := m.preimageFor(in, column)
	if p == nil || len(p.settled) == 0 {
		return false
	}
	out := m.push(value.Boolean)
	out.kind = truth
	if column.Valid != nil {
		m.restrict(out, column.Valid[m.from/64:][:len(m.live)])
	}
	c, rest := calc{m, m.known(out)}, m.mask()
	c.among(out.bits, column, p.passing)
	c.among(rest, column, p.settled)
	m.andNot(rest, c.rows, rest)
	if kernel.IsEmpty(rest) {
		return true
	}

	live := m.live
	m.live = rest
	m.runFrom(in.pc+1, in.ranges.end)
	x := m.stack[m.height-1]
	m.andNot(rest, rest, m.known(x))
	m.live = live
	m.or(out.bits, out.bits, x.bits)
	if !kernel.IsEmpty(rest) {
		known := m.known(out)
		m.andNot(m.ownValid(out), known, rest)
	}
	m.height, m.used = m.height-1, x.mark
	return true
}

// among sets dst to the rows of a column's window whose keys are in any of the intervals.
func (c calc) among(dst []uint64, column *vec.Vec, intervals []interval) {
	if len(intervals) == 0 {
		clear(dst)
	}
	x := ints{Lanes: column.Data.Slice(c.from, c.from+c.n), lo: column.Min, hi: column.Max, bounded: column.Bounded}
	rows := dst
	for i, r := range intervals {
		if i == 1 {
			rows = c.mask()
		}
		switch {
		case column.Form == vec.Floats:
			c.floatsWithin(rows, x.Lanes, r)
		case r.lo == math.MinInt64 && r.hi == math.MaxInt64:
			copy(rows, c.rows)
		default:
			c.between(rows, x, r.lo, r.hi)
		}
		if i > 0 {
			c.or(dst, dst, rows)
		}
	}
}

// floatsWithin tells 0 from -0, as keys do and a comparison of floats does not.
func (c calc) floatsWithin(dst []uint64, x kernel.Lanes, r interval) {
	switch {
	case r.lo >= 0:
		c.level.Within(dst, c.rows, x, r.lo, r.hi)
	case r.hi < 0:
		c.level.Within(dst, c.rows, x, r.hi^math.MaxInt64, r.lo^math.MaxInt64)
	default:
		c.level.FloatWithin(dst, c.rows, x, floatOfKey(r.lo), floatOfKey(r.hi))
	}
}
