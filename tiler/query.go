package tiler

import (
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/tiler/internal/catalog"
)

// params are the parameters in a request's query. Every error in reading one is a 400 that names it.
type params struct {
	url.Values // nil if there is no query
}

func parseParams(r *http.Request) (params, error) {
	if r.URL.RawQuery == "" {
		return params{}, nil
	}
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return params{}, badRequest(fmt.Errorf("the query is not URL-encoded: %w", err))
	}
	return params{values}, nil
}

// parseInt reads the text of a named parameter, from the query or the path.
func parseInt(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, badRequest(fmt.Errorf("%s is %s, not a whole number", name, words.Quote(text)))
	}
	return n, nil
}

// single reads a parameter that does not repeat. It is "" if it is absent.
func (p params) single(name string) (string, error) {
	if err := catalog.CheckSingle(p.Values, name); err != nil {
		return "", badRequest(err)
	}
	return p.Get(name), nil
}

// intOr reads a whole number, or returns fallback if it is absent.
func (p params) intOr(name string, fallback int) (int, error) {
	if !p.Has(name) {
		return fallback, nil
	}
	return parseInt(name, p.Get(name))
}

// intWithin reads a whole number from least to most, or returns least if it is absent.
func (p params) intWithin(name string, least, most int) (int, error) {
	n, err := p.intOr(name, least)
	if err != nil {
		return 0, err
	}
	if n < least || n > most {
		return 0, badRequest(fmt.Errorf("%s is %d, outside %d..%d", name, n, least, most))
	}
	return n, nil
}

// flag reads 1, true, 0 or false. It is false if it is absent.
func (p params) flag(name string) (bool, error) {
	on, err := catalog.ParseFlag(p.Values, name)
	if err != nil {
		return false, badRequest(err)
	}
	return on, nil
}

func (p params) zoom() (int, error) {
	return p.intWithin("z", 0, grammar.MaxZoom)
}

func (p params) pixelRatio() (int, error) {
	return p.intWithin("scale", 1, grammar.MaxPixelRatio)
}

// frame reads which of so many frames is wanted.
func (p params) frame(frames int) (int, error) {
	return p.intWithin("frame", 0, frames-1)
}

// coordinate reads a number that must be there.
func (p params) coordinate(name string) (float64, error) {
	text := p.Get(name)
	v, ok := dtile.ParseCoordinate(text)
	if !ok {
		return 0, badRequest(fmt.Errorf("%s is %s, not a number in data coordinates", name, words.Quote(text)))
	}
	return v, nil
}

// box reads bbox=, or returns nil if it is absent.
func (p params) box() (*dtile.Box, error) {
	if !p.Has("bbox") {
		return nil, nil
	}
	var box dtile.Box
	if err := box.UnmarshalText([]byte(p.Get("bbox"))); err != nil {
		return nil, badRequest(fmt.Errorf("bbox: %w", err))
	}
	return &box, nil
}
