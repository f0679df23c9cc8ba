package bin

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

var benchGrid = dtile.Grid{MaxZoom: dtile.DefaultMaxZoom}

// cityBatches returns a million points in five sets, in clusters round a few hundred cities.
func cityBatches() []point.Batch {
	r := rand.New(rand.NewPCG(1, 2))
	cities := make([]point.Point, 300)
	for i := range cities {
		cities[i] = point.Point{X: 340*r.Float64() - 170, Y: 120*r.Float64() - 55, Weight: 1}
	}
	batches := make([]point.Batch, 1024)
	for i := range batches {
		for range 1024 {
			p := cities[r.IntN(len(cities))]
			p.X += r.NormFloat64() / 4
			p.Y += r.NormFloat64() / 4
			p.Set = uint16(r.IntN(5))
			batches[i].Points = append(batches[i].Points, p)
		}
	}
	return batches
}

func addAll(b *testing.B, sink point.Sink, batches []point.Batch) {
	b.Helper()
	for _, batch := range batches {
		if err := sink.Add(batch); err != nil {
			b.Fatal(err)
		}
	}
}

func sortedRuns(b *testing.B, batches []point.Batch) *Runs {
	b.Helper()
	runs := NewRuns(b.Context(), cell.Shape{}, math.MaxInt, "", 2)
	addAll(b, runs.Binner(benchGrid), batches)
	if err := runs.Finish(new(dtile.Schema)); err != nil {
		b.Fatal(err)
	}
	return runs
}

// BenchmarkMercator projects 1,024 latitudes an operation.
func BenchmarkMercator(b *testing.B) {
	points := cityBatches()[0].Points
	projected := make([]float64, len(points))
	b.Run("series", func(b *testing.B) {
		series := mercatorSeries()
		size := worldSize(benchGrid)
		for b.Loop() {
			series.projectAll(projected, points, size)
		}
	})
	b.Run("formula", func(b *testing.B) {
		for b.Loop() {
			for i, p := range points {
				_, projected[i] = benchGrid.Project(0, p.Y)
			}
		}
	})
}

// BenchmarkBinnerAdd projects, sorts and packs a million points an operation.
func BenchmarkBinnerAdd(b *testing.B) {
	batches := cityBatches()
	for b.Loop() {
		sortedRuns(b, batches).Close()
	}
}

// BenchmarkMergeRuns merges the four runs of a million points an operation.
func BenchmarkMergeRuns(b *testing.B) {
	runs := sortedRuns(b, cityBatches())
	defer runs.Close()
	for b.Loop() {
		for _, err := range runs.Cells(new(dtile.Schema), nil, func(int64, int64) {}) {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}

// BenchmarkFootprintFinder looks at a million points an operation, rounded to a hundredth of a degree.
func BenchmarkFootprintFinder(b *testing.B) {
	batches := cityBatches()
	for _, batch := range batches {
		for i := range batch.Points {
			p := &batch.Points[i]
			p.X, p.Y = math.Round(p.X*100)/100, math.Round(p.Y*100)/100
		}
	}
	for b.Loop() {
		addAll(b, NewFootprintFinder(), batches)
	}
}
