package boundary

import (
	"fmt"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/text/words"
)

// Divisors returns each region's number under a property, or 0 where it has none. If no region has one, the error
// tells the user what the choices are.
func (r *Regions) Divisors(property string) ([]float64, error) {
	divisors := make([]float64, len(r.list))
	found := false
	for i := range r.list {
		if number, ok := r.list[i].properties.Number(property); ok {
			divisors[i] = number
			found = true
		}
	}
	if found {
		return divisors, nil
	}

	var all feature.Collection
	for i := range r.list {
		all.Features = append(all.Features, feature.Feature{Properties: r.list[i].properties})
	}
	choices := "none of their properties is a quantity"
	if names := all.NumericProperties(); len(names) > 0 {
		choices = words.Choices(property, names)
	}
	return nil, fmt.Errorf("no region has a number under %s; %s", words.Quote(property), choices)
}
