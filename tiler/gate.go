package tiler

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
)

var errBusy = refuse(http.StatusServiceUnavailable, errors.New("the server is busy; try again in a second"))

// A gate bounds the requests that compute at once, and those that wait to. It is safe for concurrent use.
type gate struct {
	working    chan struct{} // holds one value for each request that has a turn
	waiting    atomic.Int64
	maxWaiting int64
}

func newGate(maxWorking, maxWaiting int) *gate {
	return &gate{working: make(chan struct{}, maxWorking), maxWaiting: int64(maxWaiting)}
}

// hasTurnKey is the context key of the gate at which a request already has a turn. Such a request must not
// queue for a second turn, or requests that hold every turn could wait for one another.
type hasTurnKey struct{}

// do runs work in its turn, on the caller's goroutine. It returns errBusy if the queue is full,
// and the context's error if that ends first.
func (g *gate) do(ctx context.Context, work func() error) error {
	if ctx.Value(hasTurnKey{}) == g {
		return work()
	}
	if err := g.takeTurn(ctx); err != nil {
		return err
	}
	defer g.endTurn()
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

func (g *gate) takeTurn(ctx context.Context) error {
	select {
	case g.working <- struct{}{}:
		return nil
	default:
		return g.waitForTurn(ctx)
	}
}

func (g *gate) waitForTurn(ctx context.Context) error {
	place := g.waiting.Add(1)
	defer g.waiting.Add(-1)
	if place > g.maxWaiting {
		return errBusy
	}
	select {
	case g.working <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) endTurn() {
	<-g.working
}

// guard has a whole handler run in its turn. The reply is sent afterwards, so a slow client holds no turn.
func (g *gate) guard(h handler) handler {
	return func(w *reply, r *http.Request) error {
		return g.do(r.Context(), func() error {
			ctx := context.WithValue(r.Context(), hasTurnKey{}, g)
			return h(w, r.WithContext(ctx))
		})
	}
}
