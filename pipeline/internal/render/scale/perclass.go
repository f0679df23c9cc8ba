package scale

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/internal/styles/grammar"
)

// PerClass returns a scale that has one of its own for each class, of which there must be at least one.
// In all else it is the one that reaches highest.
func PerClass(classes []*Scale) *Scale {
	s := *slices.MaxFunc(classes, func(a, b *Scale) int { return cmp.Compare(a.Hi, b.Hi) })
	s.classes = classes
	return &s
}

// OfEachClass returns the PerClass scale over data vectors that are all known.
func OfEachClass(r *grammar.Rescale, vectors []float64, classes int, units Units) *Scale {
	scales := make([]*Scale, classes)
	for class := range scales {
		var own []float64
		for vector := range slices.Chunk(vectors, classes) {
			own = append(own, vector[class])
		}
		var values Distribution
		values.Add(own, 1)
		scales[class] = New(r, &values, units)
	}
	return PerClass(scales)
}

// IsPerClass reports whether each class has a scale of its own.
func (s *Scale) IsPerClass() bool { return s.classes != nil }

// Of returns the scale of a class, which is s unless each has its own.
func (s *Scale) Of(class int) *Scale {
	if s.classes == nil {
		return s
	}
	return s.classes[class]
}

// Weight returns what a value counts for against those of other classes. On one scale that is the value itself.
// On scales of their own it is its intensity, and its share of its scale's top breaks a tie.
func (s *Scale) Weight(class int, value float64) float64 {
	if s.classes == nil || value == 0 {
		return value
	}
	const tieBreak = 1e-6
	own := s.classes[class]
	return own.T(value) + tieBreak*value/cmp.Or(own.Hi, 1)
}
