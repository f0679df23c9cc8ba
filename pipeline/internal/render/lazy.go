package render

import (
	"context"
	"sync/atomic"

	"github.com/densitile/densitile/internal/flight"
)

// A lazy returns a value that is computed on first use.
type lazy[T any] func(context.Context) (*T, error)

// newLazy is like sync.OnceValues, except that a failure is tried again, and
// that compute is cancelled when no caller waits for it any longer.
func newLazy[T any](compute func(context.Context) (*T, error)) lazy[T] {
	var kept atomic.Pointer[T]
	var first flight.Group[struct{}, *T]
	keep := func(ctx context.Context) (*T, error) {
		if value := kept.Load(); value != nil { // It came since the caller looked.
			return value, nil
		}
		value, err := compute(ctx)
		if err != nil {
			return nil, err
		}
		kept.Store(value)
		return value, nil
	}
	return func(ctx context.Context) (*T, error) {
		if value := kept.Load(); value != nil {
			return value, nil
		}
		return first.Do(ctx, struct{}{}, keep)
	}
}
