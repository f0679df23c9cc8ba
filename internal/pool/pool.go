// Package pool keeps a few large buffers for reuse.
package pool

import "runtime"

// A Pool is like sync.Pool, but the garbage collector does not empty it. A tile
// server's heap is small, so collections are frequent, and regrowing megabytes
// after each one costs more than drawing. It is safe for concurrent use, and
// never blocks.
type Pool[T any] chan *T

// New returns a pool that keeps one value for each core.
func New[T any]() Pool[T] { return make(Pool[T], runtime.GOMAXPROCS(0)) }

// Get returns a value that was put back, as it was left, or else a zero one.
func (p Pool[T]) Get() *T {
	select {
	case v := <-p:
		return v
	default:
		return new(T)
	}
}

// Put keeps v if there is room. The caller must not use v afterwards.
func (p Pool[T]) Put(v *T) {
	select {
	case p <- v:
	default:
	}
}
