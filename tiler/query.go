package tiler

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/words"
)

// numbers reads the numeric parameters of a query, and keeps the first error.
type numbers struct {
	values url.Values
	err    error
}

func (q *numbers) fail(format string, args ...any) {
	q.err = cmp.Or(q.err, badRequest(fmt.Errorf(format, args...)))
}

func (q *numbers) whole(name string, absent int) int {
	if !q.values.Has(name) {
		return absent
	}
	n, err := whole(name, q.values.Get(name))
	q.err = cmp.Or(q.err, err)
	return n
}

// within reads a whole number that is lo if absent.
func (q *numbers) within(name string, lo, hi int) int {
	n := q.whole(name, lo)
	if n < lo || n > hi {
		q.fail("%s is %d, outside %d..%d", name, n, lo, hi)
	}
	return n
}

func (q *numbers) zoom() int  { return q.within("z", 0, grammar.MaxZoom) }
func (q *numbers) scale() int { return q.within("scale", 1, grammar.MaxScale) }

func (q *numbers) coordinate(name string) float64 {
	v, err := strconv.ParseFloat(q.values.Get(name), 64)
	if err != nil {
		q.fail("%s is %s, not a number in data coordinates", name, words.Quote(q.values.Get(name)))
	}
	return v
}

func (q *numbers) box() *dtile.Box {
	if !q.values.Has("bbox") {
		return nil
	}
	box := new(dtile.Box)
	if err := box.UnmarshalText([]byte(q.values.Get("bbox"))); err != nil {
		q.fail("bbox: %w", err)
	}
	return box
}
