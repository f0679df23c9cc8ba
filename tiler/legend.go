package tiler

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/densitile/densitile/styles"
)

func (s *Server) legend(r *http.Request) (any, error) {
	l, values, err := s.layer(r, param(r, "style"))
	if err != nil {
		return nil, err
	}
	zoom, err := whole("z", cmp.Or(values.Get("z"), "0"))
	if err != nil {
		return nil, err
	}
	if zoom < 0 || zoom > styles.MaxZoom {
		return nil, badRequest(fmt.Errorf("z is %d, outside 0..%d", zoom, styles.MaxZoom))
	}
	return l.Legend(zoom)
}
