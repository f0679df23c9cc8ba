package render_test

import (
	"image"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/styles"
)

// BenchmarkDrawTile draws one whole tile in each built-in style, once its zoom's scale is known.
func BenchmarkDrawTile(b *testing.B) {
	data := kit.Dataset(b, kit.Cloud(1, 200_000), 12)
	tile, err := pipeline.Tile(1, 1, 0)
	kit.Check(b, err)
	for _, style := range styles.Builtins() {
		b.Run(style.Name(), func(b *testing.B) {
			layer := kit.Layer(b, data, style.Name())
			picture := new(image.NRGBA)
			kit.Check(b, layer.Draw(b.Context(), picture, tile))
			b.ReportAllocs()
			for b.Loop() {
				if err := layer.Draw(b.Context(), picture, tile); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
