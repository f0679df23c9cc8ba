package pipeline

import "github.com/densitile/densitile/pipeline/internal/paint"

// A Legend says what the colours of a layer mean at one zoom.
type Legend struct {
	Title   string        `json:"title"`
	Classes []LegendClass `json:"classes"`
	// Dark is true if the layer is meant for a dark base map.
	Dark bool `json:"dark"`
	// Ramp, if all classes are summed, holds the colours from least to most.
	Ramp []string `json:"ramp,omitempty"`
}

// A LegendClass is one entry of the key.
type LegendClass struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	Color string `json:"color"`
	// Values are those of the attribute that the class adds up.
	Values []string `json:"values"`
	Total  float64  `json:"total"`
}

// Legend returns the legend of a zoom.
func (l *Layer) Legend(zoom int) (*Legend, error) {
	p := l.plans[l.style.At(zoom)]
	legend := &Legend{Title: p.classes.Attribute, Classes: []LegendClass{}}
	legend.Dark = p.spec.Compose.Mix == "blend" && p.spec.Compose.Mixing == "additive"
	for _, c := range p.classes.Classes {
		legend.Classes = append(legend.Classes, LegendClass{c.Name, c.Label, c.Color1.String(), c.Values, c.Total})
	}
	if p.spec.Compose.Mix == "total" {
		for _, stop := range paint.RampOf(p.spec.Compose.Ramp) {
			legend.Ramp = append(legend.Ramp, stop.String())
		}
	}
	return legend, nil
}
