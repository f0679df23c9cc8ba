package gate_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/densitile/densitile/internal/flight"
	"github.com/densitile/densitile/internal/gate"
)

// grind works for a time in steps of 10 ms, with a Pause after each.
func grind(total time.Duration) func(context.Context) error {
	const step = 10 * time.Millisecond
	return func(ctx context.Context) error {
		for range total / step {
			time.Sleep(step)
			if err := gate.Pause(ctx); err != nil {
				return err
			}
		}
		return nil
	}
}

func TestQuickWorkNeverWaitsForLongWorkAndLongWorkOnlyForAPause(t *testing.T) {
	for _, slots := range []int{1, 2, 3, 8} {
		synctest.Test(t, func(t *testing.T) {
			g := gate.New(slots, 100)
			var figures sync.WaitGroup
			defer figures.Wait()
			for range 20 {
				figures.Go(func() { _ = g.Do(t.Context(), gate.Bulky, grind(time.Second)) })
			}
			time.Sleep(15 * time.Millisecond)
			for class, want := range []time.Duration{gate.Quick: 0, gate.Long: 5 * time.Millisecond} {
				start := time.Now()
				if err := g.Do(t.Context(), gate.Class(class), grind(0)); err != nil || time.Since(start) != want {
					t.Errorf("%d slots: class %d waited %v: %v", slots, class, time.Since(start), err)
				}
			}
		})
	}
}

func TestLongWorkTakesTurnsButLittleOfItIsBegunAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := gate.New(2, 100)
		var begun atomic.Int64
		slow := func(ctx context.Context) error {
			defer begun.Add(-1)
			if n := begun.Add(1); n > 5 {
				t.Errorf("%d hold their memory", n)
			}
			return grind(10 * time.Second)(ctx)
		}
		var running sync.WaitGroup
		defer running.Wait()
		running.Go(func() { _ = g.Do(t.Context(), gate.Long, slow) })
		synctest.Wait()
		start := time.Now()
		if err := g.Do(t.Context(), gate.Long, grind(200*time.Millisecond)); err != nil || time.Since(start) > time.Second/2 {
			t.Errorf("a short piece took %v: %v", time.Since(start), err)
		}
		for range 20 {
			running.Go(func() { _ = g.Do(t.Context(), gate.Long, slow) })
		}
	})
}

func TestAFullQueueOfLongWorkRefusesOnlyLongWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := gate.New(2, 1)
		var running sync.WaitGroup
		defer running.Wait()
		for _, class := range []gate.Class{gate.Long, gate.Long, gate.Quick} {
			running.Go(func() { _ = g.Do(t.Context(), class, grind(time.Second)) })
			synctest.Wait()
		}
		if err := g.Do(t.Context(), gate.Long, nil); !errors.Is(err, gate.ErrBusy) {
			t.Errorf("long work got %v", err)
		}
		if err := g.Do(t.Context(), gate.Quick, grind(0)); err != nil {
			t.Errorf("quick work got %v", err)
		}
	})
}

// Work of every class shares nested computations, as views share region totals, and some callers leave early.
// synctest fails the test on a deadlock.
func TestSharedComputationsNeitherDeadlockNorPassTheBounds(t *testing.T) {
	for seed := range uint64(200) {
		synctest.Test(t, func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			slots := 2 + random.IntN(3)
			g := gate.New(slots, 1+random.IntN(40))
			var all, long atomic.Int64
			work := func(isLong bool) {
				if isLong {
					defer long.Add(-1)
					if long.Add(1) >= int64(slots) {
						t.Errorf("seed %d: long work has every slot", seed)
					}
				}
				defer all.Add(-1)
				if all.Add(1) > int64(slots) {
					t.Errorf("seed %d: over %d at once", seed, slots)
				}
				time.Sleep(100 * time.Millisecond)
			}

			var flights flight.Group[int, bool]
			var shared func(ctx context.Context, key int) error
			shared = func(ctx context.Context, key int) error {
				_, err := flights.Do(ctx, key, func(ctx context.Context) (bool, error) {
					return true, gate.Lengthen(ctx, func() error {
						work(true)
						if err := gate.Pause(ctx); err != nil || key == 0 {
							return err
						}
						return shared(ctx, key/2)
					})
				})
				return err
			}

			var callers sync.WaitGroup
			for range 40 {
				class := gate.Class(random.IntN(3))
				key := random.IntN(6)
				delay := time.Duration(random.IntN(3000)) * time.Millisecond
				patience := time.Hour >> (random.IntN(2) * (8 + random.IntN(6)))
				callers.Go(func() {
					time.Sleep(delay)
					ctx, cancel := context.WithTimeout(t.Context(), patience)
					defer cancel()
					err := g.Do(ctx, class, func(ctx context.Context) error {
						if err := shared(ctx, key); err != nil {
							return err
						}
						work(class != gate.Quick)
						return gate.Pause(ctx)
					})
					if patience == time.Hour && err != nil && !errors.Is(err, gate.ErrBusy) {
						t.Errorf("seed %d: a patient caller got %v", seed, err)
					}
				})
			}
			callers.Wait()
			if g.Running() != 0 || g.Waiting() != 0 {
				t.Errorf("seed %d: %d still run and %d wait", seed, g.Running(), g.Waiting())
			}
		})
	}
}
