package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A Filter lists, for some attributes, the values that are kept. The values of one attribute are alternatives, and
// all the attributes must hold.
type Filter map[string][]string

// ParseFilter reads terms of the form ATTRIBUTE:VALUE, and checks them against a dataset. Each attribute's values come
// back sorted and without repeats, so that equal filters look the same.
func ParseFilter(meta *dtile.Meta, terms []string) (Filter, error) {
	filter := Filter{}
	for _, term := range terms {
		name, value, ok := splitTerm(meta, term)
		if !ok {
			return nil, fmt.Errorf("filter: %s is not ATTRIBUTE:VALUE", words.Quote(term))
		}
		filter[name] = append(filter[name], value)
	}
	for name, values := range filter {
		slices.Sort(values)
		filter[name] = slices.Compact(values)
	}
	_, err := meta.Keep(filter)
	return filter, err
}

// splitTerm parts ATTRIBUTE:VALUE. Either part may itself hold a colon, so it looks for an attribute that has such a
// value, and only failing that cuts at the first colon.
func splitTerm(meta *dtile.Meta, term string) (name, value string, ok bool) {
	for _, attribute := range slices.Backward(meta.Attributes) {
		rest, found := strings.CutPrefix(term, attribute.Name+":")
		if found && slices.Contains(attribute.Values, rest) {
			return attribute.Name, rest, true
		}
	}
	return strings.Cut(term, ":")
}
