package rebin_test

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// BenchmarkRegions aggregates a dataset over 500 regions, and makes the bins of one tile from the totals.
func BenchmarkRegions(b *testing.B) {
	data := testkit.Dataset(b, testkit.Cloud(1, 200_000), 12)
	classes, err := buffer.Select(data.Meta(), new(grammar.Spec), "", nil)
	testkit.Check(b, err)
	r := rand.New(rand.NewPCG(1, 1))
	sites := make([][2]float64, 500)
	for i := range sites {
		sites[i] = [2]float64{360*r.Float64() - 180, 160*r.Float64() - 80}
	}
	regions, err := boundary.Voronoi(sites, data.Meta().Grid)
	testkit.Check(b, err)

	for _, aggregation := range []rebin.Aggregation{rebin.Sum, rebin.Max} {
		b.Run(string(aggregation), func(b *testing.B) {
			for b.Loop() {
				_, err := rebin.AggregateRegions(b.Context(), data, regions, classes, aggregation)
				testkit.Check(b, err)
			}
		})
	}
	b.Run("tile", func(b *testing.B) {
		totals, err := rebin.AggregateRegions(b.Context(), data, regions, classes, rebin.Sum)
		testkit.Check(b, err)
		tiling := rebin.Regions{Totals: totals, Zoom: 2}
		var scratch rebin.Scratch
		for b.Loop() {
			tiling.Bins(&scratch, nil, image.Rect(256, 256, 512, 512), 1)
		}
	})
}
