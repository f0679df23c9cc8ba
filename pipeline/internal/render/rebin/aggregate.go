package rebin

import (
	"math"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// An Aggregation is how the pixels of a bin make its value.
type Aggregation string

// The aggregations of the grammar.
const (
	Sum     Aggregation = "sum"
	Mean    Aggregation = "mean"
	Max     Aggregation = "max"
	Min     Aggregation = "min"
	Density Aggregation = "density"
)

// Adds reports whether the aggregation starts from the sum of the pixels.
func (a Aggregation) Adds() bool { return a != Max && a != Min }

// Divides reports whether it then divides by an area, which leaves no count.
func (a Aggregation) Divides() bool { return a == Mean || a == Density }

// fold takes the class values of a pixel into those of its bin.
func (a Aggregation) fold(bin, pixel []float64) {
	bin = bin[:len(pixel)]
	switch a {
	case Max:
		for c, v := range pixel {
			bin[c] = max(bin[c], v)
		}
	case Min:
		for c, v := range pixel {
			if v > 0 && (bin[c] == 0 || v < bin[c]) {
				bin[c] = v
			}
		}
	default:
		for c, v := range pixel {
			bin[c] += v
		}
	}
}

// A Setting is what a local tiling needs to know of its layer and zoom.
type Setting struct {
	Grid        dtile.Grid
	Zoom        int
	Classes     int
	Kernel      *buffer.Kernel
	Aggregation Aggregation
}

func (s *Setting) worldSize() int { return dtile.TileSize << s.Zoom }

// pixelsPerCell is how many pixels share a magnified cell's count.
func (s *Setting) pixelsPerCell() float64 { return math.Ldexp(1, 2*s.Kernel.Magnify) }

// ground returns the true area of so many pixels that lie between two rows.
func (s *Setting) ground(pixels, top, bottom float64) float64 {
	size := float64(s.worldSize())
	return boundary.Ground(s.Grid, pixels/(bottom-top)/size, top/size, bottom/size)
}

func divide[T float32 | float64](vector []T, by T) {
	for c := range vector {
		vector[c] /= by
	}
}
