// Package ordered works on the numbered items of a stream with several goroutines, and hands
// over what they make in the order of the items.
package ordered

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
)

// A Worker is one goroutine's share of a run.
type Worker[Item, Piece any] struct {
	// Next is as for a column.Cursor. It may block for ever.
	Next func() (item Item, place int, err error)
	// Work emits any number of pieces. It returns soon after ctx ends or emit fails.
	Work func(ctx context.Context, item Item, emit func(Piece) error) error
}

// backlog is how many pieces an item may make before its turn. With the bound on the items under
// way, it bounds memory.
const backlog = 8

// A job carries an item's pieces. err may be read once pieces is closed.
type job[Piece any] struct {
	place  int
	pieces chan Piece
	err    error
}

type run[Item, Piece any] struct {
	jobs    chan *job[Piece] // a job with no pieces says that a worker has ended
	tickets chan struct{}    // one for each item under way
	working sync.RWMutex     // shared during Work
}

// Run calls consume for each piece, on the calling goroutine, and returns the first error in the
// order of the items. It returns at once if consume fails or ctx ends: no call of Work is then
// still running, though one of Next may be.
func Run[Item, Piece any](ctx context.Context, threads int, start func() Worker[Item, Piece], consume func(Piece) error) error {
	ctx, cancel := context.WithCancel(ctx)
	r := &run[Item, Piece]{jobs: make(chan *job[Piece], 4*threads), tickets: make(chan struct{}, 3*threads)}
	defer func() {
		cancel()
		r.working.Lock()
		defer r.working.Unlock()
	}()
	for range threads {
		go r.work(ctx, start())
	}
	waiting := map[int]*job[Piece]{}
	for place := 0; threads > 0 || waiting[place] != nil; {
		var pieces chan Piece
		if j := waiting[place]; j != nil {
			pieces = j.pieces
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
		case j := <-r.jobs:
			switch {
			case j.pieces != nil:
				waiting[j.place] = j
			case j.err != nil:
				return j.err
			default:
				threads--
			}
		case piece, ok := <-pieces:
			if ok {
				if err := consume(piece); err != nil {
					return err
				}
				continue
			}
			if err := waiting[place].err; err != nil {
				return err
			}
			delete(waiting, place)
			place++
			<-r.tickets
		}
	}
	if len(waiting) > 0 {
		return errors.New("a source left a gap in the places of its batches")
	}
	return ctx.Err()
}

func (r *run[Item, Piece]) work(ctx context.Context, w Worker[Item, Piece]) {
	end := &job[Piece]{}
	defer func() { r.jobs <- end }()
	defer catch(&end.err)
	for ctx.Err() == nil {
		select {
		case r.tickets <- struct{}{}:
		case <-ctx.Done():
			return
		}
		item, place, err := w.Next()
		if err == io.EOF { //nolint:errorlint // an error that wraps io.EOF is a fault, not the end
			<-r.tickets
			return
		}
		j := &job[Piece]{place: place, pieces: make(chan Piece, backlog)}
		r.jobs <- j // there is room for a job with each ticket, and for each worker's end
		if j.err = r.do(ctx, w, item, j.pieces); j.err == nil {
			j.err = err
		}
		failed := j.err != nil
		if close(j.pieces); failed {
			return
		}
	}
}

func (r *run[Item, Piece]) do(ctx context.Context, w Worker[Item, Piece], item Item, pieces chan<- Piece) (err error) {
	r.working.RLock()
	defer r.working.RUnlock()
	defer catch(&err)
	if err := ctx.Err(); err != nil {
		return err
	}
	return w.Work(ctx, item, func(p Piece) error {
		select {
		case pieces <- p:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	})
}

// catch, when deferred, turns a panic into an error. On a worker's goroutine no caller could.
func catch(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("panic: %v", p)
	}
}
