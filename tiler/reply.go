package tiler

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/tiler/internal/encode"
)

const jsonType = "application/json"

// Values of Cache-Control.
const (
	noStore    = "no-store"
	revalidate = "public, no-cache"
	immutable  = "public, max-age=31536000, immutable" // for a year
)

// A reply is an answer that is made whole before any of it is sent, so that a failure can take its place.
type reply struct {
	status       int
	contentType  string
	etag         string
	cacheControl string
	body         []byte
	// negotiated is true if the coding follows Accept-Encoding, and gzipped if the body is then compressed.
	negotiated, gzipped bool
}

// A handler fills in a reply, whose status starts as 200. If it returns an error, the reply is dropped.
type handler func(w *reply, r *http.Request) error

// handle sends a handler's reply, or its error or panic as JSON. It counts the request under a label in the metrics.
func (s *site) handle(label string, h handler) http.HandlerFunc {
	observe := s.metrics.observer(label)
	return func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		answer := reply{status: http.StatusOK}
		if err := h.callSafely(&answer, r); err != nil {
			answer = s.failureReply(r, err)
		}
		answer.send(w)

		took := time.Since(start)
		observe(answer.status, took)
		if s.log.Enabled(r.Context(), slog.LevelDebug) {
			s.log.Debug("request",
				"method", r.Method,
				"url", r.URL.String(),
				"status", answer.status,
				"bytes", len(answer.body),
				"duration", took,
			)
		}
	}
}

// callSafely calls the handler, and turns a panic into an error.
func (h handler) callSafely(w *reply, r *http.Request) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return h(w, r)
}

// asJSON makes a handler that answers with a function's value.
func asJSON(valueFor func(*http.Request) (any, error)) handler {
	return func(w *reply, r *http.Request) error {
		value, err := valueFor(r)
		if err != nil {
			return err
		}
		body, err := json.Marshal(value)
		if err != nil {
			return err
		}
		w.setDocument(r, jsonType, body)
		return nil
	}
}

// setDocument answers with a body that is already made, or with 304 if the client has it.
// The ETag is a hash of the body, and is weak because the body may be compressed on its way out.
func (w *reply) setDocument(r *http.Request, contentType string, body []byte) {
	w.etag = `W/"` + catalog.Digest(string(body)) + `"`
	w.cacheControl = revalidate
	if clientHas(r, w.etag) {
		w.status = http.StatusNotModified
		return
	}
	w.contentType = contentType
	w.body = body
}

// clientHas reports whether the request's If-None-Match covers an ETag. A weak tag matches its strong form.
func clientHas(r *http.Request, etag string) bool {
	etag = strings.TrimPrefix(etag, "W/")
	for _, list := range r.Header["If-None-Match"] {
		for held := range strings.SplitSeq(list, ",") {
			held = strings.TrimSpace(held)
			if held == "*" || strings.TrimPrefix(held, "W/") == etag {
				return true
			}
		}
	}
	return false
}

func (w *reply) send(out http.ResponseWriter) {
	// Header.Set would check each key and allocate a slice for each value. These keys are in canonical form
	// already, and their values are cut from one slice, each with no room to grow into the next.
	header := out.Header()
	values := make([]string, 4)
	set := func(key, value string) {
		values[0] = value
		header[key] = values[:1:1]
		values = values[1:]
	}
	set("Cache-Control", w.cacheControl)
	if w.etag != "" {
		set("Etag", w.etag)
	}
	if w.status != http.StatusNotModified {
		set("Content-Type", w.contentType)
		set("Content-Length", strconv.Itoa(len(w.body)))
	}

	if w.negotiated {
		header.Add("Vary", "Accept-Encoding")
	}
	if w.gzipped {
		header.Set("Content-Encoding", "gzip")
	}

	// Default tiles are most of the traffic, and are pictures that no browser takes for a page.
	if w.contentType != encode.Default.MediaType {
		header.Set("X-Content-Type-Options", "nosniff")
	}
	if w.status == http.StatusServiceUnavailable {
		header.Set("Retry-After", "1")
	}
	out.WriteHeader(w.status)
	_, _ = out.Write(w.body) // If the client has gone there is no one to tell.
}
