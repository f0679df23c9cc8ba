package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

// tabulated is how many small whole values have their term of a mean ready. It is also in mean_amd64.s.
const tabulated = 256

// newMean averages the class colours, weighted by their values.
func newMean(s Setting) Assembly {
	// Which classes a bin has is hard to predict, so the table has zero too, and spares a branch.
	term := func(c int, v float64) paint.Color {
		if class := &s.Classes[c]; class.Color0.A == 0 {
			return class.Color1.Times(s.Scale.T(v) * v)
		}
		return s.Classes[c].At(s.Scale.T(v)).Times(v)
	}
	terms := make([][tabulated]paint.Color, len(s.Classes))
	for c := range terms {
		for v := range tabulated {
			terms[c][v] = term(c, float64(v))
		}
	}
	m := s.mix(func(values []float64) (sum paint.Color) {
		var total float64
		for c, v := range values {
			if whole := uint8(int64(v)); float64(whole) == v {
				sum = sum.Plus(terms[c][whole])
			} else {
				sum = sum.Plus(term(c, v))
			}
			total += v
		}
		if total == 0 {
			return paint.Color{}
		}
		return sum.Times(1 / total)
	})
	if s.Counts && !s.Scale.Smoothed() { // so every value is whole
		m.shortcut = vectorMean(terms)
	}
	return m
}
