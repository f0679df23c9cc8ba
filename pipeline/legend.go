package pipeline

import (
	"context"
	"encoding/json"
	"image"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// A Legend says what a layer's ink means at one zoom.
type Legend struct {
	described *decorate.Legend
}

// Legend returns the legend of a zoom, made from the scale that draws its tiles.
func (l *Layer) Legend(ctx context.Context, zoom int) (*Legend, error) {
	return l.LegendAt(ctx, zoom, 1)
}

// LegendAt is Legend for the tiles with 1 or 2 device pixels to the screen pixel. If
// each device pixel is a bin, those of @2x tiles hold less, and have a scale of their own.
func (l *Layer) LegendAt(ctx context.Context, zoom, scale int) (*Legend, error) {
	described, err := l.layer.Legend(ctx, zoom, scale)
	if err != nil {
		return nil, err
	}
	return &Legend{described}, nil
}

// MarshalJSON writes the JSON that docs/server.md describes.
func (l *Legend) MarshalJSON() ([]byte, error) { return json.Marshal(l.described) }

// SVG draws the legend as an SVG document.
func (l *Legend) SVG() []byte { return l.described.SVG() }

// Picture draws the legend with 1 or 2 device pixels to the screen pixel.
func (l *Legend) Picture(scale int) *image.NRGBA {
	pixelRatio := max(1, min(scale, grammar.MaxPixelRatio))
	return l.described.Picture(pixelRatio)
}

// Dark reports whether the layer is meant for a dark base map.
func (l *Legend) Dark() bool { return l.described.Dark }
