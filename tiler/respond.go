package tiler

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
)

// A refusal is an error that is the request's fault, with its status.
type refusal struct {
	status int
	error
}

func notFound(err error) error   { return refusal{http.StatusNotFound, err} }
func badRequest(err error) error { return refusal{http.StatusBadRequest, err} }

func noRoute(_ http.ResponseWriter, r *http.Request) error { return unknownPath(r) }

func unknownPath(r *http.Request) error {
	return notFound(fmt.Errorf("nothing is served at %s; tiles are at /tiles/{dataset}/{style}/{z}/{x}/{y}.png, and /catalog.json lists the names", r.URL.Path))
}

func wrongMethod(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Allow", "GET, HEAD")
	return refusal{http.StatusMethodNotAllowed, fmt.Errorf("%s is not allowed here; use GET or HEAD", r.Method)}
}

// handle answers a handler's error, or its panic, as JSON.
func (s *Server) handle(handler func(http.ResponseWriter, *http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		err := recovering(func() error { return handler(w, r) })
		if err == nil {
			return
		}
		refused, _ := errors.AsType[refusal](err)
		if refused.status == 0 && r.Context().Err() == nil {
			s.log.Error("request failed", "url", r.URL.String(), "error", err)
		}
		body, _ := json.Marshal(map[string]string{"error": err.Error()}) // Strings always marshal.
		w.Header().Del("ETag")
		w.Header().Set("Cache-Control", "no-store")
		send(w, cmp.Or(refused.status, http.StatusInternalServerError), "application/json", body)
	}
}

func recovering(run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return run()
}

// json answers with a handler's value.
func (s *Server) json(handler func(*http.Request) (any, error)) http.HandlerFunc {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		value, err := handler(r)
		if err != nil {
			return err
		}
		body, err := json.Marshal(value)
		if err == nil {
			sendTagged(w, r, "application/json", body)
		}
		return err
	})
}

// sendTagged sends a body unless the client has it. Its tag is weak because it
// may be compressed on its way out.
func sendTagged(w http.ResponseWriter, r *http.Request, contentType string, body []byte) {
	if !unchanged(w, r, `W/"`+digest(string(body))+`"`, revalidate) {
		send(w, http.StatusOK, contentType, body)
	}
}

// Values of Cache-Control.
const (
	revalidate = "public, no-cache"
	immutable  = "public, max-age=31536000, immutable"
)

// unchanged sets the caching headers, and answers 304 if the client has the tag.
func unchanged(w http.ResponseWriter, r *http.Request, etag, cacheControl string) bool {
	w.Header().Set("ETag", etag)
	w.Header().Set("Cache-Control", cacheControl)
	for _, list := range r.Header.Values("If-None-Match") {
		for held := range strings.SplitSeq(list, ",") {
			if held = strings.TrimSpace(held); held == "*" || strings.TrimPrefix(held, "W/") == strings.TrimPrefix(etag, "W/") {
				w.WriteHeader(http.StatusNotModified)
				return true
			}
		}
	}
	return false
}

func send(w http.ResponseWriter, status int, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_, _ = w.Write(body) // If the client has gone there is no one to tell.
}

// digest returns a short hash of some strings.
func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:8])
}
