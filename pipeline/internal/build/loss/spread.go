package loss

import (
	"math"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// Units are the lengths along x and along y that count as a distance of 1.
type Units [2]float64

// Of returns a width and a height in the units.
func (u Units) Of(size [2]float64) [2]float64 { return [2]float64{size[0] / u[0], size[1] / u[1]} }

// A Spread finds the standard deviations of the points that several goroutines see. The zero value is ready to use.
type Spread struct {
	parts []*moments
}

// NewSink returns what takes the points of one goroutine.
func (s *Spread) NewSink() point.Sink {
	part := new(moments)
	s.parts = append(s.parts, part)
	return part
}

// Deviations returns the weighted standard deviations of x and of y. They are
// rounded, so that they do not depend on which goroutine saw which points.
func (s *Spread) Deviations() [2]float64 {
	const digits = 6
	var all moments
	for _, part := range s.parts {
		all.join(*part)
	}
	var deviations [2]float64
	for axis, squares := range all.squares {
		deviations[axis] = numfmt.Round(math.Sqrt(squares/all.weight), digits)
	}
	return deviations
}

// moments sum up some points. They are kept about the mean, which stays precise far from the origin.
type moments struct {
	weight  float64
	mean    [2]float64
	squares [2]float64 // of the distances from the mean, weighted and added up
}

func (m *moments) Add(batch point.Batch) error {
	for _, p := range batch.Points {
		m.join(moments{weight: p.Weight, mean: [2]float64{p.X, p.Y}})
	}
	return nil
}

func (m *moments) join(other moments) {
	if other.weight == 0 {
		return
	}
	share := other.weight / (m.weight + other.weight)
	for axis := range m.mean {
		apart := other.mean[axis] - m.mean[axis]
		m.squares[axis] += other.squares[axis] + m.weight*share*apart*apart
		m.mean[axis] += share * apart
	}
	m.weight += other.weight
}
