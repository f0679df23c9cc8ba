package gate

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
)

// MaxWorkers is the most goroutines that Share uses, the caller's among them.
const MaxWorkers = 4

// ErrEnough is what a task of Share returns if it has done its work, and no more tasks need begin.
var ErrEnough = errors.New("no more tasks are needed")

// Share runs the tasks from 0 to n-1, each of which must be quick. They begin in order, so those that have run when
// one ends the work with an error are always the first ones.
//
// The caller works on them, with a Pause before each. Helpers join it in slots that are idle, and leave as soon as
// other work waits. worker is below MaxWorkers, and no two tasks have the same one at once. If a task panics, so does
// Share.
func Share(ctx context.Context, n int, task func(worker, i int) error) (err error) {
	s := &sharing{n: int64(n), task: task}
	if t := turnOf(ctx); t != nil {
		s.gate = t.gate
	}
	helpers := min(runtime.GOMAXPROCS(0), MaxWorkers, max(n, 1)) - 1
	s.idle = make(chan int, helpers)
	for i := range helpers {
		s.idle <- 1 + i
	}
	defer func() { err = s.finish(err) }()

	for {
		if err := Pause(ctx); err != nil {
			return err
		}
		s.recruit()
		if !s.runNext(0) {
			return nil
		}
	}
}

// A sharing is one call of Share.
type sharing struct {
	gate *Gate // nil if the caller has no turn
	n    int64
	task func(worker, i int) error

	next    atomic.Int64 // the first task that has not begun
	idle    chan int     // the numbers of the helpers that are not running
	helping sync.WaitGroup

	err      atomic.Pointer[error] // the first from any task
	panicked atomic.Pointer[any]   // the cause of a helper's panic
}

// runNext runs a task, and reports whether there was one.
func (s *sharing) runNext(worker int) bool {
	i := s.next.Add(1) - 1
	if i >= s.n {
		return false
	}
	if err := s.task(worker, int(i)); err != nil {
		s.stop()
		if !errors.Is(err, ErrEnough) {
			s.err.CompareAndSwap(nil, new(err))
		}
	}
	return true
}

// stop lets no more tasks begin.
func (s *sharing) stop() { s.next.Store(s.n) }

// recruit starts a helper, if there is a task and a slot for one. Only the caller of Share may call it.
func (s *sharing) recruit() {
	if len(s.idle) == 0 || s.next.Load() >= s.n || s.othersWait() {
		return
	}
	if s.gate == nil || s.gate.lanes[Quick].tryEnter() {
		worker := <-s.idle
		s.helping.Go(func() { s.help(worker) })
	}
}

func (s *sharing) othersWait() bool { return s.gate != nil && s.gate.Waiting() > 0 }

// help runs tasks in the slot that recruit took, and then gives that back.
func (s *sharing) help(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			s.stop()
			s.panicked.Store(&cause)
		}
		if s.gate != nil {
			s.gate.lanes[Quick].leave()
		}
		s.idle <- worker
	}()
	for !s.othersWait() {
		if !s.runNext(worker) {
			return
		}
	}
}

// finish waits for the helpers, and returns the error of a task, or else the caller's own.
func (s *sharing) finish(own error) error {
	s.stop()
	s.helping.Wait()
	if cause := s.panicked.Load(); cause != nil {
		panic(*cause)
	}
	if err := s.err.Load(); err != nil {
		return *err
	}
	return own
}
