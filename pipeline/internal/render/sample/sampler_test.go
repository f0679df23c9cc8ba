package sample_test

import (
	"image"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
)

// BenchmarkSample goes from a dataset's cells to the dots of a whole zoom.
func BenchmarkSample(b *testing.B) {
	const zoom = 3
	data := testkit.Dataset(b, testkit.Cloud(1, 200_000), zoom)
	classes, err := buffer.Select(data.Meta(), new(grammar.Spec), "", nil)
	testkit.Check(b, err)
	compose := &grammar.Compose{Cell: 6, Tau: 0.02, Depth: 4}
	compose.Lambda.Number = 0.02
	for b.Loop() {
		sampler, err := sample.New(b.Context(), sample.Setting{Data: data, Classes: classes, Zoom: zoom, Compose: compose})
		testkit.Check(b, err)
		_, err = sampler.Dots(image.Rect(0, 0, 256<<zoom, 256<<zoom))
		testkit.Check(b, err)
	}
}
