package tiler

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/densitile/densitile/internal/query"
	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/pipeline"
)

// param returns a part of the path. chi leaves it escaped only if the URL was
// escaped in an unusual way.
func param(r *http.Request, name string) string {
	value := chi.URLParam(r, name)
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

// parsePublicURL accepts the absolute URL of a web site, or none.
func parsePublicURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if text != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("--public-url %s is not a URL such as https://example.org/maps", words.Quote(text))
	}
	return u, nil
}

// baseURL returns the absolute URL of the server's root, with no final slash:
// the one that it was told, or else the one that the client and any proxy used.
func (s *site) baseURL(r *http.Request) string {
	if s.options.PublicURL != "" {
		return s.options.PublicURL
	}
	scheme := "http"
	if r.TLS != nil || forwarded(r, "proto") == "https" {
		scheme = "https"
	}
	prefix := strings.Trim(forwarded(r, "prefix"), "/")
	if asked, err := url.ParseRequestURI(r.RequestURI); err == nil { // Another handler may have stripped a part.
		if mount, ok := strings.CutSuffix(asked.Path, r.URL.Path); ok {
			prefix = strings.Trim(prefix+mount, "/")
		}
	}
	base := url.URL{Scheme: scheme, Host: cmp.Or(forwarded(r, "host"), r.Host), Path: strings.TrimSuffix("/"+prefix, "/")}
	return base.String()
}

// forwarded returns what the outermost proxy says of the request, in either form of header.
func forwarded(r *http.Request, name string) string {
	first, _, _ := strings.Cut(r.Header.Get("Forwarded"), ",")
	for pair := range strings.SplitSeq(first, ";") {
		if key, value, _ := strings.Cut(strings.TrimSpace(pair), "="); strings.EqualFold(key, name) {
			return strings.Trim(value, `"`)
		}
	}
	value, _, _ := strings.Cut(r.Header.Get("X-Forwarded-"+name), ",")
	return strings.TrimSpace(value)
}
