package figure

import (
	"context"
	"image"
	"slices"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/densitile/densitile/internal/geo/atlas"
	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/credit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/landmark"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// This file has what a figure adds to its maps. It is drawn on the page, so it is not stretched with them.

const countryLineWidth = 0.7 // in screen pixels

// countryInk shows on light and on dark ground.
var countryInk = paint.RGB(0x7a8491).Times(0.65)

var countries = sync.OnceValues(func() (*boundary.Regions, error) {
	return boundary.Read(feature.File{Name: "countries.json", Bytes: atlas.Countries}, "countries", dtile.Grid{})
})

// credit names the makers of all that the figure shows.
func (f *layout) credit() string {
	credits := []string{f.layer.Dataset().Meta().Attribution}
	if f.shown.Naming.HasTowns() {
		credits = append(credits, atlas.PlacesCredit)
	}
	if f.options.Outlines {
		credits = append(credits, "Outlines: Natural Earth")
	}
	return credit.Text(credit.Join(credits...))
}

// overlays returns what is drawn over the map of each frame, from the map's top left corner.
func (f *layout) overlays(ctx context.Context) ([]*scene.Scene, error) {
	shared := new(scene.Scene)
	if f.options.Outlines {
		regions, err := countries()
		if err != nil {
			return nil, err
		}
		shared.Add(scene.Lines{Paths: f.outlines(regions), Width: countryLineWidth, Ink: countryInk})
	}
	overlays := slices.Repeat([]*scene.Scene{shared}, f.shown.Frames)
	if f.shown.Naming == nil {
		return overlays, nil
	}

	labels, err := f.shown.Naming.Place(ctx, landmark.Frame{
		Size:  f.mapSize,
		Shows: space.ToWorld(space.BoundOf[space.Pixel](f.window.Pixels), float64(dtile.WorldSize(f.window.Zoom))),
		Wraps: !f.layer.grid().Plane,
	})
	if err != nil {
		return nil, err
	}
	for frame := range overlays {
		overlays[frame] = new(scene.Scene)
		overlays[frame].Place(shared, 0, 0)
		labels.AddTo(overlays[frame], f.shown.Naming.Inks(frame))
	}
	return overlays, nil
}

// outlines returns the parts of some regions' outlines that lie on a map of the figure.
func (f *layout) outlines(regions *boundary.Regions) orb.MultiLineString {
	world := dtile.WorldSize(f.window.Zoom)
	var lines orb.MultiLineString
	for shift := range buffer.WorldCopies(f.layer.grid(), world, f.window.Pixels) {
		window := f.window.Pixels.Sub(image.Pt(shift, 0))
		shown := window.Intersect(dtile.WorldPixels(f.window.Zoom))
		frame := orb.Bound{
			Min: f.onMap(window, float64(shown.Min.X), float64(shown.Min.Y)),
			Max: f.onMap(window, float64(shown.Max.X), float64(shown.Max.Y)),
		}
		for path := range regions.Outlines(space.BoundOf[space.Device](shown), float64(world)) {
			line := make(orb.LineString, len(path))
			for i, p := range path {
				line[i] = f.onMap(window, p.X(), p.Y())
			}
			lines = append(lines, clip.LineString(frame, line)...)
		}
	}
	return lines
}

// onMap returns where a position in world pixels lies on a map of the figure that shows a window.
func (f *layout) onMap(window image.Rectangle, x, y float64) orb.Point {
	return orb.Point{
		(x - float64(window.Min.X)) * float64(f.mapSize.X) / float64(window.Dx()),
		(y - float64(window.Min.Y)) * float64(f.mapSize.Y) / float64(window.Dy()),
	}
}
