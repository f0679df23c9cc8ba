package flight_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/densitile/densitile/internal/flight"
)

func TestAComputationLastsAsLongAsAnyoneWantsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var g flight.Group[string, int]
		var stopped error
		compute := func(ctx context.Context) (int, error) {
			<-ctx.Done()
			stopped = ctx.Err()
			return 0, stopped
		}
		var leave []context.CancelFunc
		for range 2 {
			ctx, cancel := context.WithCancel(t.Context())
			leave = append(leave, cancel)
			go func() { _, _ = g.Do(ctx, "key", compute) }()
			synctest.Wait()
		}
		for i, want := range []error{nil, context.Canceled} {
			leave[i]()
			synctest.Wait()
			if !errors.Is(stopped, want) {
				t.Errorf("after %d of 2 have left, the computation has %v", i+1, stopped)
			}
		}
	})
}

func TestAPanicLeavesNoOneWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var g flight.Group[string, int]
		go func() {
			defer func() { _ = recover() }()
			_, _ = g.Do(t.Context(), "key", func(context.Context) (int, error) {
				time.Sleep(time.Second)
				panic("a bug")
			})
		}()
		synctest.Wait()
		if _, err := g.Do(t.Context(), "key", nil); err == nil {
			t.Error("the caller that waited has no error")
		}
	})
}
