// Package focus finds where a view of a dataset should open: round the mass of its points, without far strays.
//
// It reads a few small pictures of the pyramid, each closer than the last, so its cost does not grow with the data.
// Positions are finest pixels. On a map they may lie east of the world, in its next copy.
package focus

import (
	"cmp"
	"image"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// strayShare is the most of the weight that strays can have. The core of the points lacks as much on each side.
	strayShare = 0.03
	// A stray is further from the core than so many times the core's longer side.
	// Outliers are much of what a scatterplot is for, so a plane keeps more of them.
	mapReach   = 1
	planeReach = 10
	// If too many points are that far out, they belong to the data, and the reach grows by this factor.
	reachGrowth = 8
	// Strays are left out only if that makes the view this many times closer.
	leastGain = 2
)

// A Focus is the part of a dataset that a view opens on.
type Focus struct {
	// Pixels holds every cell but the strays. It runs past the world's east edge if it crosses the antimeridian.
	Pixels image.Rectangle
	// Center is an occupied pixel near the median of the points, within the world.
	Center image.Point

	grid dtile.Grid
}

// Find returns the focus of a dataset.
func Find(data *dtile.File) (Focus, error) {
	s, err := newSurveyor(data)
	if err != nil {
		return Focus{}, err
	}
	meta := data.Meta()
	pixels, err := s.withoutStrays(meta.Bounds)
	if err != nil {
		return Focus{}, err
	}
	if leastGain*longerSide(pixels) > longerSide(meta.Bounds) {
		pixels = meta.Bounds
	}
	if !meta.Grid.Plane && 2*meta.Bounds.Dx() > s.worldSize() {
		wrapped, err := s.acrossAntimeridian()
		if err != nil {
			return Focus{}, err
		}
		pixels = cmp.Or(wrapped, pixels)
	}
	center, _, err := s.center(pixels)
	return Focus{Pixels: pixels, Center: center, grid: meta.Grid}, err
}

// CenterIn returns an occupied pixel near the median of the points in a rectangle, if there are any.
func CenterIn(data *dtile.File, pixels image.Rectangle) (center image.Point, found bool, err error) {
	s, err := newSurveyor(data)
	if err != nil {
		return image.Point{}, false, err
	}
	return s.center(pixels)
}

// Bound returns the focus in the unit world.
func (f Focus) Bound() space.WorldBound {
	return space.ToWorld(space.BoundOf[space.Pixel](f.Pixels), float64(dtile.WorldSize(f.grid.MaxZoom)))
}

// Box returns the focus in data coordinates. West is above East if it crosses the antimeridian.
func (f Focus) Box() dtile.Box {
	box := f.grid.Box(f.grid.MaxZoom, f.Pixels)
	if f.Bound().Max.X() > 1 {
		box.East -= 360
	}
	return box
}

// Holds reports whether a pixel of the world is in the focus.
func (f Focus) Holds(pixel image.Point) bool {
	nextCopy := pixel.Add(image.Pt(dtile.WorldSize(f.grid.MaxZoom), 0))
	return pixel.In(f.Pixels) || nextCopy.In(f.Pixels)
}

// withoutStrays returns the part of a window that is left when strays are cut off, again and
// again: from far away a city is one pixel, and the strays round it show only from closer.
func (s *surveyor) withoutStrays(window image.Rectangle) (image.Rectangle, error) {
	spare := strayShare * float64(s.total) // the weight that may still be cut off
	for {
		places, err := s.survey(window)
		if err != nil {
			return image.Rectangle{}, err
		}
		core := places.between(strayShare, 1-strayShare)
		reach := mapReach * longerSide(core)
		if s.grid.Plane {
			reach = planeReach * longerSide(core)
		}
		mass, cut := places.fenced(core.Inset(-reach))
		for cut > spare {
			reach *= reachGrowth
			mass, cut = places.fenced(core.Inset(-reach))
		}
		if window.In(mass) {
			return window, nil
		}
		window = window.Intersect(mass)
		spare -= cut
	}
}

// acrossAntimeridian returns the mass of the points if it crosses the antimeridian
// and spans at most half the world. Otherwise it returns the zero rectangle.
func (s *surveyor) acrossAntimeridian() (image.Rectangle, error) {
	world := s.worldSize()
	window := s.data.Meta().Bounds
	places, err := s.survey(window)
	if err != nil {
		return image.Rectangle{}, err
	}
	gapStart, gapEnd := places.widestGap()
	if gapStart == gapEnd {
		return image.Rectangle{}, nil
	}
	window.Min.X = gapEnd
	window.Max.X = gapStart + world
	mass, err := s.withoutStrays(window)
	if err != nil || mass.Min.X >= world || mass.Max.X <= world || 2*mass.Dx() > world {
		return image.Rectangle{}, err
	}
	return mass, nil
}

// center goes to the place nearest the median of a window, and then down into the heaviest part of that.
func (s *surveyor) center(window image.Rectangle) (center image.Point, found bool, err error) {
	places, err := s.survey(window)
	if err != nil || len(places) == 0 {
		return image.Point{}, false, err
	}
	square := places.nearest(places.between(0.5, 0.5).Min).square
	for square.Dx() > 1 {
		if places, err = s.survey(square); err != nil {
			return image.Point{}, false, err
		}
		square = places.heaviest().square
	}
	return image.Pt(square.Min.X%s.worldSize(), square.Min.Y), true, nil
}

func longerSide(r image.Rectangle) int { return max(r.Dx(), r.Dy()) }
