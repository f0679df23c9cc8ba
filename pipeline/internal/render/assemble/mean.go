package assemble

import (
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

func init() { register("mean", definition{new: newMean, traits: totalIfAsked}) }

// tabulated is how many small whole values have their term of a mean ready.
// They are those of a uint8. mean_amd64.s has the number too.
const tabulated = 256

// A termTable has one class's term for each small whole value.
type termTable [tabulated]paint.Color

// A mean averages the colours of the classes, weighted by their values. A bin's
// colour is the sum of a term for each class, times a factor that follows from their total.
type mean struct {
	Setting
	tables []termTable
}

func newMean(s Setting) Assembly {
	if s.Scale.IsPerClass() {
		return s.flat(s.meanOfOwnScales, followsEach)
	}
	m := &mean{Setting: s, tables: make([]termTable, len(s.Classes))}
	hasInkAtZero := func(class buffer.Class) bool { return class.Color0.A > 0 }
	if s.ScalesTotals && slices.ContainsFunc(s.Classes, hasInkAtZero) {
		return s.flat(m.colorBetweenTwo, followsTotal)
	}
	for class := range m.tables {
		for value := range tabulated {
			m.tables[class][value] = m.term(class, float64(value))
		}
	}
	assembly := s.flat(m.color, s.follows(followsEach))
	if s.Whole {
		factors := make([]float64, tabulated*len(s.Classes)) // for every total of tabulated values
		for total := 1; total < len(factors); total++ {
			factors[total] = m.factor(float64(total))
		}
		assembly.shortcut = vectorMean(m.tables, factors)
	}
	return assembly
}

func (m *mean) color(values []float64) paint.Color {
	var terms paint.Color
	var total float64
	for class, value := range values {
		// Only a small whole value survives the trip through a uint8. Zero is looked
		// up like any other: which classes a bin has is too hard to predict for a branch.
		index := uint8(int64(value))
		if float64(index) == value {
			terms = terms.Plus(m.tables[class][index])
		} else {
			terms = terms.Plus(m.term(class, value))
		}
		total += value
	}
	if total == 0 {
		return paint.Color{}
	}
	return terms.Times(m.factor(total))
}

// term returns a class's colour times its value. The colour is at that value's intensity, unless the total sets it.
func (m *mean) term(class int, value float64) paint.Color {
	c := &m.Classes[class]
	if m.ScalesTotals {
		return c.Color1.Times(value)
	}
	t := m.Scale.T(value)
	if c.Color0.A == 0 { // The usual case needs no blend of two colours.
		return c.Color1.Times(t * value)
	}
	return c.At(t).Times(value)
}

func (m *mean) factor(total float64) float64 {
	if m.ScalesTotals {
		return m.Scale.T(total) / total
	}
	return 1 / total
}

// colorBetweenTwo is color for totals, if a class runs from one colour to another and so does not simply fade.
func (m *mean) colorBetweenTwo(values []float64) paint.Color {
	var mixed paint.Color
	total := sum(values)
	if total == 0 {
		return mixed
	}
	t := m.Scale.T(total)
	for class, value := range values {
		mixed = mixed.Plus(m.Classes[class].At(t).Times(value / total))
	}
	return mixed
}

// meanOfOwnScales is mean.color where each class has its own scale, and so weighs by its intensity.
func (s *Setting) meanOfOwnScales(values []float64) paint.Color {
	var terms paint.Color
	var weights float64
	for class, value := range values {
		if value > 0 {
			weight := s.Scale.Weight(class, value)
			terms = terms.Plus(s.shade(class, value).Times(weight))
			weights += weight
		}
	}
	if weights == 0 {
		return paint.Color{}
	}
	return terms.Times(1 / weights)
}
