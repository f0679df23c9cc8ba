package tiler

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
)

var errBusy = refusal{http.StatusServiceUnavailable, errors.New("the server is busy; try again in a second")}

// A gate bounds the requests that compute at once, and those that wait to.
type gate struct {
	working chan struct{}
	waiting atomic.Int64
	queue   int64
}

func newGate(workers, queue int) *gate {
	return &gate{working: make(chan struct{}, workers), queue: int64(queue)}
}

// inTurn marks the context of a request that is already through the gate.
type inTurn struct{}

// do runs work in its turn, unless the queue is full or ctx ends first.
func (g *gate) do(ctx context.Context, work func() error) error {
	if ctx.Value(inTurn{}) == g {
		return work()
	}
	select {
	case g.working <- struct{}{}:
	default:
		if err := g.wait(ctx); err != nil {
			return err
		}
	}
	defer func() { <-g.working }()
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

func (g *gate) wait(ctx context.Context) error {
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > g.queue {
		return errBusy
	}
	select {
	case g.working <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// gated runs a handler in its turn, and sends its answer afterwards, so that a slow client holds no turn.
func (s *site) gated(h handler) handler {
	return func(w *reply, r *http.Request) error {
		return s.gate.do(r.Context(), func() error {
			return h(w, r.WithContext(context.WithValue(r.Context(), inTurn{}, s.gate)))
		})
	}
}
