package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// This file times an engine, and holds its count to the others'.

const (
	leastPasses = 5
	mostPasses  = 5000
)

// An engine is one way to evaluate a predicate, with its input cut into parts.
type engine struct {
	Timing
	parts []part
}

// A part is work for one goroutine at a time.
type part struct {
	rows    int
	matched int64 // what the batch engine says
	count   func() (int64, error)
	check   func() error // compares each row with the batch engine; nil if the count must do
}

// A Timing is how fast one engine ran.
type Timing struct {
	Name     string  `json:"-"`
	Kernels  string  `json:"kernels,omitempty"`
	Unit     string  `json:"unit"` // "row", or a "test" of one row from each table
	Rows     int     `json:"rows"` // the units in a pass
	Passes   int     `json:"passes"`
	NsPerRow float64 `json:"ns_per_row"` // in the best pass
	PerSec   float64 `json:"rows_per_second"`
	Allocs   float64 `json:"allocs_per_row"`
	Spread   float64 `json:"spread"` // the median pass over the best, less 1

	times []time.Duration // of each pass, in order
}

// sample checks the parts in order, and keeps those that it reaches within the budget.
func (e *engine) sample(ctx context.Context, threads int, budget time.Duration) error {
	start := time.Now()
	for i, p := range e.parts {
		if i >= threads && time.Since(start) > budget {
			e.parts = e.parts[:i]
			break
		}
		if p.check != nil {
			if err := errors.Join(ctx.Err(), p.check()); err != nil {
				return err
			}
		}
	}
	return nil
}

// measure times passes over all of e's parts, each of which must give the batch engine's count.
func (e *engine) measure(ctx context.Context, threads int, budget time.Duration) (err error) {
	var want int64
	for _, p := range e.parts {
		e.Rows, want = e.Rows+p.rows, want+p.matched
	}
	var before, after runtime.MemStats
	e.times = make([]time.Duration, 0, mostPasses)
	runtime.ReadMemStats(&before)
	e.times, err = repeat(ctx, e.times, budget, func() error {
		got, err := pass(ctx, e.parts, threads)
		if err == nil && got != want {
			err = fmt.Errorf("%w: it counts %d, and batch counted %d", errDisagree, got, want)
		}
		return err
	})
	if err != nil {
		return err
	}
	runtime.ReadMemStats(&after)
	sorted := slices.Sorted(slices.Values(e.times))
	e.Passes = len(sorted)
	if e.Rows > 0 {
		e.NsPerRow = float64(sorted[0]) / float64(e.Rows)
		e.PerSec = 1e9 / e.NsPerRow
		e.Allocs = float64(after.Mallocs-before.Mallocs) / float64(e.Passes) / float64(e.Rows)
		e.Spread = float64(sorted[len(sorted)/2])/float64(sorted[0]) - 1
	}
	return nil
}

// repeat appends the time of each call of run until the budget is spent. It makes at least one,
// and overruns the budget, up to five times over, to make leastPasses.
func repeat(
	ctx context.Context, times []time.Duration, budget time.Duration, run func() error,
) ([]time.Duration, error) {
	for spent := time.Duration(0); len(times) < mostPasses &&
		(spent <= budget || len(times) < leastPasses && spent < 5*budget); {
		start := time.Now()
		err := run()
		took := max(time.Since(start), 1) // a coarse clock may not have ticked
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		times, spent = append(times, took), spent+took
	}
	return times, nil
}

// pass counts the matches in all the parts. On one thread it starts no goroutine and allocates nothing.
func pass(ctx context.Context, parts []part, threads int) (total int64, err error) {
	if threads > 1 && len(parts) > 1 {
		return share(ctx, parts, min(threads, len(parts)))
	}
	for i := 0; i < len(parts) && err == nil; i++ {
		var n int64
		if n, err = parts[i].count(); err == nil {
			total, err = total+n, ctx.Err()
		}
	}
	return total, err
}

func share(ctx context.Context, parts []part, threads int) (int64, error) {
	var (
		next, total atomic.Int64
		workers     sync.WaitGroup
		errs        = make([]error, threads)
	)
	work := func(id int) {
		for i := next.Add(1); i <= int64(len(parts)) && errs[id] == nil; i = next.Add(1) {
			var n int64
			n, errs[id] = pass(ctx, parts[i-1:i], 1)
			total.Add(n)
		}
	}
	for id := 1; id < threads; id++ {
		workers.Go(func() { work(id) })
	}
	work(0)
	workers.Wait()
	return total.Load(), errors.Join(errs...)
}
