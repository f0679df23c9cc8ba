package dtile

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/densitile/densitile/internal/text/words"
)

// Everything names the one class of a dataset with no attributes, or of all classes summed.
const Everything = "all"

// AttributeIndex returns the index of the attribute with a name.
func (s *Schema) AttributeIndex(name string) (int, error) {
	names := make([]string, len(s.Attributes))
	for i, a := range s.Attributes {
		if names[i] = a.Name; a.Name == name {
			return i, nil
		}
	}
	if len(names) == 0 {
		return 0, fmt.Errorf("there is no attribute %s; the dataset was built without --class", words.Quote(name))
	}
	return 0, fmt.Errorf("there is no attribute %s; %s", words.Quote(name), words.Choices(name, names))
}

// ValueIndex returns the index of one of the values.
func (a *Attribute) ValueIndex(value string) (int, error) {
	if i := slices.Index(a.Values, norm.NFC.String(value)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s has no value %s; %s", a.Name, words.Quote(value), words.Choices(value, a.Values))
}

// Keep reports which sets pass all the filters. In a filter, the values of one
// attribute are alternatives, and every attribute must hold.
func (s *Schema) Keep(filters ...map[string][]string) ([]bool, error) {
	keep := slices.Repeat([]bool{true}, len(s.Sets))
	for _, filter := range filters {
		for _, name := range slices.Sorted(maps.Keys(filter)) {
			a, err := s.AttributeIndex(name)
			if err != nil {
				return nil, fmt.Errorf("filter: %w", err)
			}
			wanted := make([]bool, len(s.Attributes[a].Values))
			for _, value := range filter[name] {
				v, err := s.Attributes[a].ValueIndex(value)
				if err != nil {
					return nil, fmt.Errorf("filter: %w", err)
				}
				wanted[v] = true
			}
			for set, values := range s.Sets {
				keep[set] = keep[set] && wanted[values[a]]
			}
		}
	}
	return keep, nil
}
