package loss

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }

func measure(t *testing.T, points []point.Point, size, origin float64) (Spatial, *Counts, [][3]float64) {
	t.Helper()
	g := NewGrid([2]float64{size, size}, [2]float64{origin, origin}, [2]float64{origin, origin}, Units{1, 1})
	if err := g.Add(point.Batch{Points: points}); err != nil {
		t.Fatal(err)
	}
	return g.Finish()
}

// simulated returns the three sets of Section 5, rounded to a step unless that is 0, and their least value.
func simulated(name string, step float64) (points []point.Point, least float64) {
	r := rand.New(rand.NewPCG(5, 1))
	draw := func() float64 {
		v := 100 * r.Float64()
		switch name {
		case "exponential":
			v = 11 * r.ExpFloat64()
		case "normal":
			v = 50 + 11*r.NormFloat64()
		}
		if step > 0 {
			v = step * math.Round(v/step)
		}
		least = min(least, v)
		return v
	}
	points, least = make([]point.Point, 100_000), math.Inf(1)
	for i := range points {
		points[i] = point.Point{X: draw(), Y: draw(), Weight: 1}
	}
	return points, least
}

var sets = []string{"exponential", "normal", "uniform"}

func TestStandardBinningLosesLeastAndLargerBinsLoseMore(t *testing.T) {
	for _, name := range sets {
		points, least := simulated(name, 0)
		var last Spatial
		for size := 2.0; size <= 20; size += 3 {
			s, _, _ := measure(t, points, size, least)
			if !(s.Standard < s.Net && s.Net < s.Random && s.Standard > last.Standard && s.Net > last.Net) {
				t.Errorf("%s: bins of %v lose %+v, and smaller ones %+v", name, size, s, last)
			}
			last = s
		}
	}
}

func TestHalfAStepIsTheBestOffsetForSymmetricCoarseData(t *testing.T) {
	for _, name := range []string{"normal", "uniform"} {
		points, least := simulated(name, 2)
		for _, size := range []float64{2, 4, 6, 8, 10} {
			half, _, _ := measure(t, points, size, least-1)
			for _, offset := range []float64{0, 0.5, 1.5, 2} {
				if other, _, _ := measure(t, points, size, least-offset); other.Standard <= half.Standard {
					t.Errorf("%s, bins of %v: an offset of %v loses %v, and of 1 %v", name, size, offset, other.Standard, half.Standard)
				}
			}
		}
	}
}

func TestFrequencyLossFallsWithMoreLevels(t *testing.T) {
	for _, name := range sets {
		points, least := simulated(name, 0)
		_, counts, _ := measure(t, points, 2, least)
		losses := counts.Frequencies()
		for i, f := range losses[1:] {
			// Quantiles of whole numbers can tie, and then a level adds nothing.
			if last := losses[i]; f.Equal >= last.Equal || f.LogEqual >= last.LogEqual || f.Quantile > last.Quantile || f.LogQuantile > last.LogQuantile {
				t.Errorf("%s: %+v follows %+v", name, f, last)
			}
		}
	}
}

func countsOf(values ...float64) *Counts {
	c := new(Counts)
	for _, v := range values {
		c.Add(v)
	}
	return c
}

func TestFrequencyLossOfFourBins(t *testing.T) {
	// Equal levels are 1 to 4.5 to 8, and quantiles 1 to 2 to 8. In units of
	// log 2 the counts are 0, 1, 2, 3, cut at 1.5 and at 1.
	got, unit := countsOf(8, 1, 4, 2).Frequencies()[0], math.Ln2*math.Ln2
	if got.Levels != 2 || !near(got.Equal, 1.75*1.75+0.75*0.75+1.25*1.25+1.75*1.75) || !near(got.Quantile, 0.25+0.25+1+9) ||
		!near(got.LogEqual, unit*(2*0.75*0.75+2*0.25*0.25)) || !near(got.LogQuantile, unit*(0.25+0.25+0+1)) {
		t.Errorf("got %+v", got)
	}
}

func TestTheScaleSuitsTheCounts(t *testing.T) {
	for want, counts := range map[string]*Counts{
		"linear":    countsOf(10, 11, 12, 13, 14, 15, 16, 17),
		"equidepth": countsOf(1, 2, 3, 5, 8, 13, 100, 1000.5),
		"log":       countsOf(1, 1, 1, 1, 1, 2, 30, 1000),
	} {
		if got := counts.Rescale(); got.Type != want || got.Levels < 4 || got.Levels > 7 || (got.Floor > 0) != (want == "equidepth") {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

func TestIntervalsAreOpenBelowExceptTheFirst(t *testing.T) {
	_, _, bins := measure(t, []point.Point{{Weight: 1}, {X: 0.3, Weight: 2}, {X: 2.1, Y: 0.31, Weight: 4}}, 0.3, 0)
	if want := [][3]float64{{0.15, 0.15, 3}, {1.95, 0.45, 4}}; !slices.Equal(bins, want) {
		t.Errorf("got %v", bins)
	}
}

func TestPointsThatCrossedChangeBack(t *testing.T) {
	// A quarter of each crowd crosses, and is then 3 from a centre and not 1. Of the 750 that cross, 500 pair up.
	got, _, _ := measure(t, []point.Point{{X: 3, Y: 2, Weight: 1000}, {X: 5, Y: 2, Weight: 2000}}, 4, 0)
	if want := (Spatial{Standard: 3000, Random: 3000 + 2*750, Net: 3000 + 2*250}); got != want {
		t.Errorf("got %+v", got)
	}
	crowd := slices.Repeat([]point.Point{{X: 3, Y: 2, Weight: 1}}, 10_000)
	if got, _, _ := measure(t, crowd, 4, 0); math.Abs(got.Random-15_000) > 300 || got.Net != got.Random {
		t.Errorf("single points with no partners lose %+v", got)
	}
}

func TestAZoomLosesWhatAGridOfItsPixelsDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	cells := make([]cell.Pos, 3000)
	for i := range cells {
		cells[i] = cell.At(r.IntN(500), r.IntN(500))
	}
	slices.Sort(cells)
	z := NewZoom([2]float64{16, 16}, 4)
	var points []point.Point
	for _, pos := range cells {
		weight := float64(1 + r.IntN(3))
		z.Add(pos, weight)
		points = append(points, point.Point{X: float64(pos.Point().X) + 0.5, Y: float64(pos.Point().Y) + 0.5, Weight: weight})
	}
	got, gotCounts := z.Finish()
	want, wantCounts, _ := measure(t, points, 16, 0)
	if !near(got.Standard, want.Standard) || !near(got.Random, want.Random) || !near(got.Net, want.Net) || gotCounts.small != wantCounts.small {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAGridRefusesTooManyBins(t *testing.T) {
	points := make([]point.Point, mostBins+1)
	for i := range points {
		points[i] = point.Point{X: float64(i) + 0.5, Weight: 1}
	}
	if err := NewGrid([2]float64{1, 1}, [2]float64{}, [2]float64{}, Units{1, 1}).Add(point.Batch{Points: points}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}
