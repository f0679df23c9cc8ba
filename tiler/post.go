package tiler

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/tiler/internal/address"
	"github.com/densitile/densitile/tiler/internal/catalog"
)

// Limits on posted styles. The messages below repeat them in words.
const (
	maxPostBytes = 1 << 20
	// maxPostedPoints bounds inline boundaries. By using one arc many times, a small topology can have billions.
	maxPostedPoints = 1_000_000
)

var (
	errNotEditable = refuse(http.StatusForbidden,
		errors.New("styles can be posted only to a server started with --edit"))
	errCrossOrigin = refuse(http.StatusForbidden,
		errors.New("styles can be posted only from the server's own page"))
	errPostTooLong = refuse(http.StatusRequestEntityTooLarge,
		errors.New("the style is over the limit of 1 MiB"))
	errStyleTooLarge = refuse(http.StatusRequestEntityTooLarge,
		errors.New("with a copy for each entry of zooms, the style is over the limit of 32 MiB"))
	errTooManyPoints = refuse(http.StatusRequestEntityTooLarge,
		errors.New("the inline boundaries are over the limit of 1 million points; put them in the styles folder"))
)

// allowPostsFrom trusts the server's own page, and that at the public URL if there is one. Over plain HTTP a browser
// says only what its page's origin is, and behind a proxy that is not the request's Host.
func allowPostsFrom(public *url.URL) (*http.CrossOriginProtection, error) {
	protection := http.NewCrossOriginProtection()
	if public.Host == "" {
		return protection, nil
	}
	return protection, protection.AddTrustedOrigin(address.Origin(public))
}

// postStyle keeps a style in memory, and answers with its name, which is its hash.
func (s *site) postStyle(w *reply, r *http.Request) error {
	if !s.options.Edit {
		return errNotEditable
	}
	if err := s.posting.Check(r); err != nil {
		return errCrossOrigin
	}
	source, err := io.ReadAll(io.LimitReader(r.Body, maxPostBytes+1))
	if err != nil {
		return badRequest(err)
	}
	if len(source) > maxPostBytes {
		return errPostTooLong
	}

	// The body is read before the turn is taken, so that a slow client holds no turn.
	keep := func(w *reply, _ *http.Request) error { return s.keepPosted(w, source) }
	return s.inTurn(gate.Long, keep)(w, r)
}

func (s *site) keepPosted(w *reply, source []byte) error {
	style, err := s.parsePosted(source)
	if err != nil {
		return err
	}
	s.posted.Add(style)
	w.contentType = jsonType
	w.cacheControl = noStore
	w.body, err = json.Marshal(struct {
		Name     string   `json:"name"`
		Warnings []string `json:"warnings,omitempty"`
	}{style.Hash(), style.Warnings()})
	return err
}

// parsePosted lets a style name no file but the boundaries of the styles that are served.
// It refuses a style that is short to write and large to hold.
func (s *site) parsePosted(source []byte) (*grammar.Style, error) {
	style, err := grammar.Parse("style", source, s.catalog.Styles()...)
	if err != nil {
		return nil, refusal{status: http.StatusBadRequest, line: lineOf(err), err: err}
	}
	if style.Footprint() > catalog.PostedSize {
		return nil, errStyleTooLarge
	}
	points, err := countInlinePoints(style)
	if err != nil {
		return nil, badRequest(fmt.Errorf("the inline boundaries: %w", err))
	}
	if points > maxPostedPoints {
		return nil, errTooManyPoints
	}
	return style, nil
}

var linePrefix = regexp.MustCompile(`^style: line (\d+):`)

// lineOf returns the line of a posted style that an error names, or 0.
func lineOf(err error) int {
	match := linePrefix.FindStringSubmatch(err.Error())
	if match == nil {
		return 0
	}
	line, _ := strconv.Atoi(match[1]) // It is all digits.
	return line
}

// countInlinePoints counts the points of the boundaries that are written in the style itself.
func countInlinePoints(style *grammar.Style) (int, error) {
	total := 0
	for _, b := range style.Boundaries() {
		if b.URL != "" {
			continue
		}
		points, err := feature.CountPoints(b.Document.Text, b.Feature)
		if err != nil {
			return 0, err
		}
		total += points
	}
	return total, nil
}
