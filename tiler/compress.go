package tiler

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzhttp"
	"github.com/klauspost/compress/gzip"
)

// compressText gzips text for the clients that accept that, unless it is short or a range.
// The ETag of any text must be weak, since it names both codings.
func compressText(next http.Handler) http.Handler {
	wrap, err := gzhttp.NewWrapper(
		gzhttp.CompressionLevel(gzip.BestSpeed),
		gzhttp.EnableZstd(false),
		gzhttp.AcceptWildcards(true),
		gzhttp.ContentTypeFilter(isText),
	)
	if err != nil {
		panic(err) // The options are part of the program, and tested.
	}
	compressed := wrap(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// HEAD must have the header of GET, but the library would not compress it. net/http drops the body.
		if r.Method == http.MethodHead {
			r = r.Clone(r.Context())
			r.Method = http.MethodGet
		}
		compressed(w, r)
	})
}

func isText(contentType string) bool {
	mediaType, _, _ := strings.Cut(contentType, ";")
	return strings.HasPrefix(mediaType, "text/") || strings.HasSuffix(mediaType, "xml") || mediaType == jsonType
}

// acceptsGzip reports whether a request's Accept-Encoding allows gzip, by name or else by "*".
func acceptsGzip(r *http.Request) bool {
	byWildcard := false
	for _, list := range r.Header["Accept-Encoding"] {
		for entry := range strings.SplitSeq(strings.ToLower(list), ",") {
			coding, parameter, _ := strings.Cut(entry, ";")
			weight, err := strconv.ParseFloat(strings.TrimPrefix(strings.TrimSpace(parameter), "q="), 64)
			allowed := err != nil || weight > 0
			switch strings.TrimSpace(coding) {
			case "gzip", "x-gzip":
				return allowed
			case "*":
				byWildcard = allowed
			}
		}
	}
	return byWildcard
}
