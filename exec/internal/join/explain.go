package join

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// A meter is what a scan or a step has done, in an analysed run.
type meter struct{ in, out, nanos atomic.Int64 }

func (m *meter) count(w *worker, in, out int) {
	if w.analyze {
		m.in.Add(int64(in))
		m.out.Add(int64(out))
	}
}

// charge makes the worker's time count for m from now on, and returns what it counted for so far.
func (w *worker) charge(m *meter) (previous *meter) {
	if !w.analyze {
		return nil
	}
	now := time.Now()
	if previous = w.meter; previous != nil {
		previous.nanos.Add(int64(now.Sub(w.since)))
	}
	w.meter, w.since = m, now
	return previous
}

// A Report describes one part of a run. Package exec documents its fields.
type Report struct {
	Name, Detail  string
	Listing       []string
	In, Out       int64
	Time          time.Duration
	Terms, Inputs []*Report
}

// Explain describes the run without reading any table, so the tables' sizes stand for their rows.
func (r *Run) Explain() (*Report, error) {
	sizes, err := r.prepare()
	if err != nil {
		return nil, err
	}
	for t, size := range sizes {
		sizes[t] = int64(min(uint64(size), math.MaxInt64))
	}
	r.order(sizes)
	return r.report(), nil
}

// Analyze counts the rows of the result, and describes what that took.
func (r *Run) Analyze(ctx context.Context) (*Report, error) {
	r.analyze = true
	if _, err := r.Count(ctx); err != nil {
		return nil, err
	}
	if r.scans == nil {
		return r.Explain()
	}
	if r.steps == nil { // an empty table may have ended the run before they were planned
		r.order(make([]int64, len(r.sources)))
	}
	return r.report(), nil
}

func (r *Run) report() *Report {
	top := r.reportTable(r.start.First)
	for _, s := range r.steps {
		top = r.reportStep(s, top, r.reportTable(s.Table))
	}
	return top
}

func (m *meter) report(name, detail string) *Report {
	return &Report{Name: name, Detail: detail, In: m.in.Load(), Out: m.out.Load(), Time: time.Duration(m.nanos.Load())}
}

// reportTable describes a scan, under any semi or anti join that has marked its rows.
func (r *Run) reportTable(table int) *Report {
	s := r.scan(table)
	marked := r.turned != nil && r.turned.Table == table
	var report *Report
	switch {
	case table < 0:
		report = s.report("one row", "")
	case table == r.start.Second || table == r.start.First && !marked:
		report = s.report("stream", r.name(table))
	default:
		report = s.report("hold", r.name(table))
	}
	r.reportTerms(report, "filter", s.filter)
	if marked && r.turned.Kind != predicate.Left {
		return r.reportStep(r.turned, r.reportTable(r.start.Second), report)
	}
	return report
}

func (r *Run) reportStep(s *step, probe, held *Report) *Report {
	var untried []planner.Access // the branches, if it is not known whether they would be taken
	if s.once.Do(func() { untried = s.Branches }); untried != nil && s.Access.Keys == nil {
		r.sharpen(s)
		untried = nil
	}
	var ways []planner.Access
	for _, a := range s.accesses {
		ways = append(ways, a.Access)
	}
	method, detail := r.describe(ways)
	if s.Kind != predicate.Inner {
		method += " " + s.Kind.String()
	}
	report := s.report(method+" join", detail)
	report.Inputs = []*Report{probe, held}
	if s.Reversed {
		report.Name += ", marking " + r.name(s.Table)
	}
	if untried != nil {
		method, detail = r.describe(untried)
		report.Listing = append(report.Listing, "if a key has many rows, "+method+": "+detail)
	}
	for _, a := range s.accesses {
		r.reportTerms(report, "indexed only if", a.heldFilter)
		r.reportTerms(report, "looked up only if", a.probeFilter)
	}
	r.reportTerms(report, "on each pair", s.rest)
	r.reportTerms(report, "afterwards", s.after)
	return report
}

// describe returns the name of a method, and the comparisons that its indexes answer.
func (r *Run) describe(ways []planner.Access) (method, detail string) {
	var branches []string
	for _, a := range ways {
		var parts []string
		for _, l := range slices.Concat(a.Keys, a.Bounds) {
			parts = append(parts, r.query.SQL(l.Held)+" "+l.Op+" "+r.query.SQL(l.Probe))
		}
		for _, n := range slices.Concat(a.Held, a.Probe) {
			if len(ways) > 1 {
				parts = append(parts, "("+r.query.SQL(n)+")")
			}
		}
		branches = append(branches, strings.Join(parts, " AND "))
	}
	switch a := ways[0]; {
	case len(ways) > 1:
		method = "union"
	case a.Keys == nil:
		method = [...]string{"nested loop", "sorted", "interval"}[len(a.Bounds)]
	default:
		method = [...]string{"hash", "hash and sorted", "hash and interval"}[len(a.Bounds)]
	}
	return method, strings.Join(branches, " OR ")
}

// reportTerms adds a program's terms to a report, with what all the workers counted for them.
func (r *Run) reportTerms(to *Report, name string, p *program) {
	if p == nil {
		return
	}
	to.Listing = append(append(to.Listing, name+":"), p.code.Listing(func(i int) string {
		read := r.query.Reads[i]
		table := &r.query.Tables[read.Table]
		if len(r.query.Tables) == 1 {
			return table.Columns[read.Column].Name
		}
		return r.name(read.Table) + "." + table.Columns[read.Column].Name
	})...)
	shape := p.code.NewMachine()
	shape.Profile()
	parents := []*Report{to} // by depth
	for i, t := range shape.Terms() {
		term := to
		if t.Node != nil && (t.Depth > 0 || t.Node.Op() != "AND") {
			term = &Report{Name: name, Detail: r.query.SQL(t.Node)}
			for _, m := range p.profiled {
				t := m.Terms()[i]
				term.In, term.Out, term.Time = term.In+t.In, term.Out+t.Out, term.Time+t.Time
			}
			parents[t.Depth].Terms = append(parents[t.Depth].Terms, term)
		}
		parents = append(parents[:t.Depth+1], term)
	}
}
