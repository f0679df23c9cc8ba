package tiler

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// parsePublicURL accepts the absolute URL of a web site. For "" it returns an empty URL.
func parsePublicURL(text string) (*url.URL, error) {
	if text == "" {
		return &url.URL{}, nil
	}
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("--public-url %s is not a URL such as https://example.org/maps", words.Quote(text))
	}
	return u, nil
}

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
	if s.options.PublicURL != "" {
		return s.options.PublicURL
	}
	base := url.URL{
		Scheme: "http",
		Host:   cmp.Or(forwarded(r, "host"), r.Host),
	}
	if r.TLS != nil || forwarded(r, "proto") == "https" {
		base.Scheme = "https"
	}
	proxyPath := strings.Trim(forwarded(r, "prefix"), "/")
	if path := strings.Trim(proxyPath+mountPath(r), "/"); path != "" {
		base.Path = "/" + path
	}
	return base.String()
}

// mountPath returns what another handler in this process, such as http.StripPrefix, took off the request's path.
func mountPath(r *http.Request) string {
	asked, err := url.ParseRequestURI(r.RequestURI)
	if err != nil {
		return ""
	}
	mount, found := strings.CutSuffix(asked.Path, r.URL.Path)
	if !found {
		return ""
	}
	return mount
}

// forwarded returns what the outermost proxy says of the request, in the Forwarded header or else in
// X-Forwarded-NAME. Each proxy adds to the end of a list, so the outermost is first.
func forwarded(r *http.Request, name string) string {
	outermost, _, _ := strings.Cut(r.Header.Get("Forwarded"), ",")
	for pair := range strings.SplitSeq(outermost, ";") {
		key, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		if strings.EqualFold(key, name) {
			return strings.Trim(value, `"`)
		}
	}
	outermost, _, _ = strings.Cut(r.Header.Get("X-Forwarded-"+name), ",")
	return strings.TrimSpace(outermost)
}
