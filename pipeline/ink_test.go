package pipeline_test

import (
	"image"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// rim returns the first and the last inked pixel of every few rows and columns.
func rim(picture *image.NRGBA) (pixels []image.Point) {
	side := picture.Rect.Dx()
	for line := 0; line < side; line += 5 {
		for _, ray := range [][2]image.Point{{{0, line}, {1, 0}}, {{side - 1, line}, {-1, 0}}, {{line, 0}, {0, 1}}, {{line, side - 1}, {0, -1}}} {
			for p := ray[0]; p.In(picture.Rect); p = p.Add(ray[1]) {
				if picture.NRGBAAt(p.X, p.Y).A > 0 {
					pixels = append(pixels, p)
					break
				}
			}
		}
	}
	return pixels
}

func TestMayInkHoldsAtTheRimOfEveryStyle(t *testing.T) {
	t.Parallel()
	points := []kit.Point{
		kit.At(6, 8192, 8191, "ash").Times(40), kit.At(6, 8190, 8195, "elm"),
		kit.At(6, 16383, 8191, "ash").Times(9), // Its ink crosses the antimeridian.
	}
	data := kit.Dataset(t, points, 6)
	for name, style := range stitchStyles() {
		layer, checked := kit.Layer(t, data, style), 0
		for _, c := range []struct{ zoom, scale int }{{2, 1}, {6, 2}, {9, 1}} {
			size := 256 << c.zoom
			for _, x := range []int{size / 2, size} {
				window := image.Rect(-128, -128, 128, 128).Add(image.Pt(x, size/2))
				for _, p := range rim(kit.Render(t, layer, c.zoom, window, c.scale)) {
					p = p.Div(c.scale).Add(window.Min)
					p.X %= size
					may, err := layer.MayInk(t.Context(), c.zoom, image.Rect(p.X, p.Y, p.X+1, p.Y+1))
					if checked++; err != nil || !may {
						t.Fatalf("%s: %v has ink at %+v, but MayInk says %v, %v", name, p, c, may, err)
					}
				}
			}
		}
		if checked == 0 {
			t.Errorf("%s drew nothing", name)
		}
		// The north-west quarter of the north-west quarter is far from everything.
		if may, err := layer.MayInk(t.Context(), 9, image.Rect(0, 0, 64<<9, 64<<9)); err != nil || may != (name == "pixels") {
			t.Errorf("%s: far from any ink, MayInk says %v, %v", name, may, err)
		}
	}
}
