package tiler

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/grammar"
)

const (
	largestPost = 1 << 20
	postedSize  = 32 << 20 // of all that are kept
)

func newPostedStyles() *otter.Cache[string, *grammar.Style] {
	return otter.Must(&otter.Options[string, *grammar.Style]{
		MaximumWeight: postedSize,
		Weigher:       func(_ string, s *grammar.Style) uint32 { return uint32(16<<10 + 8*len(s.Source())) },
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
		if style, err = grammar.Parse("style", source, s.catalog.styles...); err == nil {
			return nil
		}
		if place := linePlace.FindStringSubmatch(err.Error()); place != nil {
			line, _ := strconv.Atoi(place[1])
			err = lineError{err, line}
		}
		return badRequest(err)
	})
	if err != nil {
		return err
	}
	s.posted.SetIfAbsent(style.Hash(), style)
	w.contentType, w.cacheControl, w.body = "application/json", "no-store", fmt.Appendf(nil, `{"name":%q}`, style.Hash())
	return nil
}

// boundaries lists the urls that a posted style may use.
func (c *catalog) boundaries() []string {
	urls := map[string]bool{}
	for _, style := range c.styles {
		for _, url := range style.URLs() {
			urls[url] = true
		}
	}
	return append([]string{}, slices.Sorted(maps.Keys(urls))...)
}
