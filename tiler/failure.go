package tiler

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// statusAbandoned is what proxies log for a client that has gone.
const statusAbandoned = 499

// A refusal is an error that is no fault of the server's. Any other error is logged, and answered with 500.
type refusal struct {
	status int
	line   int // of a posted style, or 0
	err    error
}

func (r refusal) Error() string { return r.err.Error() }
func (r refusal) Unwrap() error { return r.err }

func refuse(status int, err error) error {
	return refusal{status: status, err: err}
}

func notFound(err error) error {
	return refuse(http.StatusNotFound, err)
}

func badRequest(err error) error {
	return refuse(http.StatusBadRequest, err)
}

// badRequestUnlessDamaged is for the errors of work that both checks a request and reads the dataset.
func badRequestUnlessDamaged(err error) error {
	if errors.Is(err, dtile.ErrDamaged) {
		return err
	}
	return badRequest(err)
}

func unknownPath(r *http.Request) error {
	tiles := "/tiles/{dataset}/{style}/{z}/{x}/{y}" + encode.Default.Ending
	const format = "nothing is served at %s; tiles are at %s, and /catalog.json lists the names"
	return notFound(fmt.Errorf(format, r.URL.Path, tiles))
}

func noRoute(_ *reply, r *http.Request) error {
	return unknownPath(r)
}

func wrongMethod(_ *reply, r *http.Request) error {
	return refuse(http.StatusMethodNotAllowed, fmt.Errorf("%s is not allowed here", r.Method))
}

// errorJSON is the body of every failure.
type errorJSON struct {
	Error string `json:"error"`
	Line  int    `json:"line,omitzero"`
}

// failureReply answers with a handler's error, and logs it if it is the server's own or a timeout.
func (s *site) failureReply(r *http.Request, err error) reply {
	refused, isRefusal := errors.AsType[refusal](err)
	var status int
	switch {
	case errors.Is(err, gate.ErrBusy): // It may come from deep in work whose other errors are the request's fault.
		status = http.StatusServiceUnavailable
	case refused.status == http.StatusGatewayTimeout:
		status = refused.status
		s.log.Warn("request timed out", "url", r.URL.String(), "status", status, "error", err)
	case isRefusal:
		status = refused.status
	default:
		status = http.StatusInternalServerError
		s.log.Error("request failed", "url", r.URL.String(), "error", err)
	}
	body, _ := json.Marshal(errorJSON{Error: err.Error(), Line: refused.line}) // A string and a number cannot fail.
	return reply{status: status, contentType: jsonType, cacheControl: noStore, body: body}
}
