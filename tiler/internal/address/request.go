package address

import (
	"cmp"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

// Base returns the absolute URL of the server's root, with no final slash, as the client and any proxy used it.
func Base(r *http.Request) string {
	scheme := "http"
	if r.TLS != nil || strings.EqualFold(forwarded(r, "proto"), "https") {
		scheme = "https"
	}
	host := cmp.Or(validHost(forwarded(r, "host")), validHost(r.Host), localHost(r))
	parts := []string{scheme + "://" + host}
	for _, path := range []string{escapedPath(forwarded(r, "prefix")), mountPath(r)} {
		if path = strings.Trim(path, "/"); path != "" {
			parts = append(parts, path)
		}
	}
	return strings.Join(parts, "/")
}

// validHost returns a host with any port as it is written in a URL, or "" if the text is not that and nothing else.
func validHost(text string) string {
	u, err := url.Parse("//" + text)
	if err != nil || u.Hostname() == "" || strings.ContainsAny(text, `/?#@"<>`) {
		return ""
	}
	return strings.TrimPrefix(u.String(), "//")
}

// localHost returns the address that the client connected to. HTTP/1.0 need not name a host.
func localHost(r *http.Request) string {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !ok {
		return "localhost"
	}
	return (&net.TCPAddr{IP: local.IP, Port: local.Port}).String() // A zone means nothing to the client.
}

// escapedPath returns a path as it is written in a URL. One that is written so already does not change.
func escapedPath(text string) string {
	path, err := url.PathUnescape(text)
	if err != nil {
		path = text
	}
	return (&url.URL{Path: path, RawPath: text}).EscapedPath()
}

// mountPath returns, escaped, what another handler in this process, such as http.StripPrefix, took off the
// request's path.
func mountPath(r *http.Request) string {
	asked, err := url.ParseRequestURI(r.RequestURI)
	if err != nil {
		return ""
	}
	mount, found := strings.CutSuffix(asked.Path, r.URL.Path)
	if !found {
		return ""
	}
	return (&url.URL{Path: mount}).EscapedPath()
}

// forwarded returns what the outermost proxy says of the request, in the Forwarded header or else in
// X-Forwarded-NAME. Each proxy adds to the end of a list, so the outermost is first.
func forwarded(r *http.Request, name string) string {
	if value, found := firstElementsValue(strings.Join(r.Header.Values("Forwarded"), ","), name); found {
		return value
	}
	outermost, _, _ := strings.Cut(r.Header.Get("X-Forwarded-"+name), ",")
	return strings.TrimSpace(outermost)
}

var (
	// pair matches the next name and value of an element of RFC 7239. The value is either quoted or bare.
	// A comma outside quotes ends the element, and so no pair matches there.
	pair       = regexp.MustCompile(`^[\s;]*([^\s=;,]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;,]*))`)
	quotedPair = regexp.MustCompile(`\\(.)`)
)

// firstElementsValue returns a parameter of the first element of a Forwarded header.
func firstElementsValue(header, name string) (value string, found bool) {
	rest := strings.TrimLeft(header, ", \t") // A list may have empty elements.
	for {
		match := pair.FindStringSubmatch(rest)
		if match == nil {
			return "", false
		}
		whole, key, quoted, bare := match[0], match[1], match[2], match[3]
		if strings.EqualFold(key, name) {
			return quotedPair.ReplaceAllString(quoted, "$1") + bare, true
		}
		rest = rest[len(whole):]
	}
}
