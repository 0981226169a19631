package column

import (
	"io"
	"sync/atomic"
)

// NewSource returns a source of batches that are in memory. It does not copy them.
func NewSource(batches ...Batch) Source {
	s := &listSource{batches: batches}
	for _, b := range batches {
		s.size += 8 * int64(b.Rows)
	}
	return s
}

// A listSource is its own cursor.
type listSource struct {
	batches []Batch
	size    int64
	taken   atomic.Int64
}

func (s *listSource) Cursor() Cursor { return s }

func (s *listSource) Size() int64 { return s.size }

func (s *listSource) Spent() bool { return s.taken.Load() > 0 && len(s.batches) > 0 }

// Lasting tells a join that a batch outlasts the next call.
func (s *listSource) Lasting() {}

func (s *listSource) Next() (Batch, int, error) {
	if place := int(s.taken.Add(1)) - 1; place < len(s.batches) {
		return s.batches[place], place, nil
	}
	return Batch{}, 0, io.EOF
}
