package address_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/densitile/densitile/tiler/internal/address"
)

func TestTheBaseFollowsTheOutermostProxy(t *testing.T) {
	for headers, want := range map[string]string{
		"Forwarded: Proto=HTTPS":                                       "https://example.com",
		"X-Forwarded-Proto: HTTPS, http":                               "https://example.com",
		`Forwarded: for="a,b;host=x";host=example.org, host=inner`:     "http://example.org",
		`Forwarded: for="a\",";proto="ht\tps";host="[2001:db8::1]:81"`: "https://[2001:db8::1]:81",
		"Forwarded: for=a, host=inner;proto=https":                     "http://example.com",
		"Forwarded: ,\nForwarded: ;host=example.org; proto=https":      "https://example.org",
		`Forwarded: host="example.org/a?b"`:                            "http://example.com",
		"X-Forwarded-Host: user@example.org":                           "http://example.com",
		"X-Forwarded-Prefix: /my%20maps":                               "http://example.com/my%20maps",
		"X-Forwarded-Prefix: my maps/":                                 "http://example.com/my%20maps",
		"X-Forwarded-Prefix: /a%2Fb":                                   "http://example.com/a%2Fb",
		"X-Forwarded-Prefix: /100%?{z}":                                "http://example.com/100%25%3F%7Bz%7D",
	} {
		r := httptest.NewRequest(http.MethodGet, "/health", nil)
		for line := range strings.SplitSeq(headers, "\n") {
			name, value, _ := strings.Cut(line, ": ")
			r.Header.Add(name, value)
		}
		if got := address.Base(r); got != want {
			t.Errorf("%s gave %s", headers, got)
		}
	}
}

func TestAPublicURLIsNormalisedOrRefused(t *testing.T) {
	for text, want := range map[string]string{
		"HTTPS://example.org/my maps/": "https://example.org/my%20maps",
		"http://example.org/a%2Fb":     "http://example.org/a%2Fb",
		"https://example.org/?key=1":   "",
		"https://example.org/maps?":    "",
		"https://example.org/#map":     "",
		"example.org":                  "",
	} {
		u, err := address.ParsePublic(text)
		if (err != nil) != (want == "") || err == nil && u.String() != want {
			t.Errorf("%s gave %v, %v", text, u, err)
		}
	}
}

func TestOriginsAreNormalisedOrRefused(t *testing.T) {
	for text, want := range map[string]string{
		"https://example.org/":        "https://example.org",
		"HTTPS://Example.ORG:443":     "https://example.org",
		"http://example.org:8080":     "http://example.org:8080",
		"http://[::1]:80":             "http://[::1]",
		"https://bücher.example:8443": "https://xn--bcher-kva.example:8443",
		"capacitor://localhost":       "capacitor://localhost",
		"https://*.example.org/":      "https://*.example.org",
		"http://localhost:*":          "http://localhost:*",
		"*":                           "*",
		"null":                        "null",
		"example.org":                 "",
		"localhost:3000":              "",
		"localhost:*":                 "",
		"https://example.org/maps":    "",
		"https://example.org/*":       "",
		"https://user@example.org":    "",
	} {
		got, err := address.ParseOrigins([]string{" " + text, " "})
		if (err != nil) != (want == "") || strings.Join(got, ",") != want {
			t.Errorf("%s gave %q, %v", text, got, err)
		}
	}
}
