package catalog

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline"
)

// ParseQuery reads the parameters by=, filter= and names= of a URL.
func (d *Dataset) ParseQuery(values url.Values) (pipeline.Query, error) {
	if times := len(values["by"]); times > 1 {
		return pipeline.Query{}, fmt.Errorf("by is given %d times; here it takes one attribute", times)
	}
	filter, err := d.ParseFilter(values)
	if err != nil {
		return pipeline.Query{}, err
	}
	names, err := ParseFlag(values, "names")
	if err != nil {
		return pipeline.Query{}, err
	}
	return pipeline.Query{By: values.Get("by"), Filter: filter, Names: names}, nil
}

// ParseFilter reads the parameter filter= of a URL. It returns nil if there is none.
func (d *Dataset) ParseFilter(values url.Values) (query.Filter, error) {
	if len(values["filter"]) == 0 {
		return nil, nil
	}
	return query.ParseFilter(d.File.Meta(), values["filter"])
}

// ParseFlag reads a parameter that is on if it is 1 or true, or has no value, and off if it is 0, false or absent.
func ParseFlag(values url.Values, name string) (bool, error) {
	text := values.Get(name)
	if text == "" {
		return values.Has(name), nil
	}
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, fmt.Errorf("%s is %s, not 1 or 0", name, words.Quote(text))
	}
	return on, nil
}

// canonicalQuery writes the parameters that choose a layer as a URL does, the same way whatever order they came in.
// It returns "" if none is given.
func canonicalQuery(values url.Values) string {
	canonical := url.Values{}
	for _, name := range [...]string{"by", "regions"} {
		if given := values[name]; len(given) > 1 || values.Get(name) != "" {
			canonical[name] = given
		}
	}
	if filters := values["filter"]; len(filters) > 0 {
		canonical["filter"] = slices.Compact(slices.Sorted(slices.Values(filters)))
	}
	if names, err := ParseFlag(values, "names"); err != nil {
		canonical["names"] = values["names"] // It must not find a kept layer, so that ParseQuery refuses it.
	} else if names {
		canonical.Set("names", "1")
	}
	return canonical.Encode()
}
