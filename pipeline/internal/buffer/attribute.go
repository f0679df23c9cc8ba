package buffer

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/store"
)

// Attribute returns the index of the attribute with a name.
func Attribute(meta *store.Meta, name string) (int, error) {
	names := make([]string, len(meta.Attributes))
	for i, a := range meta.Attributes {
		if names[i] = a.Name; a.Name == name {
			return i, nil
		}
	}
	if len(names) == 0 {
		return 0, fmt.Errorf("there is no attribute %s; the dataset was built without --class", words.Quote(name))
	}
	return 0, fmt.Errorf("there is no attribute %s; %s", words.Quote(name), words.Choices(name, names))
}

func valueIndex(a store.Attribute, value string) (int, error) {
	if i := slices.Index(a.Values, norm.NFC.String(value)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s has no value %s; %s", a.Name, words.Quote(value), words.Choices(value, a.Values))
}

// Keep reports which sets pass all the filters. In a filter, the values of one
// attribute are alternatives, and every attribute must hold.
func Keep(meta *store.Meta, filters ...map[string][]string) ([]bool, error) {
	keep := slices.Repeat([]bool{true}, len(meta.Sets))
	for _, filter := range filters {
		for _, name := range slices.Sorted(maps.Keys(filter)) {
			a, err := Attribute(meta, name)
			if err != nil {
				return nil, fmt.Errorf("filter: %w", err)
			}
			wanted := make([]bool, len(meta.Attributes[a].Values))
			for _, value := range filter[name] {
				v, err := valueIndex(meta.Attributes[a], value)
				if err != nil {
					return nil, fmt.Errorf("filter: %w", err)
				}
				wanted[v] = true
			}
			for set, values := range meta.Sets {
				keep[set] = keep[set] && wanted[values[a]]
			}
		}
	}
	return keep, nil
}
