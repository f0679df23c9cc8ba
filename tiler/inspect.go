package tiler

import (
	"net/http"
)

func (s *site) inspect(r *http.Request) (any, error) {
	l, values, err := s.layer(r, param(r, "style"))
	if err != nil {
		return nil, err
	}
	q := numbers{values: values}
	zoom, x, y := q.zoom(), q.coordinate("x"), q.coordinate("y")
	if q.err != nil {
		return nil, q.err
	}
	found, err := l.Inspect(r.Context(), zoom, x, y)
	return found, blame(err)
}
