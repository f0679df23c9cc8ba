package tiler

import (
	"net/http"
	"strings"

	"github.com/densitile/densitile/tiler/internal/address"
)

// startsWithPublicPath reports whether a request's path still has the path of the public URL in front.
func startsWithPublicPath(path, publicPath string) bool {
	if publicPath == "" {
		return false
	}
	rest, found := strings.CutPrefix(path, publicPath)
	if !found || (rest != "" && rest[0] != '/') {
		return false
	}
	// The public path may be the same word as a route. With /tiles, /tiles/tiles/trees/... has it in front,
	// and /tiles/trees/... has had it stripped.
	return startsRoute(rest) || !startsRoute(path)
}

// baseURL returns the absolute URL of the server's root, with no final slash:
// the one that it was told, or else the one that the client and any proxy used.
func (s *site) baseURL(r *http.Request) string {
	if s.public.Host != "" {
		return s.public.String()
	}
	return address.Base(r)
}
