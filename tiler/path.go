package tiler

import (
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline"
)

// param returns a part of the path. chi leaves it escaped only if the URL was
// escaped in an unusual way.
func param(r *http.Request, name string) string {
	route := chi.RouteContext(r.Context())
	if route == nil {
		return tileParam(r.URL.Path, name)
	}
	value := route.URLParam(name)
	if r.URL.RawPath != "" {
		if plain, err := url.PathUnescape(value); err == nil {
			return plain
		}
	}
	return value
}

// stem returns the {file} of the path without its ending, which it must have.
func stem(r *http.Request, ending string) (string, error) {
	name, ok := strings.CutSuffix(param(r, "file"), ending)
	if !ok {
		return "", unknownPath(r)
	}
	return name, nil
}

func parseQuery(r *http.Request) (url.Values, error) {
	if r.URL.RawQuery == "" {
		return nil, nil
	}
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, badRequest(fmt.Errorf("the query is not URL-encoded: %w", err))
	}
	return values, nil
}

func whole(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, badRequest(fmt.Errorf("%s is %s, not a whole number", name, words.Quote(text)))
	}
	return n, nil
}

// tileAt returns the window of the path's {z} and {x}, and of y.
func tileAt(r *http.Request, y string) (pipeline.Window, error) {
	var zxy [3]int
	for i, text := range [...]string{param(r, "z"), param(r, "x"), y} {
		var err error
		if zxy[i], err = whole("zxy"[i:i+1], text); err != nil {
			return pipeline.Window{}, err
		}
	}
	window, err := pipeline.Tile(zxy[0], zxy[1], zxy[2])
	if err != nil {
		return window, notFound(err)
	}
	return window, nil
}

// query reads by= and filter=.
func (d *dataset) query(values url.Values) (q pipeline.Query, err error) {
	if len(values["by"]) > 1 {
		return q, badRequest(fmt.Errorf("by is given %d times; here it takes one attribute", len(values["by"])))
	}
	q.By = values.Get("by")
	q.Filter, err = d.filter(values)
	return q, err
}

func (d *dataset) filter(values url.Values) (query.Filter, error) {
	if len(values["filter"]) == 0 {
		return nil, nil
	}
	filter, err := query.ParseFilter(d.Meta(), values["filter"])
	if err != nil {
		return nil, badRequest(err)
	}
	return filter, nil
}

// dataset returns the path's dataset, and the request's query.
func (s *site) dataset(r *http.Request) (inquiry, url.Values, error) {
	d, err := s.catalog.dataset(param(r, "dataset"))
	if err != nil {
		return inquiry{}, nil, err
	}
	values, err := parseQuery(r)
	return inquiry{d, r.Context(), s.gate}, values, err
}
