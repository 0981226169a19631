package input

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// This file reads streams ahead: into memory, or into a temporary file.

// A Pump reads a stream ahead of its caller, on a goroutine of its own.
type Pump struct {
	// Patience is how long Read waits to fill its buffer once it has something to return.
	Patience time.Duration

	full, free chan []byte
	stop       <-chan struct{}
	err        error // set before full is closed
	block      []byte
	taken      int
	timer      *time.Timer
}

const (
	pumpBlocks    = 16       // so that a decompressor goes on while its readers wait for a core
	pumpBlockSize = 64 << 10 // what a pipe holds
)

// NewPump starts to read r, until its end or until stop is closed.
func NewPump(r io.Reader, patience time.Duration, stop <-chan struct{}) *Pump {
	p := &Pump{
		Patience: patience, stop: stop, timer: time.NewTimer(patience),
		full: make(chan []byte, pumpBlocks), free: make(chan []byte, pumpBlocks),
	}
	go p.run(r)
	return p
}

func (p *Pump) run(r io.Reader) {
	defer close(p.full)
	for made := 0; p.err == nil; made++ {
		var block []byte
		if made < pumpBlocks {
			block = make([]byte, pumpBlockSize)
		} else {
			select {
			case block = <-p.free:
			case <-p.stop:
				p.err = os.ErrClosed
				return
			}
		}
		var n int
		n, p.err = r.Read(block[:cap(block)])
		p.full <- block[:n]
	}
}

// Read fills buf, unless the stream ends or is slower than the pump's patience.
func (p *Pump) Read(buf []byte) (n int, err error) {
	var late <-chan time.Time
	for {
		more := copy(buf[n:], p.block[p.taken:])
		n, p.taken = n+more, p.taken+more
		if n == len(buf) {
			return n, nil
		}
		if p.block != nil {
			p.free <- p.block
			p.block, p.taken = nil, 0
		}
		if n > 0 && late == nil {
			p.timer.Reset(p.Patience)
			late = p.timer.C
		}
		select {
		case p.block = <-p.full:
			if p.block == nil {
				return n, p.err
			}
		case <-late:
			return n, nil
		case <-p.stop:
			return n, os.ErrClosed
		}
	}
}

// A Spool keeps in a temporary file what is read from a stream, so that it can be read again
// without filling memory.
type Spool struct{ file *os.File }

// NewSpool returns an empty spool.
func NewSpool() (*Spool, error) {
	file, err := os.CreateTemp("", "wherec-*")
	if err != nil {
		return nil, fmt.Errorf("cannot read ahead in a stream: %w", err)
	}
	_ = os.Remove(file.Name()) // where an open file cannot be removed, Close does it
	return &Spool{file}, nil
}

// Record returns a reader of r that keeps what it reads.
func (s *Spool) Record(r io.Reader) io.Reader { return io.TeeReader(r, s.file) }

// Replay returns a reader of what was kept, and then of the rest of r.
func (s *Spool) Replay(r io.Reader) io.Reader {
	return io.MultiReader(io.NewSectionReader(s.file, 0, 1<<62), r)
}

// Close removes the temporary file.
func (s *Spool) Close() error {
	err := s.file.Close()
	if gone := os.Remove(s.file.Name()); !errors.Is(gone, os.ErrNotExist) {
		err = errors.Join(err, gone)
	}
	return err
}
