// Package address works out where clients reach the server, and which origins their pages have.
package address

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// ParsePublic accepts the absolute URL of a web site, and trims it so that a path can follow.
// For "" it returns an empty URL.
func ParsePublic(text string) (*url.URL, error) {
	if text == "" {
		return &url.URL{}, nil
	}
	u, err := url.Parse(strings.TrimRight(text, "/"))
	if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("--public-url %s is not a URL such as https://example.org/maps", words.Quote(text))
	}
	if strings.ContainsAny(text, "?#") {
		const format = "--public-url %s has a query or a fragment, so no path can follow it; leave that out"
		return nil, fmt.Errorf(format, words.Quote(text))
	}
	return u, nil
}
