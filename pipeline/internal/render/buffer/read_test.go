package buffer_test

import (
	"image"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// BenchmarkSpots reads a dataset's cells as spots. Each class has two sets, which are merged unless one is filtered out.
func BenchmarkSpots(b *testing.B) {
	const zoom = 4
	data := testkit.Dataset(b, testkit.Cloud(1, 200_000), zoom)
	world := image.Rect(0, 0, 256<<zoom, 256<<zoom)
	for _, c := range []struct {
		name   string
		filter map[string][]string
	}{{"merged", nil}, {"filtered", map[string][]string{"shade": {"dark"}}}} {
		b.Run(c.name, func(b *testing.B) {
			classes, err := buffer.Select(data.Meta(), new(grammar.Spec), "", c.filter)
			testkit.Check(b, err)
			for b.Loop() {
				testkit.Check(b, classes.Scan(data, zoom, world, func([]buffer.Spot) {}))
			}
		})
	}
}
