package bench

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner"
)

// This file makes the engines that are timed on a join.

// joinEngines returns the engines for a join, and the rows of its result. The batch engines run
// the whole join. The others have no join method, so they test combinations of sampled rows;
// inner is the same predicate as an inner join, which says which of those pass.
func joinEngines(
	ctx context.Context, j, inner *job.Job, tables memory.Set,
) (engines []*engine, matched int64, err error) {
	if matched, err = j.Compile().Count(ctx, tables.Sources()...); err != nil {
		return nil, 0, err
	}
	engines, err = batchEngines(func(kernels exec.Option) ([]part, error) {
		q := j.Compile(kernels)
		whole := part{matched: matched, count: func() (int64, error) { return q.Count(ctx, tables.Sources()...) }}
		for _, t := range tables {
			whole.rows += t.Rows()
		}
		return []part{whole}, nil
	})
	if err != nil {
		return nil, 0, err
	}
	s, err := combinations(ctx, inner.Plan(), tables)
	if err != nil {
		return nil, 0, err
	}
	slow, err := s.engines(&inner.Plan().Plan)
	return append(slow, engines...), matched, err
}

// combinations returns every combination of a few rows from each table. Rows picked blindly
// would hardly ever be partners, so up to half of them come from the join's first results.
func combinations(ctx context.Context, inner *planner.Query, tables memory.Set) (*sample, error) {
	each := int(math.Pow(sampleRows, 1/float64(len(tables))) + 1e-9)
	partners, err := tables.First(ctx, *inner, (each+1)/2)
	if err != nil {
		return nil, err
	}
	picked, few, total := make([][]int, len(tables)), make(memory.Set, len(tables)), 1
	for i, t := range tables {
		picked[i] = spread(t.Rows(), each-len(partners))
		for _, rows := range partners {
			picked[i] = append(picked[i], rows[i])
		}
		slices.Sort(picked[i])
		picked[i] = slices.Compact(picked[i])
		if few[i], err = t.Pick(picked[i]); err != nil {
			return nil, err
		}
		total *= len(picked[i])
	}

	// Combination n takes from each table the row that n's digit for it says.
	digits := func(n int) []int {
		rows := make([]int, len(picked))
		for i := range picked {
			rows[i], n = n%len(picked[i]), n/len(picked[i])
		}
		return rows
	}
	s := &sample{unit: "test", passes: make([]bool, total), name: func(n int) string {
		rows := digits(n)
		for i := range rows {
			rows[i] = picked[i][rows[i]] + 1
		}
		return fmt.Sprint("rows ", rows)
	}}
	for n := range total {
		s.values = append(s.values, few.Values(&inner.Plan, digits(n)))
	}
	passing, err := few.First(ctx, *inner, total)
	for _, rows := range passing {
		n := 0
		for i, row := range slices.Backward(rows) {
			n = n*len(picked[i]) + row
		}
		s.passes[n] = true
	}
	return s, err
}
