package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
)

// A Filter lists, for some attributes, the values that are kept. The values of
// one attribute are alternatives, and all the attributes must hold.
type Filter map[string][]string

// ParseFilter reads terms of the form ATTRIBUTE:VALUE, and checks them against
// a dataset. Either part may itself hold a colon.
func ParseFilter(meta *dtile.Meta, terms []string) (Filter, error) {
	filter := Filter{}
	for _, term := range terms {
		name, _, ok := strings.Cut(term, ":")
		if !ok {
			return nil, fmt.Errorf("filter: %s is not ATTRIBUTE:VALUE", words.Quote(term))
		}
		for _, a := range meta.Attributes {
			if value, ok := strings.CutPrefix(term, a.Name+":"); ok && slices.Contains(a.Values, value) {
				name = a.Name
			}
		}
		filter[name] = append(filter[name], term[len(name)+1:])
	}
	for name, values := range filter {
		slices.Sort(values)
		filter[name] = slices.Compact(values)
	}
	_, err := meta.Keep(filter)
	return filter, err
}
