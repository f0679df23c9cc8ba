package line

import (
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A sheet is a sink that adds up the millionths in each pixel.
type sheet struct {
	mu     sync.Mutex
	pixels map[image.Point]int64
}

func (s *sheet) Add(batch point.Batch) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range batch.Points {
		s.pixels[image.Pt(int(p.X), int(p.Y))] += int64(math.Round(p.Weight * million))
	}
	return nil
}

func (s *sheet) total() float64 {
	var total int64
	for _, amount := range s.pixels {
		total += amount
	}
	return float64(total) / million
}

func ignore(int64, int64) {}

func storeOf(t testing.TB, budget int, units point.Units, segments []Segment) *Store {
	store := NewStore(budget, t.TempDir())
	t.Cleanup(store.Close)
	for batch := range slices.Chunk(segments, 100) {
		if err := store.Add(Batch{Units: units, Segments: batch}); err != nil {
			t.Fatal(err)
		}
	}
	return store
}

func traced(t *testing.T, canvas Canvas, store *Store) *sheet {
	s := &sheet{pixels: map[image.Point]int64{}}
	if err := store.Trace(t.Context(), canvas, []point.Sink{s, s}, ignore); err != nil {
		t.Fatal(err)
	}
	return s
}

func traceOne(t *testing.T, canvas Canvas, units point.Units, from, to orb.Point) *sheet {
	return traced(t, canvas, storeOf(t, 1<<20, units, []Segment{{From: from, To: to, Weight: 1}}))
}

func mapAt(zoom int) Canvas { return Canvas{Grid: dtile.Grid{MaxZoom: zoom}, Window: WholeWorld} }

// plane has pixels of one unit.
var plane = Canvas{Grid: dtile.Grid{Plane: true, Extent: dtile.Box{East: 256, North: 256}}, Window: WholeWorld}

func TestLengthsAreTheGeodesics(t *testing.T) {
	cases := []struct {
		name     string
		from, to orb.Point
		want     float64 // from PROJ's geod
	}{
		{"a degree of a meridian", orb.Point{10, 0}, orb.Point{10, 1}, 110.574389},
		{"the Atlantic", orb.Point{-74, 40.7}, orb.Point{0, 51.5}, 5594.408320},
		{"over the antimeridian", orb.Point{179, 70}, orb.Point{-179, 70}, 76.369659},
		{"westward over it", orb.Point{-170, -60}, orb.Point{120, -55}, 4033.436198},
		{"a few steps in Svalbard", orb.Point{15.6, 78.2}, orb.Point{15.6005, 78.2001}, 0.015970},
		{"Sydney to London", orb.Point{151.2, -33.9}, orb.Point{-0.1, 51.5}, 16990.083880},
		{"nearly opposite", orb.Point{0, 0}, orb.Point{179, 0.5}, 19902.751033},
		{"opposite", orb.Point{0, 0}, orb.Point{180, 0}, 20003.931459},
	}
	for _, c := range cases {
		tolerance := 1e-4
		if c.want > 19000 {
			tolerance = 2e-3
		}
		for _, zoom := range []int{0, 7} {
			got := traceOne(t, mapAt(zoom), point.Degrees, c.from, c.to).total()
			if math.Abs(got/c.want-1) > tolerance {
				t.Errorf("%s, at zoom %d: %v km; want %v", c.name, zoom, got, c.want)
			}
		}
	}
}

// checkPixels compares each pixel with the share of many even samples of a way that fall in it.
func checkPixels(t *testing.T, got *sheet, grid dtile.Grid, at func(share float64) orb.Point, tolerance float64) {
	t.Helper()
	const samples = 100_000
	want := map[image.Point]float64{}
	for i := range samples {
		p := at((float64(i) + 0.5) / samples)
		want[grid.Pixel(grid.Project(p[0], p[1]))] += 1.0 / samples
	}
	total := got.total() * million
	for pixel, amount := range got.pixels {
		want[pixel] -= float64(amount) / total
	}
	var misplaced float64
	for _, difference := range want {
		misplaced += math.Abs(difference) / 2
	}
	if misplaced > tolerance {
		t.Errorf("%.2g of the length from %v to %v is in the wrong pixel", misplaced, at(0), at(1))
	}
}

func TestEachPixelOfAPlaneHasItsOwnLength(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	ends := [][2]orb.Point{{{0, 0}, {256, 256}}, {{256, 3}, {256, 9}}, {{9, 0}, {2, 0}}, {{7, 7}, {7.5, 7.25}}}
	for range 20 {
		ends = append(ends, [2]orb.Point{{256 * r.Float64(), 256 * r.Float64()}, {256 * r.Float64(), 256 * r.Float64()}})
	}
	for _, pair := range ends {
		from, to := pair[0], pair[1]
		got := traceOne(t, plane, point.Plane, from, to)
		if want := math.Hypot(to[0]-from[0], to[1]-from[1]); math.Abs(got.total()-want) > 1e-6 {
			t.Errorf("%v adds up to %v; want %v", pair, got.total(), want)
		}
		checkPixels(t, got, plane.Grid, func(share float64) orb.Point {
			return orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
		}, 0.003)
	}
}

// The great circle of a sphere is within a few kilometres of the geodesic, and a pixel is tens.
func TestALongStepFollowsTheShortestWay(t *testing.T) {
	for _, pair := range [][2]orb.Point{{{-74, 40.7}, {0, 51.5}}, {{140, 36}, {-122, 38}}, {{20, -80}, {90, -75}}} {
		from := pair[0]
		bearing, metres := geo.Bearing(from, pair[1]), geo.DistanceHaversine(from, pair[1])
		canvas := mapAt(0)
		checkPixels(t, traceOne(t, canvas, point.Degrees, from, pair[1]), canvas.Grid, func(share float64) orb.Point {
			p := geo.PointAtBearingAndDistance(from, bearing, share*metres)
			return orb.Point{math.Remainder(p[0], 360), p[1]}
		}, 0.05)
	}
}

func TestRoundingLosesNothingOverManyShortSegments(t *testing.T) {
	const count, length = 200_000, 0.4e-6
	segments := make([]Segment, count)
	for i := range segments {
		segments[i] = Segment{From: orb.Point{float64(i) * length, 1}, To: orb.Point{float64(i+1) * length, 1}, Weight: 1}
	}
	if got := traced(t, plane, storeOf(t, 1<<30, point.Plane, segments)).total(); math.Abs(got/(count*length)-1) > 0.01 {
		t.Errorf("the total is %v; want %v", got, count*length)
	}
}

func randomSegments(count int, degrees float64) []Segment {
	r := rand.New(rand.NewPCG(2, 2))
	segments := make([]Segment, count)
	for i := range segments {
		from := orb.Point{360*r.Float64() - 180, 160*r.Float64() - 80}
		to := orb.Point{math.Remainder(from[0]+degrees*r.NormFloat64(), 360), from[1] + degrees*(r.Float64()-0.5)}
		segments[i] = Segment{From: from, To: to, Weight: 1 + r.Float64()}
	}
	return segments
}

func TestNeitherOrderNorSpillingChangesAPixel(t *testing.T) {
	segments := randomSegments(1000, 5)
	inMemory := traced(t, mapAt(3), storeOf(t, 1<<30, point.Degrees, segments))
	slices.Reverse(segments)
	store := storeOf(t, 10_000, point.Degrees, segments)
	if store.file == nil || store.memoryBytes > 10_000 {
		t.Errorf("%d bytes stayed in memory", store.memoryBytes)
	}
	if !maps.Equal(inMemory.pixels, traced(t, mapAt(3), store).pixels) {
		t.Error("the pixels differ")
	}
}

func TestWindowsShareOutTheWholeLength(t *testing.T) {
	store := storeOf(t, 1<<30, point.Degrees, randomSegments(1000, 8))
	survey := func(window space.WorldBound) Totals {
		totals, err := store.Survey(t.Context(), Canvas{Window: window}, 2, ignore)
		if err != nil {
			t.Fatal(err)
		}
		return totals
	}
	whole := survey(WholeWorld)
	var sum float64
	for _, west := range []float64{0.25, 0.75} { // The second crosses the antimeridian.
		canvas := mapAt(2)
		canvas.Window = space.WorldBound{Min: space.WorldPoint{west, 0}, Max: space.WorldPoint{west + 0.5, 1}}
		part, got := survey(canvas.Window), traced(t, canvas, store)
		sum += got.total()
		if math.Abs(part.Length+part.LeftOut-whole.Length) > 1e-3 {
			t.Errorf("%v km and %v left out are not the whole %v", part.Length, part.LeftOut, whole.Length)
		}
		for pixel := range got.pixels {
			if isMiddle := pixel.X >= 256 && pixel.X < 768; isMiddle != (west == 0.25) {
				t.Fatalf("%v is outside the window from %v", pixel, west)
			}
		}
	}
	if math.Abs(sum/whole.Weighted-1) > 1e-6 {
		t.Errorf("the halves add up to %v; want %v", sum, whole.Weighted)
	}
	if cells := len(traced(t, mapAt(4), store).pixels); math.Abs(whole.Pieces(4)/float64(cells)-1) > 0.05 {
		t.Errorf("%v cells were estimated, and there are %d", whole.Pieces(4), cells)
	}
}

func BenchmarkTrace(b *testing.B) {
	store := storeOf(b, 1<<30, point.Degrees, randomSegments(100_000, 1e-4))
	for b.Loop() {
		if err := store.Trace(b.Context(), mapAt(15), []point.Sink{discard{}}, ignore); err != nil {
			b.Fatal(err)
		}
	}
}

type discard struct{}

func (discard) Add(point.Batch) error { return nil }
