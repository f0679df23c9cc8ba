package crs

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

// scatters are systems of several kinds, each with coordinates that cover its area.
var scatters = []struct {
	name, code string
	within     orb.Bound
}{
	{"British National Grid", "27700", orb.Bound{Max: orb.Point{7e5, 12e5}}},
	{"New York in feet", "2263", orb.Bound{Min: orb.Point{9e5, 1e5}, Max: orb.Point{11e5, 3e5}}},
	{"Swiss", "2056", orb.Bound{Min: orb.Point{25e5, 11e5}, Max: orb.Point{28e5, 13e5}}},
	{"Europe", "3035", orb.Bound{Min: orb.Point{2e6, 1e6}, Max: orb.Point{7e6, 55e5}}},
	{"NAD27 by regions", "4267", orb.Bound{Min: orb.Point{-125, 25}, Max: orb.Point{-67, 49}}},
	{"Antarctica", "3031", orb.Bound{Min: orb.Point{-3e6, -3e6}, Max: orb.Point{3e6, 3e6}}},
	{"Mollweide", "54009", orb.Bound{Min: orb.Point{-13e6, -6e6}, Max: orb.Point{13e6, 6e6}}},
	{"Robinson", "54030", orb.Bound{Min: orb.Point{-13e6, -6e6}, Max: orb.Point{13e6, 6e6}}},
}

func scatter(within orb.Bound, count int) []orb.Point {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]orb.Point, count)
	for i := range points {
		for axis := range points[i] {
			points[i][axis] = within.Min[axis] + random.Float64()*(within.Max[axis]-within.Min[axis])
		}
	}
	return points
}

func TestPatchesAgreeWithTheFormulasToAMillimetre(t *testing.T) {
	for _, test := range scatters {
		system := mustParse(t, test.code)
		worst := 0.0
		for _, point := range scatter(test.within.Pad(test.within.Right()-test.within.Left()), 10_000) {
			east, north := system.placement.toPlane(point.X(), point.Y())
			var fitted, exact orb.Point
			fitted[0], fitted[1] = system.main.at(east, north)
			exact[0], exact[1] = system.main.exact(east, north)
			if !math.IsNaN(fitted[0]) || !math.IsNaN(exact[0]) {
				worst = max(worst, metresApart(fitted, exact))
			}
		}
		if !(worst < 0.001) {
			t.Errorf("%s: a point is %v m off", test.name, worst)
		}
	}
}

func TestResultsDoNotDependOnOrderOrOnOtherGoroutines(t *testing.T) {
	points := scatter(scatters[0].within, 1000)
	alone := mustParse(t, scatters[0].code)
	shared := mustParse(t, scatters[0].code)
	for _, stride := range []int{1, 7, 999} {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			for i := range points {
				if point := points[i*stride%len(points)]; convert(shared, point) != convert(alone, point) {
					t.Fatalf("%v has two results", point)
				}
			}
		})
	}
}

func BenchmarkToDegrees(b *testing.B) {
	const count = 1 << 16
	for _, test := range scatters {
		b.Run(test.name, func(b *testing.B) {
			system := mustParse(b, test.code)
			points := scatter(test.within, count)
			for i := 0; b.Loop(); i++ {
				system.ToDegrees(points[i%count].X(), points[i%count].Y())
			}
		})
	}
}

func BenchmarkExact(b *testing.B) {
	system := mustParse(b, "27700")
	for b.Loop() {
		system.main.exact(121389, 275144)
	}
}
