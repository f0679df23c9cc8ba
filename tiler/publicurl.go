package tiler

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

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

// hasPrefix reports whether a path starts with that of the public URL. It
// tells that from a route of the same word, as when the URL ends in /tiles.
func hasPrefix(path, prefix string) bool {
	rest, ok := strings.CutPrefix(path, prefix)
	if prefix == "" || !ok || rest != "" && rest[0] != '/' {
		return false
	}
	return startsRoute(rest) || !startsRoute(path)
}
