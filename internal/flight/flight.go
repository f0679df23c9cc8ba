// Package flight lets concurrent callers share one computation. Unlike singleflight, it cancels the computation when
// the last of them has left.
package flight

import (
	"context"
	"errors"
	"sync"

	"github.com/densitile/densitile/internal/gate"
)

var errPanicked = errors.New("internal error: a shared computation panicked")

// A Group has at most one computation in progress for each key. It keeps no results. The zero value is ready, and it
// is safe for concurrent use.
type Group[K comparable, V any] struct {
	mu      sync.Mutex
	flights map[K]*flight[V]
}

// A flight is a computation in progress.
type flight[V any] struct {
	callers int // how many still want the result; guarded by Group.mu
	cancel  context.CancelFunc

	done  chan struct{} // closed once value and err are final
	value V
	err   error
}

// Do returns the result of compute, or of the computation for key that is already in progress. The caller that began
// one runs it on its own goroutine, and so stays while anyone wants it, even if its own ctx has ended. If compute
// panics, that caller panics and the others get an error.
func (g *Group[K, V]) Do(ctx context.Context, key K, compute func(context.Context) (V, error)) (V, error) {
	var zero V
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	f, computeCtx := g.join(ctx, key)
	stop := context.AfterFunc(ctx, func() { g.leave(key, f) })
	defer stop()

	if computeCtx == nil { // Another caller is computing.
		return f.await(ctx)
	}

	defer g.finish(key, f)
	f.value, f.err = compute(computeCtx)
	if f.err != nil && ctx.Err() != nil {
		return zero, ctx.Err()
	}
	return f.value, f.err
}

// await returns the flight's result. Meanwhile the caller gives up any slot at a gate, which the computation may need.
func (f *flight[V]) await(ctx context.Context) (V, error) {
	err := gate.StepAside(ctx, func() {
		select {
		case <-f.done:
		case <-ctx.Done():
		}
	})
	if err != nil {
		var zero V
		return zero, err
	}
	return f.value, f.err
}

// join adds a caller to the flight for a key. Only the first gets a context, and it must compute in that. The context
// has the values of ctx, but ends only when every caller has left.
func (g *Group[K, V]) join(ctx context.Context, key K) (*flight[V], context.Context) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if f, ok := g.flights[key]; ok {
		f.callers++
		return f, nil
	}

	computeCtx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	f := &flight[V]{
		callers: 1,
		cancel:  cancel,
		done:    make(chan struct{}),
		err:     errPanicked, // until compute returns
	}
	if g.flights == nil {
		g.flights = map[K]*flight[V]{}
	}
	g.flights[key] = f
	return f, computeCtx
}

// leave removes a caller whose context has ended, and ends the flight if that was the last.
func (g *Group[K, V]) leave(key K, f *flight[V]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	f.callers--
	if f.callers == 0 {
		g.end(key, f)
	}
}

// finish ends the flight, and hands its result to the callers that wait.
func (g *Group[K, V]) finish(key K, f *flight[V]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.end(key, f)
	close(f.done)
}

// end cancels f, and lets the next caller begin anew. g.mu must be held.
func (g *Group[K, V]) end(key K, f *flight[V]) {
	f.cancel()
	if g.flights[key] == f { // If f has ended before, the key may have a newer flight.
		delete(g.flights, key)
	}
}
