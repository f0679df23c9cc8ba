package point

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/noise"
)

// mostScattered is the most dots that a count becomes; beyond it they weigh more.
const mostScattered = 1 << 22

// An Area is the inside of some polygons, outside their holes.
type Area struct {
	Polygons []orb.Polygon
	// InDegrees is true if they are on the globe, and false if their coordinates are flat.
	InDegrees bool
}

// Scatter shares a count among dots spread evenly over the area, one for each
// dotWeight of it. The dots depend only on these, the shape and the seed.
//
// The inside is cut into trapezoids, and their areas are laid end to end on a
// line. That line is cut into one equal stretch for each dot, and the dot falls
// at random within its stretch, so dots neither clump nor form a lattice.
func (a Area) Scatter(count, dotWeight float64, seed uint64, add AddDot) error {
	polygons := a.Polygons
	degrees := a.InDegrees
	edges := edgesOf(polygons, degrees)
	var area float64
	for t := range trapezoids(edges, degrees) {
		area += t.area
	}
	if area == 0 || math.IsInf(area, 0) || math.IsNaN(area) {
		return add(polygons[0][0][0], count)
	}

	dots := shareOut(count, dotWeight)
	random := rand.New(rand.NewPCG(seedOf(polygons, seed), 0))
	placeOnLine := func(dot float64) float64 { return (dot + random.Float64()) / dots.number * area }

	dot := 0.0
	place := placeOnLine(dot)
	passed := 0.0 // the area of the trapezoids so far
	var current trapezoid
	for current = range trapezoids(edges, degrees) {
		passed += current.area
		for dot < dots.number && place < passed {
			below := 1 - (passed-place)/current.area
			if err := add(current.at(below, random.Float64()), dots.weight(dot)); err != nil {
				return err
			}
			dot++
			place = placeOnLine(dot)
		}
	}
	if dot < dots.number { // Rounding put the last dot just past the end.
		return add(current.at(0.5, 0.5), dots.weight(dot))
	}
	return nil
}

// AddDot takes one scattered dot.
type AddDot func(at orb.Point, weight float64) error

// seedOf gives each shape dots of its own.
func seedOf(polygons []orb.Polygon, seed uint64) uint64 {
	bound := orb.MultiPolygon(polygons).Bound()
	for _, v := range [...]float64{bound.Min[0], bound.Min[1], bound.Max[0], bound.Max[1]} {
		seed = noise.Mix(seed + math.Float64bits(v+0)) // Adding zero turns -0 into 0.
	}
	return seed
}

// dotWeights shares a count among dots: its whole part among the first, as
// evenly as whole numbers allow, and any fraction to one more.
type dotWeights struct {
	number    float64 // of all the dots
	wholeDots float64
	whole     float64
	fraction  float64
}

func shareOut(count, dotWeight float64) dotWeights {
	d := dotWeights{whole: math.Floor(count)}
	d.wholeDots = min(math.Ceil(d.whole/dotWeight), mostScattered)
	d.number = d.wholeDots
	if fraction := count - d.whole; fraction >= MinWeight {
		d.fraction = fraction
		d.number++
	}
	return d
}

func (d dotWeights) weight(dot float64) float64 {
	if dot >= d.wholeDots {
		return d.fraction
	}
	each := math.Floor(d.whole / d.wholeDots)
	if dot < math.Mod(d.whole, d.wholeDots) {
		return each + 1
	}
	return each
}
