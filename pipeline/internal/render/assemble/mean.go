package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

func init() { register("mean", definition{new: newMean}) }

// tabulated is how many small whole values have their term of a mean ready.
// They are those of a uint8. mean_amd64.s has the number too.
const tabulated = 256

// A termTable has one class's term for each small whole value.
type termTable [tabulated]paint.Color

// newMean averages the colours of the classes, weighted by their values.
func newMean(s Setting) Assembly {
	tables := make([]termTable, len(s.Classes))
	for class := range tables {
		for value := range tabulated {
			tables[class][value] = s.meanTerm(class, float64(value))
		}
	}
	mean := s.flat(func(values []float64) paint.Color {
		var terms paint.Color
		var total float64
		for class, value := range values {
			// Only a small whole value survives the trip through a uint8. Zero is looked
			// up like any other: which classes a bin has is too hard to predict for a branch.
			index := uint8(int64(value))
			if float64(index) == value {
				terms = terms.Plus(tables[class][index])
			} else {
				terms = terms.Plus(s.meanTerm(class, value))
			}
			total += value
		}
		if total == 0 {
			return paint.Color{}
		}
		return terms.Times(1 / total)
	})
	allWhole := s.Counts && !s.Scale.Smoothed()
	if allWhole {
		mean.shortcut = vectorMean(tables)
	}
	return mean
}

// meanTerm returns a class's colour at a value, times that value.
func (s *Setting) meanTerm(class int, value float64) paint.Color {
	c := &s.Classes[class]
	t := s.Scale.T(value)
	if c.Color0.A == 0 { // The usual case needs no blend of two colours.
		return c.Color1.Times(t * value)
	}
	return c.At(t).Times(value)
}
