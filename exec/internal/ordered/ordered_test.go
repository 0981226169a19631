package ordered

import (
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

// workers makes items from 0 up to end, each at the place that placeOf gives. Item i emits i%20 pieces.
func workers(end int, placeOf func(int) int, fail func(int) error) func() Worker[int, [2]int] {
	var taken atomic.Int64
	return func() Worker[int, [2]int] {
		return Worker[int, [2]int]{Next: func() (int, int, error) {
			if i := int(taken.Add(1)) - 1; i < end {
				return i, placeOf(i), nil
			}
			return 0, 0, io.EOF
		}, Work: func(_ context.Context, i int, emit func([2]int) error) error {
			for j := range i % 20 {
				if err := emit([2]int{i, j}); err != nil {
					return err
				}
			}
			if i%7 == 0 {
				runtime.Gosched()
			}
			return fail(i)
		}}
	}
}

func inPlace(i int) int { return i }

func never(int) error { return nil }

func TestPiecesAndErrorsComeInOrder(t *testing.T) {
	for way := range 16 {
		last, count := [2]int{}, 0
		err := Run(t.Context(), 1+way/4, workers(1000, inPlace, func(i int) error {
			if i >= 99 {
				return errors.New(strings.Repeat("x", i))
			}
			return nil
		}), Consumer[[2]int]{Here: way&1 != 0, Borrows: way&2 != 0, Take: func(p [2]int) error {
			if p[0] < last[0] || p[0] == last[0] && p[1] != last[1]+1 {
				t.Errorf("way %d: %v came after %v", way, p, last)
			}
			last, count = p, count+1
			return nil
		}})
		if err == nil || len(err.Error()) != 99 || count != 5*190 {
			t.Errorf("way %d: %d pieces, then %v", way, count, err)
		}
	}
}

func TestAFaultEndsTheRun(t *testing.T) {
	ignore := func([2]int) error { return nil }
	for _, c := range []struct {
		want  string
		start func() Worker[int, [2]int]
		take  func([2]int) error
	}{
		{"places", workers(2, func(i int) int { return i + 1 }, never), ignore},
		{"places", workers(100, func(i int) int { return i + 1 }, never), ignore},
		{"places", workers(100, func(int) int { return 0 }, never), ignore},
		{"panic: next", workers(100, func(int) int { panic("next") }, never), ignore},
		{"panic: work", workers(100, inPlace, func(int) error { panic("work") }), ignore},
		{"panic: take", workers(100, inPlace, never), func([2]int) error { panic("take") }},
	} {
		if err := Run(t.Context(), 3, c.start, Consumer[[2]int]{Take: c.take}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestAnItemAllocatesNothing(t *testing.T) {
	allocs := testing.AllocsPerRun(3, func() {
		if err := Run(t.Context(), 2, workers(5000, inPlace, never), Consumer[[2]int]{Take: func([2]int) error { return nil }}); err != nil {
			t.Error(err)
		}
	})
	if allocs > 200 {
		t.Errorf("5000 items took %v allocations", allocs)
	}
}
