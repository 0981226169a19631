package repl

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/figure"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/internal/grid"
	"github.com/wherec/wherec/internal/terminal"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file answers an entry that is not a command.

const (
	shownRows = 10
	mostShown = 1000 // for a SELECT whose LIMIT asks for more
)

// answer shows the value of a constant, or the first rows of a predicate or a statement.
func (s *session) answer(ctx context.Context, text string) error {
	start := time.Now()
	sub, err := s.parse(text)
	if err != nil {
		return err
	}
	s.forgetMisspeltKeys()
	set, err := s.named(sub)
	if err != nil {
		return err
	}
	if sub.statement == nil && len(set) == 0 {
		return s.constant(sub)
	}
	stop := s.con.Progress(set.Progress)
	p, err := s.preview(ctx, sub, set)
	stop()
	if err != nil {
		return err
	}
	s.last, s.result = sub, p.Job
	if len(p.rows) > 0 {
		// Where an outer join has no row, .why finds the nearest.
		sub.rows = slices.DeleteFunc(slices.Clone(p.rows[0]), func(row int) bool { return row < 0 })
	}
	summary := figure.Rows(p.count)
	switch {
	case sub.statement != nil:
	case len(set) == 1:
		summary = figure.Count(p.count) + " of " + figure.Rows(p.held[0].Rows())
	default:
		var names []string
		for _, t := range set {
			names = append(names, t.Alias)
		}
		join := strings.TrimPrefix(s.options.Join.String()+" join", "inner ")
		summary += " from " + strings.Join(names, " "+join+" ")
	}
	summary += " in " + figure.Time(time.Since(start))
	if int64(len(p.cells)) < p.count {
		summary += "; .save FILE writes them all"
	}
	if len(p.cells) > 0 {
		if err := p.write(s.con, s.width(), sub.statement == nil); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintln(s.con, console.Paint(s.con.Out, "2", terminal.Escape(summary)))
	return err
}

func (s *session) constant(sub *subject) error {
	j, err := s.asWritten(sub, nil)
	if err != nil {
		return err
	}
	plan := j.Value()
	s.con.Warn(plan.Warnings)
	v, err := plan.Root.Eval(nil)
	if err != nil {
		return err
	}
	s.last = sub
	_, err = fmt.Fprintln(s.con, terminal.Escape(s.options.Shown(v).String()))
	return err
}

// A preview is the size of a result, and its first rows.
type preview struct {
	*job.Job
	held  memory.Set
	count int64
	rows  [][]int    // the row that each table gives to each of them
	cells [][]string // by output
}

func (s *session) preview(ctx context.Context, sub *subject, set tables.Set) (p preview, err error) {
	plan := func(set tables.Set) (*job.Job, error) { return s.plan(sub, set) }
	if p.Job, p.held, err = s.store.Load(ctx, set, plan); err != nil {
		return p, err
	}
	s.con.Warn(p.Plan().Warnings)
	if p.Plan().CountOnly {
		return p, p.countOnly(ctx)
	}
	if p.count, err = p.Compile().Count(ctx, p.held.Sources()...); err != nil || p.count == 0 {
		return p, err
	}
	most := shownRows
	if p.Plan().Limit > shownRows {
		most = mostShown
	}
	if p.rows, err = p.held.First(ctx, *p.Plan(), int(min(p.count, int64(most))), s.options.Exec()...); err != nil {
		return p, err
	}
	return p, s.fillCells(ctx, &p)
}

// fillCells gives a preview the text of each output, for the rows that it has chosen.
func (s *session) fillCells(ctx context.Context, p *preview) (err error) {
	plan := p.Plan()
	found := make([]map[memory.Cell]value.Value, len(p.Tables))
	for i, t := range p.Tables {
		var wanted []memory.Cell
		for _, out := range plan.Outputs {
			for n := 0; n < len(p.rows) && out.Table == i; n++ {
				wanted = append(wanted, memory.Cell{Row: p.rows[n][i], Column: out.Column})
			}
		}
		if len(wanted) == 0 {
			continue
		}
		if found[i], err = s.store.Cells(ctx, t, p.Loaded[i].Fields, wanted); err != nil {
			return err
		}
	}
	p.cells = make([][]string, len(p.rows))
	for n, numbers := range p.rows {
		for _, out := range plan.Outputs {
			var v value.Value
			if out.Value != nil {
				v, _ = out.Value.Eval(p.held.Values(&plan.Plan, numbers)) // only a caller's own function fails
			} else {
				v = found[out.Table][memory.Cell{Row: numbers[out.Table], Column: out.Column}]
			}
			p.cells[n] = append(p.cells[n], cell(s.options.Shown(v)))
		}
	}
	return nil
}

// countOnly fills in the one row of SELECT COUNT(*).
func (p *preview) countOnly(ctx context.Context) error {
	for b, err := range p.Compile().Batches(ctx, p.held.Sources()...) {
		if err != nil {
			return err
		}
		for row := range b.Rows {
			p.count, p.cells = 1, make([][]string, 1)
			for i := range b.Columns {
				p.cells[0] = append(p.cells[0], cell(b.Columns[i].Value(row)))
			}
		}
	}
	return nil
}

func cell(v value.Value) string {
	if v.IsNull() {
		return ""
	}
	return v.String()
}

// write writes the rows. If they are numbered, each table's cells follow its row's number, and
// the headings do without the tables' names where those would not fit.
func (p *preview) write(con *console.Console, width int, numbered bool) error {
	var columns []grid.Column
	lines, needed := make([][]string, len(p.cells)), len("10  ")*len(p.Tables)
	for _, out := range p.Plan().Outputs {
		needed += grid.Width(out.Name) + 2
	}
	for i, out := range p.Plan().Outputs {
		if numbered && 0 < width && width < needed {
			out.Name = p.Plan().Tables[out.Table].Columns[out.Column].Name
		}
		if numbered && out.Column == 0 {
			columns = append(columns, grid.Column{Name: "#", Right: true})
			for n, numbers := range p.rows {
				lines[n] = append(lines[n], strings.TrimPrefix(fmt.Sprint(numbers[out.Table]+1), "0"))
			}
		}
		read := slices.ContainsFunc(p.Plan().Reads, func(r planner.Read) bool {
			return r.Table == out.Table && r.Column == out.Column
		})
		right := out.Type.IsNumber() && out.Type != value.Boolean
		columns = append(columns, grid.Column{Name: out.Name, Right: right, Spare: numbered && !read})
		for n := range lines {
			lines[n] = append(lines[n], p.cells[n][i])
		}
	}
	table := grid.New(con, width, columns...)
	for _, line := range lines {
		table.Row(line...)
	}
	return table.Flush()
}
