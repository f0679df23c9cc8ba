package figure

import (
	"context"
	"image"
	"time"

	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// draw draws one page with all the maps on it, or a page for each frame of an animation.
func (f *layout) draw(ctx context.Context) (*Figure, error) {
	pages := 1
	if f.options.Animate {
		pages = f.shown.Frames
	}
	if err := f.checkSize(pages); err != nil {
		return nil, err
	}
	overlays, err := f.overlays(ctx)
	if err != nil {
		return nil, err
	}
	figure := &Figure{Interval: time.Duration(f.shown.Spec.Compose.Interval * float64(time.Second))}
	if pages == 1 {
		maps, err := f.drawMaps(ctx, f.layer, overlays)
		if err != nil {
			return nil, err
		}
		return figure, f.addPage(ctx, figure, maps)
	}
	for frame, overlay := range overlays {
		drawn, err := f.drawMap(ctx, f.layer, frame, overlay)
		if err != nil {
			return nil, err
		}
		f.page.Titles[0] = f.shown.Classes.Classes[frame].Label
		if err := f.addPage(ctx, figure, []decorate.Map{drawn}); err != nil {
			return nil, err
		}
	}
	return figure, nil
}

// drawMaps draws each frame of a layer, under its overlay.
func (f *layout) drawMaps(ctx context.Context, l *Layer, overlays []*scene.Scene) ([]decorate.Map, error) {
	var maps []decorate.Map
	for frame, overlay := range overlays {
		drawn, err := f.drawMap(ctx, l, frame, overlay)
		if err != nil {
			return nil, err
		}
		maps = append(maps, drawn)
	}
	return maps, nil
}

func (f *layout) drawMap(ctx context.Context, l *Layer, frame int, overlay *scene.Scene) (decorate.Map, error) {
	window := f.window
	window.Frame = frame
	window.Unlabelled = true
	drawn := decorate.Map{Picture: new(image.NRGBA), Overlay: overlay}
	return drawn, l.Draw(ctx, drawn.Picture, window)
}

// addPage puts maps on a page, and adds that to a figure or shows it.
func (f *layout) addPage(ctx context.Context, figure *Figure, maps []decorate.Map) (err error) {
	page := f.page.Scene(maps, f.mapSize, f.pageSize().X)
	if f.options.SVG {
		figure.SVG, err = page.SVGAt(ctx, f.options.PixelRatio)
		return err
	}
	pixels, err := page.RasterContext(ctx, f.options.PixelRatio)
	if err != nil {
		return err
	}
	if f.options.Show != nil {
		return f.options.Show(pixels, figure.Interval)
	}
	figure.Frames = append(figure.Frames, pixels)
	return nil
}
