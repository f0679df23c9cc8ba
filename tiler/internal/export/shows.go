package export

import (
	"maps"
	"slices"
	"strings"

	"github.com/densitile/densitile/pipeline"
)

// withQuery ends a style's description with what a query makes it show. A server's URL says that, but a file has none.
func withQuery(description string, q pipeline.Query) string {
	var parts []string
	for _, part := range [][2]string{
		{"value", q.Value},
		{"time", q.Time},
		{"since", q.Since},
		{"scale held at", q.Hold},
		{"by", q.By},
		{"texture", q.Texture},
		{"only", listTerms(q.Filter)},
		{"without", listTerms(q.Exclude)},
	} {
		if label, text := part[0], part[1]; text != "" {
			parts = append(parts, label+" "+text)
		}
	}
	if parts == nil {
		return description
	}
	return strings.TrimSpace(description + " Shows " + strings.Join(parts, "; ") + ".")
}

func listTerms(filter map[string][]string) string {
	var terms []string
	for _, attribute := range slices.Sorted(maps.Keys(filter)) {
		for _, value := range filter[attribute] {
			terms = append(terms, attribute+":"+value)
		}
	}
	return strings.Join(terms, ", ")
}
