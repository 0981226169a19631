package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file makes the engines that are timed on one table.

const (
	sampleRows = 1 << 16 // the most that the scalar and row engines are timed on
	partRows   = 1 << 7
)

var errDisagree = errors.New("the engines disagree, which is a fault in wherec")

// A sample is some rows, or combinations of rows, with the batch engine's answer for each.
type sample struct {
	unit   string
	values [][]value.Value // one for each of the plan's Reads
	passes []bool
	name   func(i int) string
}

// batchEngines returns an engine for each set of kernels. The last is the default.
func batchEngines(parts func(kernels exec.Option) ([]part, error)) ([]*engine, error) {
	var engines []*engine
	for _, kernels := range exec.Kernels() {
		p, err := parts(exec.WithKernels(kernels))
		if err != nil {
			return nil, err
		}
		engines = append(engines, &engine{Timing{Name: "batch-" + kernels, Kernels: kernels, Unit: "row"}, p})
	}
	engines[len(engines)-1].Name = "batch"
	return engines, nil
}

// filterEngines returns the engines for a plan over one table, and how many rows pass.
func filterEngines(
	ctx context.Context, plan *planner.Plan, batches memory.Table,
) (engines []*engine, matched int64, err error) {
	reference, err := exec.NewFilter(plan)
	if err != nil {
		return nil, 0, err
	}
	masks, counts := make([][]uint64, len(batches)), make([]int64, len(batches))
	for i, b := range batches {
		if masks[i], err = reference.Mask(nil, b); err != nil || ctx.Err() != nil {
			return nil, 0, cmp.Or(err, ctx.Err())
		}
		for row := range b.Rows {
			counts[i] += int64(masks[i][row/64] >> (row % 64) & 1)
		}
		matched += counts[i]
	}
	engines, err = batchEngines(func(kernels exec.Option) ([]part, error) {
		f, err := exec.NewFilter(plan, kernels)
		parts := make([]part, len(batches))
		for i, b := range batches {
			parts[i] = part{rows: b.Rows, matched: counts[i]}
			parts[i].count = func() (int64, error) {
				n, err := f.Count(b)
				return int64(n), err
			}
			parts[i].check = func() error {
				mask, err := f.Mask(nil, b)
				if err == nil && !slices.Equal(mask, masks[i]) {
					return fmt.Errorf("%w: other rows pass from row %d on", errDisagree, i*batches[0].Rows+1)
				}
				return err
			}
		}
		return parts, err
	})
	if err != nil {
		return nil, 0, err
	}

	rows := spread(batches.Rows(), sampleRows)
	s := sample{unit: "row", name: func(i int) string { return fmt.Sprint("row ", rows[i]+1) }}
	room := make([]value.Value, 0, len(rows)*len(plan.Reads))
	for _, row := range rows {
		for _, read := range plan.Reads {
			room = append(room, batches.Value(row, read.Slot))
		}
		batch, i := row/batches[0].Rows, row%batches[0].Rows
		s.values = append(s.values, room[len(room)-len(plan.Reads):])
		s.passes = append(s.passes, masks[batch][i/64]>>(i%64)&1 != 0)
	}
	slow, err := s.engines(plan)
	return append(slow, engines...), matched, err
}

// spread returns at most so many row numbers, evenly spaced over a table.
func spread(rows, most int) []int {
	picked := make([]int, min(rows, most))
	for i := range picked {
		picked[i] = int(int64(i) * int64(rows) / int64(len(picked)))
	}
	return picked
}

// engines returns the scalar and row engines over the sample.
func (s *sample) engines(plan *planner.Plan) ([]*engine, error) {
	// As one table with a column for each read, a plan over any number of tables suits the row machine.
	flat := planner.Plan{Root: plan.Root, Source: plan.Source, Tables: make([]planner.Table, 1)}
	for i, read := range plan.Reads {
		name := plan.Tables[read.Table].Columns[read.Column].Name
		flat.Tables[0].Columns = append(flat.Tables[0].Columns, planner.Column{Name: name, Type: read.Type, Loose: true})
		flat.Reads = append(flat.Reads, planner.Read{Column: i, Type: read.Type, Slot: i})
	}
	f, err := exec.NewFilter(&flat)
	if err != nil {
		return nil, err
	}
	scalar := func(row []value.Value) (bool, error) {
		v, err := plan.Root.Eval(row)
		return v.Bool(), err
	}
	return []*engine{s.engine("scalar", scalar), s.engine("row", f.Match)}, nil
}

func (s *sample) engine(name string, match func([]value.Value) (bool, error)) *engine {
	e := &engine{Timing: Timing{Name: name, Unit: s.unit}}
	for from := 0; from < len(s.values); from += partRows {
		rows := s.values[from:min(from+partRows, len(s.values))]
		p := part{rows: len(rows)}
		for i := range rows {
			if s.passes[from+i] {
				p.matched++
			}
		}
		p.count = func() (n int64, err error) {
			for _, row := range rows {
				if ok, err := match(row); err != nil {
					return 0, err
				} else if ok {
					n++
				}
			}
			return n, nil
		}
		p.check = func() error {
			for i, row := range rows {
				if ok, err := match(row); err != nil {
					return err
				} else if ok != s.passes[from+i] {
					return fmt.Errorf("%w: it says %t for %s, and batch says %t", errDisagree, ok, s.name(from+i), !ok)
				}
			}
			return nil
		}
		e.parts = append(e.parts, p)
	}
	return e
}
