package tiler

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
)

const (
	largestPost = 1 << 20
	// postedPoints bounds inline boundaries. By using one arc many times, a small topology can have billions.
	postedPoints = 1_000_000
	postedSize   = 32 << 20 // of all that are kept
)

func newPostedStyles() *otter.Cache[string, *grammar.Style] {
	return otter.Must(&otter.Options[string, *grammar.Style]{
		MaximumWeight: postedSize,
		Weigher:       func(_ string, s *grammar.Style) uint32 { return uint32(s.Footprint()) },
	})
}

// A lineError is one at a line of what was posted.
type lineError struct {
	error
	line int
}

var (
	sameOrigin = http.NewCrossOriginProtection()
	linePlace  = regexp.MustCompile(`^style: line (\d+):`)
)

// postStyle keeps a style under its hash. It can name no file but the boundaries of the styles that are served.
func (s *site) postStyle(w *reply, r *http.Request) error {
	if !s.options.Edit {
		return refusal{http.StatusForbidden, errors.New("styles can be posted only to a server started with --edit")}
	}
	if err := sameOrigin.Check(r); err != nil {
		return refusal{http.StatusForbidden, errors.New("styles can be posted only from the server's own page")}
	}
	source, err := io.ReadAll(io.LimitReader(r.Body, largestPost+1))
	if err != nil {
		return badRequest(err)
	}
	if len(source) > largestPost {
		return refusal{http.StatusRequestEntityTooLarge, errors.New("the style is over the limit of 1 MiB")}
	}
	var style *grammar.Style
	err = s.gate.do(r.Context(), func() (err error) {
		if style, err = grammar.Parse("style", source, s.catalog.styles...); err != nil {
			return badRequest(withLine(err))
		}
		return checkPosted(style)
	})
	if err != nil {
		return err
	}
	s.posted.SetIfAbsent(style.Hash(), style)
	w.contentType, w.cacheControl, w.body = "application/json", "no-store", fmt.Appendf(nil, `{"name":%q}`, style.Hash())
	return nil
}

func withLine(err error) error {
	place := linePlace.FindStringSubmatch(err.Error())
	if place == nil {
		return err
	}
	line, _ := strconv.Atoi(place[1]) // It is all digits.
	return lineError{err, line}
}

// checkPosted refuses a style that is short to write and large to hold.
func checkPosted(style *grammar.Style) error {
	if style.Footprint() > postedSize {
		return refusal{http.StatusRequestEntityTooLarge, errors.New("with a copy for each entry of zooms, the style is over the limit of 32 MiB")}
	}
	var total int
	for _, b := range style.Boundaries() {
		if b.URL != "" {
			continue
		}
		points, err := boundary.CountPoints(b.Document.Text, b.Feature)
		if err != nil {
			return badRequest(fmt.Errorf("the inline boundaries: %w", err))
		}
		total += points
	}
	if total > postedPoints {
		return refusal{http.StatusRequestEntityTooLarge, errors.New("the inline boundaries are over the limit of 1 million points; put them in the styles folder")}
	}
	return nil
}
