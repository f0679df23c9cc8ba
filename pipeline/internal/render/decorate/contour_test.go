package decorate

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// hills returns a plane of a tile and a margin, about half of which is flat.
func hills() *plane {
	p := &plane{rect: image.Rect(-3, -3, 259, 259), pixelRatio: 1}
	for y := range p.rect.Dy() {
		for x := range p.rect.Dx() {
			p.values = append(p.values, float32(max(0, 6*math.Sin(float64(x)/17)*math.Cos(float64(x+2*y)/41))))
		}
	}
	return p
}

var hillLevels = []float32{1, 2, 3, 4, 5}

func TestTracingByBandsEqualsCrossingEverySquare(t *testing.T) {
	p := hills()
	var got, want []space.DevicePoint
	p.trace(hillLevels, func(_ int, a, b space.DevicePoint) { got = append(got, a, b) })
	for y := range p.rect.Dy() - 1 {
		for x := range p.rect.Dx() - 1 {
			for _, level := range hillLevels {
				p.cross(image.Pt(x, y), float64(level), func(a, b space.DevicePoint) { want = append(want, a, b) })
			}
		}
	}
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("traced %d ends, want %d that are the same", len(got), len(want))
	}
}

func BenchmarkTraceContours(b *testing.B) {
	p := hills()
	for b.Loop() {
		p.trace(hillLevels, func(int, space.DevicePoint, space.DevicePoint) {})
	}
}

func BenchmarkShadeContour(b *testing.B) {
	p, canvas := hills(), &paint.Canvas{NRGBA: image.NewNRGBA(image.Rect(0, 0, 256, 256)), PixelRatio: 1}
	for b.Loop() {
		canvas.Clear()
		p.shade(canvas, 2, paint.RGB(0x1f78b4).Times(fillOpacity))
	}
}
