package address

import (
	"fmt"
	"net/url"
	"strings"

	"golang.org/x/net/idna"

	"github.com/densitile/densitile/internal/text/words"
)

var defaultPorts = map[string]string{"http": ":80", "https": ":443"}

// Origin returns the origin of a URL as a browser writes it: in lower-case ASCII, with no default port.
func Origin(u *url.URL) string {
	host := strings.TrimSuffix(strings.ToLower(u.Host), defaultPorts[u.Scheme])
	name, port, hasPort := strings.Cut(host, ":")
	if ascii, err := idna.Lookup.ToASCII(name); err == nil { // An IPv6 address fails, and stays as it is.
		host = ascii
		if hasPort {
			host += ":" + port
		}
	}
	return u.Scheme + "://" + host
}

// ParseOrigins returns the origins of --cors as browsers write them. It refuses one that could never match.
func ParseOrigins(list []string) ([]string, error) {
	var origins []string
	for _, text := range list {
		text = strings.TrimSpace(text)
		if text == "" {
			continue
		}
		origin, ok := parseOrigin(strings.TrimSuffix(text, "/"))
		if !ok {
			const format = "--cors %s is not an origin; give a scheme and a host with no path, as in https://example.org"
			return nil, fmt.Errorf(format, words.Quote(text))
		}
		origins = append(origins, origin)
	}
	return origins, nil
}

func parseOrigin(text string) (origin string, ok bool) {
	if text == "null" { // It is the origin of a page that was opened from disk.
		return text, true
	}
	if strings.Contains(text, "*") {
		return text, isPattern(text)
	}
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || !strings.EqualFold(text, u.Scheme+"://"+u.Host) {
		return "", false
	}
	return Origin(u), true
}

// isPattern reports whether text with a star, which stands for any characters, can match an origin.
func isPattern(text string) bool {
	_, host, hasScheme := strings.Cut(text, "://")
	if !hasScheme {
		host = text
	}
	startsWell := hasScheme || strings.HasPrefix(text, "*")
	return startsWell && strings.Count(text, "*") == 1 && !strings.ContainsAny(host, "/?# ")
}
