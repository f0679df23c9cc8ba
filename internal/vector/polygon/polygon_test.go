package polygon

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/vector"
)

func build(box image.Rectangle, rings ...orb.Ring) []vector.Path {
	b := Builder{Box: box}
	for _, ring := range rings {
		b.Add(ring)
	}
	return b.Rings()
}

func exact(path vector.Path) (ring orb.Ring) {
	for _, p := range path {
		ring = append(ring, orb.Point{float64(p.X), float64(p.Y)})
	}
	return append(ring, ring[0])
}

// polygonsOf groups rings as a reader of a tile does, by their winding. With y down, clockwise is orb's CCW.
func polygonsOf(t *testing.T, rings []vector.Path) (polygons orb.MultiPolygon) {
	for _, path := range rings {
		ring := exact(path)
		switch {
		case ring.Orientation() == orb.CCW:
			polygons = append(polygons, orb.Polygon{ring})
		case ring.Orientation() == 0 || polygons == nil:
			t.Fatalf("a ring has no area, or is a hole in nothing: %v", rings)
		default:
			polygons[len(polygons)-1] = append(polygons[len(polygons)-1], ring)
		}
	}
	return polygons
}

// assertNothingCrosses compares every two edges. Those of one ring may meet only as neighbours, and others only at their ends.
func assertNothingCrosses(t *testing.T, rings []vector.Path) {
	type side struct {
		ring, index int
		a, b        image.Point
	}
	var sides []side
	for r, ring := range rings {
		for i, p := range ring {
			sides = append(sides, side{r, i, p, ring[(i+1)%len(ring)]})
		}
	}
	turn := func(a, b, p image.Point) int { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }
	holds := func(s side, p image.Point) bool {
		return turn(s.a, s.b, p) == 0 && (p.X-s.a.X)*(p.X-s.b.X)+(p.Y-s.a.Y)*(p.Y-s.b.Y) <= 0
	}
	for i, s := range sides {
		for _, o := range sides[:i] {
			var shared []image.Point
			for _, p := range []image.Point{s.a, s.b, o.a, o.b} {
				if holds(s, p) && holds(o, p) && !slices.Contains(shared, p) {
					shared = append(shared, p)
				}
			}
			crosses := turn(s.a, s.b, o.a)*turn(s.a, s.b, o.b) < 0 && turn(o.a, o.b, s.a)*turn(o.a, o.b, s.b) < 0
			apart := s.index - o.index
			mayTouch := s.ring != o.ring || apart == 1 || apart == len(rings[s.ring])-1
			endsMeet := s.a == o.a || s.a == o.b || s.b == o.a || s.b == o.b
			if crosses || len(shared) > 1 || len(shared) == 1 && (!mayTouch || !endsMeet) {
				t.Fatalf("%v meets %v in %v", s, o, rings)
			}
		}
	}
}

func TestAnyRingsBecomeValidPolygonsThatCoverTheSamePlaces(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	tested := 0
	for range 1500 {
		size := []float64{4, 12, 60, 400}[r.IntN(4)] // In a small box nearly everything touches.
		box := image.Rect(0, 0, int(size), int(size)).Sub(image.Pt(r.IntN(40), r.IntN(40)))
		place := func(reach float64) orb.Point {
			along := func(from int) float64 { return float64(from) + size*(0.5+reach*(r.Float64()-0.5)) }
			return orb.Point{along(box.Min.X), along(box.Min.Y)}
		}
		scribbles := make([]orb.Ring, 1+r.IntN(4))
		for i := range scribbles {
			reach := []float64{0.3, 1, 2}[r.IntN(3)]
			for range 3 + r.IntN(6) {
				scribbles[i] = append(scribbles[i], place(reach))
			}
			scribbles[i] = append(scribbles[i], scribbles[i][0])
		}

		rings := build(box, scribbles...)
		assertNothingCrosses(t, rings)
		polygons := polygonsOf(t, rings)
		for range 30 {
			p := place(1)
			want, distance := 0, math.Inf(1)
			for _, ring := range scribbles {
				distance = min(distance, planar.DistanceFrom(ring, p))
				if planar.RingContains(ring, p) {
					want = 1 - want
				}
			}
			if distance < 1.5 { // Rounding moves an edge twice, each time by up to half a diagonal.
				continue
			}
			tested++
			holding := slices.DeleteFunc(slices.Clone(polygons), func(g orb.Polygon) bool { return !planar.PolygonContains(g, p) })
			if len(holding) != want {
				t.Fatalf("%v is in %d of %v, which came from %v", p, len(holding), polygons, scribbles)
			}
		}
	}
	if tested < 10000 {
		t.Errorf("only %d places were tested", tested)
	}
}

func TestShapesAreCutAndParted(t *testing.T) {
	square := func(west, north, width float64) orb.Ring {
		return orb.Bound{Min: orb.Point{west, north}, Max: orb.Point{west + width, north + width}}.ToRing()
	}
	for name, c := range map[string]struct {
		rings []orb.Ring
		want  []int64 // the doubled area of each ring
	}{
		"around the box":          {[]orb.Ring{square(-1e11, -1e11, 3e11)}, []int64{20000}},
		"beside it":               {[]orb.Ring{square(120, -50, 500)}, nil},
		"too small":               {[]orb.Ring{square(5, 5, 0.2)}, nil},
		"an island in a lake":     {[]orb.Ring{square(2, 2, 2), square(0, 0, 9), square(1, 1, 5)}, []int64{162, -50, 8}},
		"halves with one border":  {[]orb.Ring{square(0, 0, 5), square(5, 0, 5)}, []int64{100}},
		"a hole that parts it":    {[]orb.Ring{square(0, 0, 10), {{5, 0}, {7, 5}, {5, 10}, {4, 5}, {5, 0}}}, []int64{90, 80}},
		"a hole that touches it":  {[]orb.Ring{square(0, 0, 10), {{5, 0}, {7, 5}, {4, 5}, {5, 0}}}, []int64{200, -15}},
		"a hole that the box cut": {[]orb.Ring{square(-20, 10, 50), square(-5, 20, 10)}, []int64{2900}},
	} {
		var got []int64
		for _, ring := range build(image.Rect(0, 0, 100, 100), c.rings...) {
			got = append(got, doubledArea(ring))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the doubled areas are %v, not %v", name, got, c.want)
		}
	}
}
