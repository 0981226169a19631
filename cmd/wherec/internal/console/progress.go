package console

import (
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// This file draws the progress of a long run.

// Progress shows how many bytes have been read, and of how many unless that is negative. It starts
// after a second, if standard error is a terminal, and leaves no trace once stopped.
func (c *Console) Progress(poll func() (read, total int64)) (stop func()) {
	if c.Quiet || Width(c.Err) == 0 {
		return func() {}
	}
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		_, total := poll()
		bar := progressbar.NewOptions64(max(total, -1), progressbar.OptionSetWriter(c.Err),
			progressbar.OptionShowBytes(true), progressbar.OptionShowCount(),
			progressbar.OptionSetWidth(min(Width(c.Err)/4, 40)),
			progressbar.OptionSetSpinnerChangeInterval(0))
		for wait := time.Second; ; wait = time.Second / 5 {
			select {
			case <-done:
				c.takeScreen()()
				return
			case <-time.After(wait):
			}
			read, _ := poll()
			if total > 0 {
				read = min(read, total-1) // a full bar stops drawing, but a join may have far to go
			}
			c.mu.Lock()
			_ = bar.Set64(read) // progress that cannot be drawn is no fault of the run
			c.erase = func() { _ = bar.Clear() }
			c.mu.Unlock()
		}
	})
	return func() {
		close(done)
		drawing.Wait()
	}
}
