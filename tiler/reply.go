package tiler

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/store/dtile"
)

// A reply is an answer that is made whole before any of it is sent.
type reply struct {
	status                          int
	contentType, etag, cacheControl string
	body                            []byte
}

// A handler fills in a reply, or returns an error.
type handler func(w *reply, r *http.Request) error

// A refusal is an error that is not the server's fault, with its status.
type refusal struct {
	status int
	error
}

func (r refusal) Unwrap() error { return r.error }

func notFound(err error) error   { return refusal{http.StatusNotFound, err} }
func badRequest(err error) error { return refusal{http.StatusBadRequest, err} }

// blame puts an error down to the request, unless the dataset is at fault.
func blame(err error) error {
	if err == nil || errors.Is(err, dtile.ErrDamaged) {
		return err
	}
	return badRequest(err)
}

func noRoute(_ *reply, r *http.Request) error { return unknownPath(r) }

func unknownPath(r *http.Request) error {
	return notFound(fmt.Errorf("nothing is served at %s; tiles are at /tiles/{dataset}/{style}/{z}/{x}/{y}.png, and /catalog.json lists the names", r.URL.Path))
}

func wrongMethod(_ *reply, r *http.Request) error {
	return refusal{http.StatusMethodNotAllowed, fmt.Errorf("%s is not allowed here", r.Method)}
}

// statusAbandoned is what proxies log for a client that has gone.
const statusAbandoned = 499

// handle sends a handler's reply, or its error or panic as JSON, and accounts for the request.
func (s *site) handle(route string, h handler) http.HandlerFunc {
	observe := s.metrics.observer(route)
	return func(w http.ResponseWriter, r *http.Request) {
		start, answer := time.Now(), reply{status: http.StatusOK}
		if err := recovering(func() error { return h(&answer, r) }); err != nil {
			answer = s.failure(r, err)
		}
		answer.send(w)
		took := time.Since(start)
		observe(answer.status, took)
		if s.log.Enabled(r.Context(), slog.LevelDebug) {
			s.log.Debug("request", "method", r.Method, "url", r.URL.String(), "status", answer.status, "bytes", len(answer.body), "duration", took)
		}
	}
}

func (s *site) failure(r *http.Request, err error) reply {
	refused, _ := errors.AsType[refusal](err)
	if r.Context().Err() != nil {
		refused.status = statusAbandoned
	} else if refused.status == 0 {
		s.log.Error("request failed", "url", r.URL.String(), "error", err)
	}
	body := struct {
		Error string `json:"error"`
		Line  int    `json:"line,omitzero"`
	}{Error: err.Error()}
	if placed, ok := errors.AsType[lineError](err); ok {
		body.Line = placed.line
	}
	text, _ := json.Marshal(body) // It holds only a string and a number.
	return reply{status: cmp.Or(refused.status, http.StatusInternalServerError), contentType: "application/json", cacheControl: "no-store", body: text}
}

func recovering(run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return run()
}

func (a *reply) send(w http.ResponseWriter) {
	// The keys are in canonical form already, and their values share one allocation.
	header, values := w.Header(), []string{a.cacheControl, a.etag, a.contentType, strconv.Itoa(len(a.body))}
	header["Cache-Control"] = values[0:1:1]
	if a.etag != "" {
		header["Etag"] = values[1:2:2]
	}
	if a.status != http.StatusNotModified {
		header["Content-Type"], header["Content-Length"] = values[2:3:3], values[3:4:4]
	}
	if a.contentType != "image/png" {
		header.Set("X-Content-Type-Options", "nosniff")
	}
	if a.status == http.StatusServiceUnavailable {
		header.Set("Retry-After", "1")
	}
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body) // If the client has gone there is no one to tell.
}

// asJSON answers with a handler's value.
func asJSON(h func(*http.Request) (any, error)) handler {
	return func(w *reply, r *http.Request) error {
		value, err := h(r)
		if err != nil {
			return err
		}
		body, err := json.Marshal(value)
		w.tagged(r, "application/json", body)
		return err
	}
}

// tagged answers with a body unless the client has it. Its tag is weak because
// it may be compressed on its way out.
func (a *reply) tagged(r *http.Request, contentType string, body []byte) {
	if !a.unchanged(r, `W/"`+digest(string(body))+`"`, revalidate) {
		a.contentType, a.body = contentType, body
	}
}

// Values of Cache-Control.
const (
	revalidate = "public, no-cache"
	immutable  = "public, max-age=31536000, immutable"
)

// unchanged sets the caching headers, and answers 304 if the client has the tag.
func (a *reply) unchanged(r *http.Request, etag, cacheControl string) bool {
	a.etag, a.cacheControl = etag, cacheControl
	for _, list := range r.Header["If-None-Match"] {
		for held := range strings.SplitSeq(list, ",") {
			if held = strings.TrimSpace(held); held == "*" || strings.TrimPrefix(held, "W/") == strings.TrimPrefix(etag, "W/") {
				a.status = http.StatusNotModified
			}
		}
	}
	return a.status == http.StatusNotModified
}

// digest returns a short hash of some strings.
func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:8])
}
