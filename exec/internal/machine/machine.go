package machine

import (
	"errors"
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Machine is the scratch space in which one goroutine runs a program. It allocates only while
// that space grows.
type Machine struct {
	*Program

	// Once Done is closed, a run ends after the current instruction, with [ErrStopped].
	Done <-chan struct{}

	size int // the most rows in a window, which the scratch space is made for

	in        []*vec.Vec
	batch     int // counts the batches, so that a lookup is not taken for the next one's
	from, n   int // the window
	live      []uint64
	stack     []*slot
	height    int
	buffers   [][]byte // for lanes; the first used belong to the stack
	used      int
	masks     [][]uint64 // for terms and instructions, taken and returned in stack order
	masksOut  int
	memos     []*memo                 // by instruction
	quotients map[*planner.Node]exact // constants that are slow to take apart
	args      []value.Value
	readers   []reader
	pair      [2]value.Value
	text      arena
	err       error

	strips  strips
	verdict *instruction // the last of the running term, of which only the TRUE rows matter
	order   ordering
	helper  *Machine // fills lookups while this machine is half way through its code
}

// NewMachine returns scratch space for running p.
func (p *Program) NewMachine() *Machine {
	return &Machine{Program: p, memos: make([]*memo, len(p.code))}
}

// A memo is what an instruction worked out from its constants for the storage that it last met.
type memo struct {
	bounds scaledRange
	lookup lookup
	byDate *dateCache
	own    *builtin.Definition // the call's, with a body that has state

	rows       int  // that an opRange has passed over
	ranGeneral bool // for some window, the call has taken the general path
}

func (m *Machine) memo(pc int32) *memo {
	if m.memos[pc] == nil {
		m.memos[pc] = &memo{bounds: scaledRange{scale: -1}}
	}
	return m.memos[pc]
}

// Select clears the rows of mask that do not pass. in holds the columns by their Node.Read; the
// caller has checked that they fit the plan and have so many rows. mask has no bit set past them.
func (m *Machine) Select(in []*vec.Vec, rows int, mask []uint64) error {
	return m.windows(in, rows, mask, func() {
		m.adapt(m.live)
		m.narrow(0, m.live)
	})
}

// Eval hands each window's values to each, in memory that lasts until it returns. Only the rows
// in mask mean anything, and a nil mask is every row.
func (m *Machine) Eval(in []*vec.Vec, rows int, mask []uint64, each func(from int, v *vec.Vec) error) error {
	return m.windows(in, rows, mask, func() {
		x := m.run(m.terms[0].from, m.terms[0].to)
		if m.err == nil {
			m.err = each(m.from, m.plain(x))
		}
	})
}

func (m *Machine) windows(in []*vec.Vec, rows int, mask []uint64, run func()) error {
	if rows > m.size && m.size < m.window() {
		m.size = min(max(64, 1<<bits.Len(uint(rows-1))), m.window())
		m.stack, m.buffers, m.masks = nil, nil, nil
	}
	m.in, m.err, m.masksOut = in, nil, 0
	m.batch++
	for m.from = 0; m.from < rows && m.err == nil; m.from += m.size {
		m.n = min(m.size, rows-m.from)
		if mask == nil {
			m.masksOut = 0
			m.live = kernel.SetAll(m.mask(), m.n)
		} else {
			m.live = mask[m.from/64 : kernel.Words(m.from+m.n)]
		}
		run()
	}
	return m.err
}

// run executes code on the live rows, and returns the one slot that it leaves.
func (m *Machine) run(pc, end int32) *slot {
	rows := m.live
	if !m.runWhole(pc, end) {
		m.runInPieces(pc, end, rows)
	}
	return m.stack[0]
}

// runWhole is run, but gives up if the text that the code makes is too much to hold at once.
func (m *Machine) runWhole(pc, end int32) bool {
	m.height, m.used = 0, 0
	m.text = arena{bytes: m.text.bytes[:0], rows: m.live}
	for live := m.live; pc < end && !m.text.overflowed; {
		pc = m.step(pc, end)
		if m.stopped() {
			m.height, m.used, m.live = 0, 0, live
			m.constant(m.push(value.Boolean), &unknown)
			break
		}
	}
	return !m.text.overflowed
}

var unknown = planner.Node{Type: value.Boolean, Read: -1}

// ErrStopped ends a run once [Machine.Done] is closed.
var ErrStopped = errors.New("the run was cancelled")

func (m *Machine) stopped() bool {
	if m.Done == nil {
		return false
	}
	select {
	case <-m.Done:
		m.err = ErrStopped
		return true
	default:
		return false
	}
}

// runFrom executes code on top of what the stack holds.
func (m *Machine) runFrom(pc, end int32) {
	for pc < end && !m.text.overflowed {
		pc = m.step(pc, end)
	}
}

// step executes the instruction at pc, or all that it stands for, and returns where to go on.
func (m *Machine) step(pc, end int32) (next int32) {
	in, masksOut := &m.code[pc], m.masksOut
	switch {
	case in.lookupEnd > 0 && in.lookupEnd <= end && m.lookUp(pc):
		next = in.lookupEnd
	case in.op == opRange && m.testRanges(in):
		next = in.ranges.end
	default:
		m.execute(in)
		next = pc + 1
	}
	m.masksOut = masksOut
	return next
}

func (m *Machine) execute(in *instruction) {
	switch in.op {
	case opLoad:
		m.load(m.push(in.node.Type), in)
		m.release(m.stack[m.height-1])
	case opConstant:
		m.constant(m.push(in.node.Type), in.node)
	case opCall:
		m.call(in)
	case opBegin:
		m.begin(m.push(in.node.Type))
	case opWhen, opMatch, opThen, opEnd:
		m.branch(in)
	}
}

// call replaces an instruction's operands with its result.
func (m *Machine) call(in *instruction) {
	base := m.height - int(in.pops)
	out := m.push(in.node.Type)
	operands := m.stack[base : m.height-1]
	if in.run == nil || !in.run(m, in, out, operands) {
		m.reset(out, in.node.Type)
		m.general(in, out, operands)
		m.memo(in.pc).ranGeneral = true
	}
	m.collapse(base)
}

// push returns a new top slot, with no NULL in it.
func (m *Machine) push(t value.Type) *slot {
	if m.height == len(m.stack) {
		words := m.size / 64
		room := make([]uint64, 2*words)
		m.stack = append(m.stack, &slot{bits: room[:words:words], validity: room[words:]})
	}
	s := m.stack[m.height]
	m.height++
	s.mark, s.textMark = m.used, len(m.text.bytes)
	m.reset(s, t)
	return s
}

func (m *Machine) reset(s *slot, t value.Type) {
	s.Type, s.Form, s.Len, s.Valid, s.Scale, s.Bounded, s.Heads = t, vec.Absent, m.n, nil, 0, false, nil
	s.isBuilt, s.hasGathered, s.Ascending = false, false, false
	s.kind, s.den, s.bits = stored, one, s.bits[:len(m.live)]
}

// collapse replaces the slots from base on with the top one, and frees the buffers that it does not use.
func (m *Machine) collapse(base int) {
	top := m.stack[m.height-1]
	top.mark, top.textMark = m.stack[base].mark, m.stack[base].textMark
	m.stack[base], m.stack[m.height-1] = top, m.stack[base]
	m.height = base + 1
	m.release(top)
	m.text.release(top)
}

// release frees the buffers taken since s was begun, other than those that hold it.
func (m *Machine) release(s *slot) {
	kept := s.mark
	for i := s.mark; i < m.used; i++ {
		if s.kind == stored && s.holds(m.buffers[i]) {
			m.buffers[kept], m.buffers[i] = m.buffers[i], m.buffers[kept]
			kept++
		}
	}
	m.used = kept
}

// buffer returns lanes for the window.
func (m *Machine) buffer(width int) kernel.Lanes {
	if m.used == len(m.buffers) {
		m.buffers = append(m.buffers, kernel.LanesOf(make([]int64, m.size)).Bytes)
	}
	m.used++
	return kernel.Lanes{Bytes: m.buffers[m.used-1][:m.n*width], Width: width}
}

// mask returns a mask for the window, which lasts until the current instruction or term is done.
func (m *Machine) mask() []uint64 {
	if m.masksOut == len(m.masks) {
		m.masks = append(m.masks, make([]uint64, m.size/64))
	}
	m.masksOut++
	return m.masks[m.masksOut-1][:kernel.Words(m.n)]
}

func (m *Machine) and(dst, a, b []uint64)    { m.level.Combine(kernel.And, dst, a, b) }
func (m *Machine) or(dst, a, b []uint64)     { m.level.Combine(kernel.Or, dst, a, b) }
func (m *Machine) andNot(dst, a, b []uint64) { m.level.Combine(kernel.AndNot, dst, a, b) }
