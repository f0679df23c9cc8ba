package gate_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/densitile/densitile/internal/gate"
)

func withCores(t *testing.T, cores int) {
	before := runtime.GOMAXPROCS(cores)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

func TestShareUsesIdleSlotsAndGivesThemUp(t *testing.T) {
	const tasks, step = 100, 10 * time.Millisecond
	withCores(t, 8)
	synctest.Test(t, func(t *testing.T) {
		g := gate.New(2, 10)
		var waited atomic.Int64
		time.AfterFunc(step*5/2, func() {
			asked := time.Now()
			_ = g.Do(t.Context(), gate.Quick, func(context.Context) error {
				waited.Store(int64(time.Since(asked)))
				return nil
			})
		})
		start := time.Now()
		err := g.Do(t.Context(), gate.Long, func(ctx context.Context) error {
			return gate.Share(ctx, tasks, func(int, int) error {
				time.Sleep(step)
				return nil
			})
		})
		if took := time.Since(start); err != nil || took < tasks/2*step || took > (tasks/2+2)*step {
			t.Errorf("two slots took %v: %v", took, err)
		}
		if waited := time.Duration(waited.Load()); waited != step/2 {
			t.Errorf("quick work waited %v", waited)
		}
		if g.Running() != 0 {
			t.Errorf("%d slots are still held", g.Running())
		}
	})
}

func TestShareRunsTheFirstTasksOnceEach(t *testing.T) {
	const last = 500
	withCores(t, 8)
	broken := errors.New("broken")
	for ending, want := range map[error]error{gate.ErrEnough: nil, broken: broken} {
		runs := make([]int, 100*last)
		var busy [gate.MaxWorkers]atomic.Bool
		err := gate.Share(t.Context(), len(runs), func(worker, i int) error {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d has two tasks", worker)
			}
			defer busy[worker].Store(false)
			runtime.Gosched()
			runs[i]++
			if i >= last {
				return ending
			}
			return nil
		})
		end := slices.Index(runs, 0)
		if !errors.Is(err, want) || end <= last || slices.Max(runs) != 1 || slices.Max(runs[end:]) != 0 {
			t.Errorf("ended by %q: the error is %v, and task %d is the first that did not run", ending, err, end)
		}
	}
}

func TestAHelpersPanicIsTheCallers(t *testing.T) {
	withCores(t, 2)
	defer func() {
		if cause := recover(); cause != "helper" {
			t.Errorf("the panic is %v", cause)
		}
	}()
	helped := make(chan struct{})
	_ = gate.Share(t.Context(), 10, func(worker, _ int) error {
		if worker > 0 {
			close(helped)
			panic("helper")
		}
		<-helped
		return nil
	})
}
