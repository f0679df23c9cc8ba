package matrix

import (
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/text/words"
)

const (
	// cellsAcross is the number of grid cells along each dimension. A cell is about as wide as a dot.
	cellsAcross = 128
	// The bulk of a dimension is its rows less this share at each end.
	tailShare = 0.02
	// A bulk is cramped if it spans less than this share of its dimension.
	crampedShare = 1.0 / 16
	// surveyedRows is about how many rows the bulk is found from.
	surveyedRows = 1 << 14
)

// A ruler cuts a dimension into cells. If a few far values leave the bulk cramped, half of the cells go to the bulk alone,
// since it would otherwise give only a dot or two.
type ruler struct {
	Dimension
	// whole and bulk are in positions on the axis. bulk has no length unless it is cramped.
	whole, bulk stretch
}

type stretch struct{ origin, length float64 }

func (s stretch) share(position float64) float64 { return max(0, min((position-s.origin)/s.length, 1)) }

func (r *ruler) cell(coordinate float64) uint8 {
	if r.whole.length == 0 {
		return 0
	}
	position := r.Axis.Position(coordinate)
	share := r.whole.share(position)
	if r.bulk.length > 0 {
		share = (share + r.bulk.share(position)) / 2
	}
	return uint8(min(share*cellsAcross, cellsAcross-1))
}

// Rows visits every row of a table. An id must be a hash,
// and a value is that of the attribute that the classes were made from.
type Rows func(visit func(id uint64, coordinates []float64, value int))

// newRulers returns a ruler for each dimension of so many rows.
func newRulers(dimensions []Dimension, rows Rows, count int) []ruler {
	surveyed := make([][]float64, len(dimensions))
	stride := uint64(count/surveyedRows + 1)
	rows(func(id uint64, coordinates []float64, _ int) {
		for i := 0; i < len(coordinates) && id%stride == 0; i++ {
			surveyed[i] = append(surveyed[i], coordinates[i])
		}
	})

	rulers := make([]ruler, len(dimensions))
	for i, d := range dimensions {
		rulers[i] = ruler{Dimension: d, whole: stretch{origin: d.Axis.Position(d.Low), length: d.Axis.Length(d.Low, d.High)}}
		values := surveyed[i]
		if len(values) == 0 {
			continue
		}
		slices.Sort(values)
		tail := int(tailShare * float64(len(values)))
		low, high := values[tail], values[len(values)-1-tail]
		if length := d.Axis.Length(low, high); length < crampedShare*rulers[i].whole.length {
			rulers[i].bulk = stretch{origin: d.Axis.Position(low), length: length}
		}
	}
	return rulers
}

// Hints names each column whose bulk is cramped, and so takes up little of its panels.
func (s *Sampler) Hints() []string {
	var hints []string
	for _, r := range s.rulers {
		if r.bulk.length > 0 {
			hints = append(hints, fmt.Sprintf("nearly all rows lie within %.2g%% of the range of %s, from %s to %s; "+
				"to see them in a picture, give it --log if it is skewed, or leave out the far rows",
				100*r.bulk.length/r.whole.length, words.Printable(r.Name), r.Axis.Text(r.Low), r.Axis.Text(r.High)))
		}
	}
	return hints
}
