// Package lazy keeps the results of long work that is done on first use.
package lazy

import (
	"context"
	"sync/atomic"

	"github.com/densitile/densitile/internal/flight"
	"github.com/densitile/densitile/internal/gate"
)

// A Value returns a value that is computed on first use, and then kept. It is
// safe for concurrent use, and takes no lock once it has the value.
type Value[T any] func(context.Context) (*T, error)

// New is like sync.OnceValues, except that a failure is tried again, and
// that compute is cancelled when no caller waits for it any longer. At a gate, compute is long work.
func New[T any](compute func(context.Context) (*T, error)) Value[T] {
	var kept atomic.Pointer[T]
	var computing flight.Group[struct{}, *T]
	computeAndKeep := func(ctx context.Context) (*T, error) {
		// Another computation may have ended between the caller's look at kept and the start of this one.
		if value := kept.Load(); value != nil {
			return value, nil
		}
		err := gate.Lengthen(ctx, func() error {
			value, err := compute(ctx)
			if err == nil {
				kept.Store(value)
			}
			return err
		})
		return kept.Load(), err
	}
	return func(ctx context.Context) (*T, error) {
		if value := kept.Load(); value != nil {
			return value, nil
		}
		return computing.Do(ctx, struct{}{}, computeAndKeep)
	}
}
