package catalog

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline"
)

// The parameters that choose a layer, but for names=.
var (
	termParameters  = []string{"filter", "exclude"} // These repeat, in any order.
	rangeParameters = []string{"time", "since", "hold"}
	wordParameters  = []string{"by", "texture", "value", "domain", "curve", "regions"}
)

// parseQuery reads the parameters of a URL that choose a layer, but for regions=.
func (d *Dataset) parseQuery(values url.Values) (pipeline.Query, error) {
	if err := CheckSingle(values, slices.Concat(wordParameters, rangeParameters)...); err != nil {
		return pipeline.Query{}, err
	}
	terms, err := ParseTerms(values)
	if err != nil {
		return pipeline.Query{}, err
	}
	filter, exclude, err := terms.Parse(d.File.Meta())
	if err != nil {
		return pipeline.Query{}, err
	}
	names, err := ParseFlag(values, "names")
	if err != nil {
		return pipeline.Query{}, err
	}
	domain, err := parseNumbers(values, "domain")
	if err != nil {
		return pipeline.Query{}, err
	}
	return pipeline.Query{
		By:      values.Get("by"),
		Filter:  filter,
		Exclude: exclude,
		Value:   values.Get("value"),
		Time:    terms.Time,
		Since:   values.Get("since"),
		Hold:    values.Get("hold"),
		Domain:  domain,
		Curve:   values.Get("curve"),
		Texture: values.Get("texture"),
		Names:   names,
	}, nil
}

// parseNumbers reads a parameter that is numbers between commas. It returns nil if that is absent.
func parseNumbers(values url.Values, name string) ([]float64, error) {
	if values.Get(name) == "" {
		return nil, nil
	}
	var numbers []float64
	for text := range strings.SplitSeq(values.Get(name), ",") {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, fmt.Errorf("%s: %s is not a number", name, words.Quote(text))
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// ParseTerms reads the parameters filter=, exclude= and time= of a URL.
func ParseTerms(values url.Values) (query.Terms, error) {
	terms := query.Terms{Filter: values["filter"], Exclude: values["exclude"], Time: values.Get("time")}
	return terms, CheckSingle(values, "time")
}

// CheckSingle refuses any of some parameters that is given more than once.
func CheckSingle(values url.Values, names ...string) error {
	for _, name := range names {
		if times := len(values[name]); times > 1 {
			return fmt.Errorf("%s is given %d times; here it takes one", name, times)
		}
	}
	return nil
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

// canonicalQuery returns the parameters that choose a layer, the same whatever order they came in and however their
// ranges were written. What is wrong stays as it was given, so that it finds no kept layer and parseQuery refuses it.
func (d *Dataset) canonicalQuery(values url.Values) url.Values {
	if len(values) == 0 {
		return nil
	}
	canonical := url.Values{}
	copyIfGiven := func(name string) {
		if given := values[name]; len(given) > 1 || values.Get(name) != "" {
			canonical[name] = given
		}
	}
	for _, name := range wordParameters {
		copyIfGiven(name)
	}
	meta := d.File.Meta()
	for _, name := range rangeParameters {
		copyIfGiven(name)
		if during, _ := meta.ParseTime(values.Get(name)); during != nil && len(values[name]) == 1 {
			canonical.Set(name, meta.Time.Format(*during))
		}
	}
	for _, name := range termParameters {
		if terms := values[name]; len(terms) > 0 {
			canonical[name] = slices.Compact(slices.Sorted(slices.Values(terms)))
		}
	}
	if names, err := ParseFlag(values, "names"); err != nil {
		copyIfGiven("names")
	} else if names {
		canonical.Set("names", "1")
	}
	return canonical
}
