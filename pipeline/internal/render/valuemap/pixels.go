package valuemap

import (
	"image"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// ScanValues is Scan with each pixel as a bin of its own. It visits the pixels that have a value.
func (f *Formula) ScanValues(zoom int, pixels image.Rectangle, visit func(at image.Point, value float64)) error {
	return f.Scan(zoom, pixels, func(spots []buffer.Spot) {
		for pair := range slices.Chunk(spots, buffers) {
			bin := [buffers]float64{weight: pair[weight].Value, numerator: pair[numerator].Value}
			visit(image.Pt(int(pair[weight].X), int(pair[weight].Y)), f.of(bin[:], 1))
		}
	})
}
