package tiler

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/densitile/densitile/internal/gate"
)

// halfCloseGrace is how long work goes on after an HTTP/1 client has stopped sending. A client that has left cannot
// be told from one that has closed only its own half of the connection, and still waits for its answer.
const halfCloseGrace = 500 * time.Millisecond

// errNeedsWork is the error of a handler that cannot answer from what is at hand, and has no deadline to work under.
var errNeedsWork = errors.New("internal error: work was begun with no deadline")

// deadlineKey marks the contexts that withDeadline makes.
type deadlineKey struct{}

// mayWork reports whether a request is under the server's deadline, as all that computes must be.
func mayWork(r *http.Request) bool {
	return r.Context().Value(deadlineKey{}) != nil
}

// inTurn has a whole handler run in its turn at the gate, and under the deadline.
// The reply is sent afterwards, so a slow client holds no turn.
func (s *Server) inTurn(class gate.Class, h handler) handler {
	return s.withDeadline(func(w *reply, r *http.Request) error {
		return s.gate.Do(r.Context(), class, func(ctx context.Context) error {
			return h(w, r.WithContext(ctx))
		})
	})
}

// atHandFirst is withDeadline for a handler that can mostly answer with no work. A deadline costs a good part of what
// a cached tile does, so the handler is first tried without one.
func (s *Server) atHandFirst(h handler) handler {
	working := s.withDeadline(h)
	return func(w *reply, r *http.Request) error {
		err := h(w, r)
		if err != nil && errors.Is(err, errNeedsWork) {
			return working(w, r)
		}
		return err
	}
}

// withDeadline gives a handler a context that ends at Options.Timeout, or when the client has left.
// Whatever the handler then fails with, the refusal says which of those it was.
func (s *Server) withDeadline(h handler) handler {
	const advice = "the work was stopped at the limit of %v; ask for less, or raise --timeout"
	errLate := refuse(http.StatusGatewayTimeout, fmt.Errorf(advice, s.options.Timeout))
	return func(w *reply, r *http.Request) error {
		ctx, release := whileClientStays(r)
		defer release()
		ctx, cancel := context.WithTimeoutCause(ctx, s.options.Timeout, errLate)
		defer cancel()

		err := h(w, r.WithContext(context.WithValue(ctx, deadlineKey{}, true)))
		if err != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
}

// whileClientStays returns a context with a request's values, which ends when the request's does, or halfCloseGrace
// later if the client may still be there. Its cause is a refusal. The caller must call release.
func whileClientStays(r *http.Request) (ctx context.Context, release func()) {
	asked := r.Context()
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(asked))
	stop := context.AfterFunc(asked, func() {
		if errors.Is(asked.Err(), context.DeadlineExceeded) { // A handler in front of this one set it.
			cancel(refuse(http.StatusGatewayTimeout, asked.Err()))
			return
		}
		overHTTP1 := r.ProtoMajor == 1 && asked.Value(http.ServerContextKey) != nil
		if overHTTP1 {
			select {
			case <-time.After(halfCloseGrace):
			case <-ctx.Done():
			}
		}
		cancel(refuse(statusAbandoned, asked.Err()))
	})
	return ctx, func() {
		stop()
		cancel(nil)
	}
}
