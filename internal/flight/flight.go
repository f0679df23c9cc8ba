// Package flight lets concurrent callers share one computation. Unlike
// singleflight, it cancels the computation when the last of them has left.
package flight

import (
	"context"
	"errors"
	"sync"
)

var errPanicked = errors.New("internal error: a shared computation panicked")

// A Group has at most one computation in progress for each key. The zero value is ready.
type Group[K comparable, V any] struct {
	mu      sync.Mutex
	flights map[K]*flight[V]
}

// A flight is a computation, and the number of callers that want it.
type flight[V any] struct {
	wanted int
	cancel context.CancelFunc
	done   chan struct{}
	value  V
	err    error
}

// Do returns the result of compute, or of the computation for key that is
// already in progress. The caller that began one runs it on its own goroutine,
// and so stays while anyone wants it, even if its own ctx has ended.
func (g *Group[K, V]) Do(ctx context.Context, key K, compute func(context.Context) (V, error)) (none V, _ error) {
	if err := ctx.Err(); err != nil {
		return none, err
	}
	f, shared := g.join(ctx, key)
	stop := context.AfterFunc(ctx, func() { g.leave(key, f) })
	defer stop()
	if shared != nil {
		defer g.land(key, f)
		f.value, f.err = compute(shared)
		if f.err != nil && ctx.Err() != nil {
			return none, ctx.Err()
		}
		return f.value, f.err
	}
	select {
	case <-f.done:
		return f.value, f.err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// join adds a caller to the flight for a key. The first gets the context to compute in.
func (g *Group[K, V]) join(ctx context.Context, key K) (f *flight[V], shared context.Context) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.flights == nil {
		g.flights = map[K]*flight[V]{}
	}
	if f = g.flights[key]; f == nil {
		f = &flight[V]{done: make(chan struct{}), err: errPanicked}
		shared, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
		g.flights[key] = f
	}
	f.wanted++
	return f, shared
}

func (g *Group[K, V]) leave(key K, f *flight[V]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	f.wanted--
	if f.wanted == 0 {
		g.end(key, f)
	}
}

func (g *Group[K, V]) land(key K, f *flight[V]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.end(key, f)
	close(f.done)
}

// end cancels f, and lets the next caller begin anew. g.mu must be held.
func (g *Group[K, V]) end(key K, f *flight[V]) {
	f.cancel()
	if g.flights[key] == f {
		delete(g.flights, key)
	}
}
