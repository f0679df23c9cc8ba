package tiler

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/densitile/densitile/pipeline"
)

// pathParam returns the part of the path that a route's pattern names, unescaped.
func pathParam(r *http.Request, name string) string {
	route := chi.RouteContext(r.Context())
	if route == nil { // tilesFirst took the request past the router.
		return tilePathParam(r.URL.Path, name)
	}
	value := route.URLParam(name)
	if r.URL.RawPath == "" {
		return value
	}
	// The URL was escaped in an unusual way, and chi has matched it as it was written.
	unescaped, err := url.PathUnescape(value)
	if err != nil {
		return value
	}
	return unescaped
}

// tilePathParts names what lies before and between the slashes of tilePattern.
var tilePathParts = []string{"", "tiles", "dataset", "style", "z", "x", "file"}

// tilePathParam returns a part of a path that matches tilePattern. It does not allocate.
func tilePathParam(path, name string) string {
	for range slices.Index(tilePathParts, name) {
		_, path, _ = strings.Cut(path, "/")
	}
	value, _, _ := strings.Cut(path, "/")
	return value
}

// jsonStem returns the {file} of the path without ".json", which it must end in.
func jsonStem(r *http.Request) (string, error) {
	stem, found := strings.CutSuffix(pathParam(r, "file"), ".json")
	if !found {
		return "", unknownPath(r)
	}
	return stem, nil
}

// tileWindow returns the window of the tile at the path's {z} and {x}, and at the y that was cut from its {file}.
func tileWindow(r *http.Request, yText string) (pipeline.Window, error) {
	z, err := parseInt("z", pathParam(r, "z"))
	if err != nil {
		return pipeline.Window{}, err
	}
	x, err := parseInt("x", pathParam(r, "x"))
	if err != nil {
		return pipeline.Window{}, err
	}
	y, err := parseInt("y", yText)
	if err != nil {
		return pipeline.Window{}, err
	}
	window, err := pipeline.Tile(z, x, y)
	if err != nil {
		return pipeline.Window{}, notFound(err)
	}
	return window, nil
}
