package boundary

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
)

// lay projects a feature's paths into the region.
func (g *region) lay(f feature, grid dtile.Grid) error {
	for i, path := range slices.Concat(f.rings, f.lines) {
		role, least := drawn, 2
		if i < len(f.rings) && len(path) > 0 {
			role, least = border, 4
			if path[0] != path[len(path)-1] {
				path = append(path, path[0])
			}
		}
		if len(path) < least {
			continue
		}
		if grid.Plane {
			g.addChains(project(path, 0, grid), role)
		} else if err := g.layOnGlobe(path, role, grid); err != nil {
			return err
		}
	}
	if b := g.bound; !(max(-b.Min[0], -b.Min[1], b.Max[0], b.Max[1]) < 1e9) {
		return errors.New("its coordinates lie too far outside the dataset's extent")
	}
	return nil
}

// layOnGlobe makes a path continuous across the antimeridian, closes a ring
// that circles a pole through that pole, and lays down a copy for each turn of
// the world that it reaches.
func (g *region) layOnGlobe(path orb.LineString, r role, grid dtile.Grid) error {
	for _, p := range path {
		if math.Abs(p[0]) > 361 || math.Abs(p[1]) > 90.5 {
			return fmt.Errorf("%.6g, %.6g is not a longitude and latitude; the file is projected, and a map needs the unprojected one (EPSG:4326)", p[0], p[1])
		}
	}
	path = unwrap(path)
	var closure orb.LineString
	if first, last := path[0], path[len(path)-1]; r == border && math.Abs(last[0]-first[0]) > 180 {
		pole := math.Copysign(90, path.Bound().Center()[1])
		closure = orb.LineString{last, {last[0], pole}, {first[0], pole}, first}
	}
	const reach = 180 + 8 // An outline just past the edge still inks the last pixels.
	b := path.Bound()
	if b.Max[0]-b.Min[0] > 3*360 {
		return errors.New("it winds round the world more than three times")
	}
	for turn := math.Ceil((-reach - b.Max[0]) / 360); b.Min[0]+360*turn <= reach; turn++ {
		projected := project(path, 360*turn, grid)
		// A cut along the antimeridian is no border, so it is not drawn.
		start := 0
		for i := range len(path) - 1 {
			if isCut(path[i], path[i+1]) && r == border {
				g.addChains(projected[start:i+1], r)
				g.addChains(projected[i:i+2], fills)
				start = i + 1
			}
		}
		g.addChains(projected[start:], r)
		g.addChains(project(closure, 360*turn, grid), fills)
	}
	return nil
}

// unwrap takes each edge the short way round, except one that spans the world
// in a file already cut at the antimeridian, where it adjoins a cut.
func unwrap(path orb.LineString) orb.LineString {
	unwrapped := slices.Clone(path)
	edges := len(path) - 1
	var shift float64
	for i := range edges {
		a, b := path[i], path[i+1]
		before, after := (i+edges-1)%edges, (i+1)%edges
		spansWorld := onAntimeridian(a) && onAntimeridian(b) &&
			(isCut(path[before], path[before+1]) || isCut(path[after], path[after+1]))
		if step := b[0] - a[0]; math.Abs(step) > 180 && !spansWorld {
			shift -= 360 * math.Round(step/360)
		}
		unwrapped[i+1][0] += shift
	}
	return unwrapped
}

func onAntimeridian(p orb.Point) bool { return math.Abs(math.Remainder(p[0]-180, 360)) < 1e-6 }

func isCut(a, b orb.Point) bool {
	return math.Abs(a[0]-b[0]) < 1e-6 && a[1] != b[1] && onAntimeridian(a)
}

func project(path orb.LineString, shift float64, grid dtile.Grid) orb.LineString {
	projected := make(orb.LineString, len(path))
	for i, p := range path {
		projected[i][0], projected[i][1] = grid.Project(p[0]+shift, p[1])
	}
	return projected
}

func (g *region) addChains(path orb.LineString, r role) {
	for start := 0; start < len(path)-1; start += chainEdges {
		points := path[start:min(start+chainEdges+1, len(path))]
		bound := points.Bound()
		if len(g.chains) == 0 {
			g.bound = bound
		}
		g.chains, g.bound = append(g.chains, chain{points, bound, r}), g.bound.Union(bound)
	}
}
