// Package spare keeps scratch space between the calls of something that goroutines share.
package spare

import "sync"

// A List holds as many values as have been in use at once. The zero List is empty.
//
// Its values die with it. Those of a sync.Pool outlive their owner by two collections, and so
// raise the heap's goal without bound in a program that compiles a filter for each request.
type List[T any] struct {
	mu   sync.Mutex
	free []*T
}

// Get returns a value that was put, or nil.
func (l *List[T]) Get() (x *T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if last := len(l.free) - 1; last >= 0 {
		x, l.free[last], l.free = l.free[last], nil, l.free[:last]
	}
	return x
}

// Put keeps x for a later Get.
func (l *List[T]) Put(x *T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.free = append(l.free, x)
}
