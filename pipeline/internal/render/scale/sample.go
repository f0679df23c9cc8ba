package scale

import (
	"context"
	"iter"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A Sample is the data vectors of some of a zoom's bins, for a scale that is over more than one number of each. The
// first value of every vector is above zero.
type Sample struct {
	// Partial is true if some of the zoom's bins were not seen.
	Partial bool
	// Quick is true if they were passed over to save time.
	Quick bool

	width  int // of a vector
	groups []group
}

// SampleOf returns a sample of all of some vectors that are not empty.
func SampleOf(vectors []float64, width int) *Sample {
	return &Sample{width: width, groups: []group{{values: occupied(slices.Clone(vectors), width), weight: 1}}}
}

// Sample aggregates the buffers of a source, in place of the classes. It has the budget of a Shape.
func (e *Estimator) Sample(ctx context.Context, source buffer.Source) (*Sample, error) {
	e.source = source
	e.budget = budgetFor(Shape, e.Quick)
	e.Piles = nil // One place cannot move a quantile of the bins.
	_, patches, err := e.choosePatches(ctx, Shape)
	if err != nil {
		return nil, err
	}
	groups, complete, err := e.takePatches(ctx, patches, source.Buffers())
	return &Sample{
		Partial: !complete || !e.canReadWhole(),
		Quick:   e.Quick && !e.canReadWhole(),
		width:   source.Buffers(),
		groups:  groups,
	}, err
}

// occupied returns a copy of the vectors whose first value is not zero. It overwrites its argument.
func occupied(vectors []float64, width int) []float64 {
	n := 0
	for start := 0; start < len(vectors); start += width {
		// Each vector is moved whether it is wanted or not, since a branch would be hard to predict.
		isOccupied := vectors[start] != 0
		for i := range width {
			vectors[n+i] = vectors[start+i]
		}
		if isOccupied {
			n += width
		}
	}
	return append([]float64(nil), vectors[:n]...)
}

// Len returns the number of vectors.
func (s *Sample) Len() int {
	values := 0
	for _, g := range s.groups {
		values += len(g.values)
	}
	return values / s.width
}

// All yields each vector, and how many bins it stands for.
func (s *Sample) All() iter.Seq2[[]float64, float64] {
	return func(yield func([]float64, float64) bool) {
		for _, g := range s.groups {
			for vector := range slices.Chunk(g.values, s.width) {
				if !yield(vector, g.weight) {
					return
				}
			}
		}
	}
}

// Multiply multiplies every value by a factor.
func (s *Sample) Multiply(factor float64) { (&Distribution{groups: s.groups}).Multiply(factor) }
