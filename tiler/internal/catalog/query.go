package catalog

import (
	"fmt"
	"net/url"
	"slices"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
)

// ParseQuery reads the parameters by= and filter= of a URL.
func (d *Dataset) ParseQuery(values url.Values) (pipeline.Query, error) {
	if times := len(values["by"]); times > 1 {
		return pipeline.Query{}, fmt.Errorf("by is given %d times; here it takes one attribute", times)
	}
	filter, err := d.ParseFilter(values)
	if err != nil {
		return pipeline.Query{}, err
	}
	return pipeline.Query{By: values.Get("by"), Filter: filter}, nil
}

// ParseFilter reads the parameter filter= of a URL. It returns nil if there is none.
func (d *Dataset) ParseFilter(values url.Values) (query.Filter, error) {
	if len(values["filter"]) == 0 {
		return nil, nil
	}
	return query.ParseFilter(d.File.Meta(), values["filter"])
}

// canonicalQuery writes by= and filter= as a URL does, the same way whatever order they came in.
// It returns "" if neither is given.
func canonicalQuery(values url.Values) string {
	by := values["by"]
	if len(by) == 1 && by[0] == "" {
		by = nil
	}
	if len(by) == 0 && len(values["filter"]) == 0 {
		return ""
	}
	filters := slices.Clone(values["filter"])
	slices.Sort(filters)
	canonical := url.Values{"by": by, "filter": slices.Compact(filters)}
	return canonical.Encode()
}
