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

// Terms choose some of a dataset's rows, as they are written on the command line and in URLs.
type Terms struct {
	// Each of Filter and Exclude is ATTRIBUTE:VALUE.
	Filter, Exclude []string
	// Time is a range, or "" for every row, dated or not.
	Time string
}

// Parse checks the filter and the excluded values against a dataset. Each is nil if it has no terms.
func (t Terms) Parse(meta *dtile.Meta) (filter, exclude Filter, err error) {
	if filter, err = parseTerms(meta, t.Filter); err != nil {
		return nil, nil, fmt.Errorf("filter: %w", err)
	}
	if exclude, err = parseTerms(meta, t.Exclude); err != nil {
		return nil, nil, fmt.Errorf("exclude: %w", err)
	}
	return filter, exclude, nil
}

// Rows are the part of a dataset that some Terms choose.
type Rows struct {
	// Data is the dataset during the range of time.
	Data *dtile.File
	// Filter leaves out the excluded values too.
	Filter Filter
}

// Select returns the rows of a dataset that the terms choose.
func (t Terms) Select(data *dtile.File) (Rows, error) {
	filter, err := t.kept(data.Meta())
	if err != nil {
		return Rows{}, err
	}
	data, err = data.DuringText("time", t.Time)
	return Rows{Data: data, Filter: filter}, err
}

// kept returns the one filter that keeps the values which the terms do.
func (t Terms) kept(meta *dtile.Meta) (Filter, error) {
	filter, exclude, err := t.Parse(meta)
	if err != nil {
		return nil, err
	}
	kept, err := meta.Except(exclude)
	if err != nil {
		return nil, err
	}
	for name, values := range filter {
		kept[name] = slices.DeleteFunc(values, func(value string) bool {
			_, isExcluded := slices.BinarySearch(exclude[name], value)
			return isExcluded
		})
	}
	return kept, nil
}

// parseTerms reads terms of the form ATTRIBUTE:VALUE. Each attribute's values come back as the dataset spells them,
// sorted and without repeats, so that equal filters look the same.
func parseTerms(meta *dtile.Meta, terms []string) (Filter, error) {
	if len(terms) == 0 {
		return nil, nil
	}
	filter := Filter{}
	for _, term := range terms {
		name, value, ok := splitTerm(meta, term)
		if !ok {
			return nil, fmt.Errorf("%s is not ATTRIBUTE:VALUE", words.Quote(term))
		}
		index, err := meta.AttributeIndex(name)
		if err != nil {
			return nil, err
		}
		attribute := &meta.Attributes[index]
		i, err := attribute.ValueIndex(value)
		if err != nil {
			return nil, err
		}
		filter[name] = append(filter[name], attribute.Values[i])
	}
	for name, values := range filter {
		slices.Sort(values)
		filter[name] = slices.Compact(values)
	}
	return filter, nil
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
