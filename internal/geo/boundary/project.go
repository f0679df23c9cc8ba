package boundary

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// The fewest points of a closed ring and of a line. Shorter paths are left out.
	minRingPoints = 4
	minLinePoints = 2
	// maxWorldsAway is how far from the world a region may reach, in widths of the world.
	maxWorldsAway = 1e9
)

// Angles in degrees.
const (
	fullTurn = 360
	halfTurn = 180
	// Real files stray a little past the proper ranges. Anything beyond these is not in degrees at all.
	maxLongitude = 361
	maxLatitude  = 90.5
	// maxCopyLongitude is how far east and west copies of a path are needed. It is past the edge of the world, since an
	// outline there still inks the last pixels.
	maxCopyLongitude = halfTurn + 8
	// sameLongitude is the difference within which two longitudes count as one.
	sameLongitude = 1e-6
)

// setFeature fills an empty region from a feature.
func (r *region) setFeature(f feature.Feature, grid dtile.Grid) error {
	r.id = f.ID
	r.properties = f.Properties
	for _, ring := range f.Rings {
		ring = space.Closed(ring)
		if len(ring) < minRingPoints {
			continue
		}
		if err := r.addProjected(ring, border, grid); err != nil {
			return err
		}
	}
	for _, line := range f.Lines {
		if len(line) < minLinePoints {
			continue
		}
		if err := r.addProjected(line, drawn, grid); err != nil {
			return err
		}
	}
	reach := max(-r.bound.Min[0], -r.bound.Min[1], r.bound.Max[0], r.bound.Max[1])
	if reach >= maxWorldsAway || math.IsNaN(reach) {
		return errors.New("its coordinates lie too far outside the dataset's extent")
	}
	return nil
}

// addProjected adds a path in data coordinates.
func (r *region) addProjected(path orb.LineString, role role, grid dtile.Grid) error {
	if grid.Plane {
		r.addPath(project(path, 0, grid), role)
		return nil
	}
	return r.addOnGlobe(path, role, grid)
}

// addOnGlobe adds a path in degrees. It makes the path continuous across the antimeridian, so that it may run off the
// world's edge, and then adds a copy for each turn of the world that brings some of it into view.
func (r *region) addOnGlobe(degrees orb.LineString, role role, grid dtile.Grid) error {
	if err := checkDegrees(degrees); err != nil {
		return err
	}
	degrees = unwrap(degrees)
	bound := degrees.Bound()
	west, east := bound.Min[0], bound.Max[0]
	if east-west > 3*fullTurn {
		return errors.New("it winds round the world more than three times")
	}

	firstTurn := math.Ceil((-maxCopyLongitude - east) / fullTurn)
	for turn := firstTurn; west+fullTurn*turn <= maxCopyLongitude; turn++ {
		shift := fullTurn * turn
		if role == border {
			r.addRingCopy(degrees, shift, grid)
		} else {
			r.addPath(project(degrees, shift, grid), role)
		}
	}
	return nil
}

func checkDegrees(path orb.LineString) error {
	const projected = "%.6g, %.6g is not a longitude and latitude; " +
		"the file is projected and does not say how, so a map needs the unprojected one (EPSG:4326)"
	for _, p := range path {
		if math.Abs(p[0]) > maxLongitude || math.Abs(p[1]) > maxLatitude {
			return fmt.Errorf(projected, p[0], p[1])
		}
	}
	return nil
}

// addRingCopy adds an unwrapped ring, moved shift degrees east. Its cuts along the antimeridian, and the edges that
// close it through a pole, are no real border: they enclose, and are not drawn.
func (r *region) addRingCopy(degrees orb.LineString, shift float64, grid dtile.Grid) {
	projected := project(degrees, shift, grid)
	start := 0
	for i := range len(degrees) - 1 {
		if isCut(degrees[i], degrees[i+1]) {
			r.addPath(projected[start:i+1], border)
			r.addPath(projected[i:i+2], encloses)
			start = i + 1
		}
	}
	r.addPath(projected[start:], border)
	r.addPath(project(closeThroughPole(degrees), shift, grid), encloses)
}

// closeThroughPole returns the edges that close an unwrapped ring, or nil if it is closed. A ring that circles a pole,
// as Antarctica's does, ends a full turn from where it began. It is closed by way of the nearer pole.
func closeThroughPole(degrees orb.LineString) orb.LineString {
	first, last := degrees[0], degrees[len(degrees)-1]
	if math.Abs(last[0]-first[0]) <= halfTurn {
		return nil
	}
	pole := math.Copysign(90, degrees.Bound().Center()[1])
	return orb.LineString{last, {last[0], pole}, {first[0], pole}, first}
}

// unwrap returns a copy of a path in which every edge goes the short way round the globe, so that longitudes may run
// past ±180.
func unwrap(degrees orb.LineString) orb.LineString {
	unwrapped := slices.Clone(degrees)
	var shift float64
	for i := range len(degrees) - 1 {
		step := degrees[i+1][0] - degrees[i][0]
		if math.Abs(step) > halfTurn && !spansWorld(degrees, i) {
			shift -= fullTurn * math.Round(step/fullTurn)
		}
		unwrapped[i+1][0] += shift
	}
	return unwrapped
}

// spansWorld reports whether edge i of a path is meant to go the long way round. In a file that is already cut at the
// antimeridian, such an edge runs from one side of the world to the other, and adjoins a cut.
func spansWorld(degrees orb.LineString, i int) bool {
	if !onAntimeridian(degrees[i]) || !onAntimeridian(degrees[i+1]) {
		return false
	}
	edges := len(degrees) - 1
	before := (i + edges - 1) % edges
	after := (i + 1) % edges
	return isCut(degrees[before], degrees[before+1]) || isCut(degrees[after], degrees[after+1])
}

// isCut reports whether the edge between two points in degrees runs along the antimeridian.
func isCut(a, b orb.Point) bool {
	return math.Abs(a[0]-b[0]) < sameLongitude && a[1] != b[1] && onAntimeridian(a)
}

func onAntimeridian(degrees orb.Point) bool {
	return math.Abs(math.Remainder(degrees[0]-halfTurn, fullTurn)) < sameLongitude
}

// project returns in the unit world a path in data coordinates, once shift is added to each x.
func project(path orb.LineString, shift float64, grid dtile.Grid) space.WorldPath {
	projected := make(space.WorldPath, len(path))
	for i, p := range path {
		u, v := grid.Project(p[0]+shift, p[1])
		projected[i] = space.WorldPoint{u, v}
	}
	return projected
}
