package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/store"
)

// FigureOptions are the flags of `densitile render`. With the zero value the
// figure shows the whole dataset, pixel for pixel, at a zoom that fits a screen.
type FigureOptions struct {
	// Box is what to show, in data coordinates.
	Box *store.Box
	// Width is that of the whole figure in screen pixels. The map is stretched to fill it.
	Width int
	// Zoom, if not nil, is the zoom to draw. By default it follows from the width.
	Zoom *int
	// Scale is the number of device pixels to the screen pixel; 0 means 1.
	Scale int
	// Animate draws the frames of separate or time one after another, not side by side.
	Animate bool
	// Limit, if not 0, lowers the limit of 8,192 device pixels a side.
	Limit int
}

// A Figure is a finished picture, or the frames of an animation.
type Figure struct {
	Frames   []*image.NRGBA
	Interval time.Duration
}

const (
	// naturalSize is the most that the maps of a figure span if nothing sets their size.
	naturalSize = 1100
	smallestMap = 16
)

// Figure draws the layer with its background, legend and axes.
func (l *Layer) Figure(ctx context.Context, o FigureOptions) (*Figure, error) {
	o.Scale, o.Limit = cmp.Or(o.Scale, 1), min(cmp.Or(o.Limit, maxWindow), maxWindow)
	if widest := o.Limit / max(o.Scale, 1); o.Width < 0 || o.Width > widest {
		return nil, fmt.Errorf("a width of %d is outside 1..%d; the limit is %d pixels, counting the scale", o.Width, widest, o.Limit)
	}
	f := &figure{Layer: l, FigureOptions: o}
	if err := f.compose(ctx); err != nil {
		return nil, err
	}
	page, _ := f.page.Size(f.size)
	page.X = cmp.Or(o.Width, page.X)
	if size := page.Mul(o.Scale); max(size.X, size.Y) > o.Limit || o.Animate && size.X*size.Y*f.view.frames() > 2*o.Limit*o.Limit {
		return nil, fmt.Errorf("the figure would be %d x %d pixels, over the limit of %d a side (less for many frames); lower the width or zoom, or give a smaller bbox", size.X, size.Y, o.Limit)
	}
	if drawn := f.window.Pixels.Size().Mul(f.window.Scale); max(drawn.X, drawn.Y) > o.Limit*3/2 || drawn.X*drawn.Y*f.view.frames() > 4*o.Limit*o.Limit {
		return nil, fmt.Errorf("at zoom %d the map is %d x %d pixels, over the limit of %d a side; lower the zoom, or give a smaller bbox", f.window.Zoom, drawn.X, drawn.Y, o.Limit)
	}
	return f.draw(ctx, page.X)
}

// A figure is one being laid out.
type figure struct {
	*Layer
	FigureOptions
	view   *view
	window Window
	size   image.Point // of each map on the page, in screen pixels
	page   decorate.Page
}

// compose settles the zoom and the sizes. The legend's width depends on the
// zoom and the zoom on the room that is left, so it is done twice.
func (f *figure) compose(ctx context.Context) error {
	part, err := f.part()
	if err != nil {
		return err
	}
	span := orb.Point{(part.Max[0] - part.Min[0]) * dtile.TileSize, (part.Max[1] - part.Min[1]) * dtile.TileSize}
	zoomFor := func(ratio float64) int { return int(max(0, min(math.Floor(math.Log2(ratio)), grammar.MaxZoom))) }
	across := 1.0
	if !f.Animate {
		across = math.Ceil(math.Sqrt(float64(f.Frames())))
	}
	zoom := zoomFor(max(naturalSize, 500*across) / across / max(span[0], span[1]))
	if stored := f.data.Meta().Grid.MaxZoom; f.Box == nil && math.Ldexp(max(span[0], span[1]), stored) >= dtile.TileSize/2 {
		zoom = min(zoom, stored) // Data buffers are shown as they were binned.
	}
	for range 2 {
		if f.Zoom != nil {
			zoom = *f.Zoom
		}
		if err := f.layOut(ctx, part, zoom); err != nil {
			return err
		}
		zoom = zoomFor(math.Sqrt2 * float64(f.size.X) / span[0])
		if f.Width == 0 || zoom == f.window.Zoom {
			break
		}
	}
	return nil
}

// part returns what the figure shows, in world coordinates.
func (f *figure) part() (part orb.Bound, err error) {
	meta := f.data.Meta()
	if f.Box != nil {
		return boxPart(meta.Grid, *f.Box)
	}
	if part, err = narrowBound(f.data); err != nil {
		return part, err
	}
	limit := orb.Point{math.Ceil(part.Max[0]), 1}
	width, height := part.Max[0]-part.Min[0], part.Max[1]-part.Min[1]
	if meta.Grid.Plane && max(width, height) > 0.5 && meta.Grid.MaxZoom == 0 {
		return part, nil
	}
	// Leave a little room, and give a single point or a single row some ground.
	side := max(width, height, math.Ldexp(1, -meta.Grid.MaxZoom)/2)
	room := orb.Point{max(side/50, (side/3-width)/2), max(side/50, (side/3-height)/2)}
	for axis := range room {
		part.Min[axis], part.Max[axis] = max(part.Min[axis]-room[axis], 0), min(part.Max[axis]+room[axis], limit[axis])
	}
	return part, nil
}

func boxPart(grid dtile.Grid, box store.Box) (orb.Bound, error) {
	const farthest = 100 // worlds
	part, err := grid.Bound(box)
	if err != nil {
		return part, err
	}
	if !grid.Plane {
		part.Min[1], part.Max[1] = max(part.Min[1], 0), min(part.Max[1], 1)
	}
	hasArea := part.Min[0] < part.Max[0] && part.Min[1] < part.Max[1]
	if !hasArea || max(-part.Min[0], -part.Min[1], part.Max[0], part.Max[1]) > farthest {
		return part, errors.New("bbox: it has no area, or lies far outside the world")
	}
	return part, nil
}

func (f *figure) layOut(ctx context.Context, part orb.Bound, zoom int) (err error) {
	if f.view, err = f.Layer.view(ctx, zoom, f.Scale); err != nil {
		return err
	}
	size, meta, spec := math.Ldexp(dtile.TileSize, zoom), f.data.Meta(), f.view.spec
	edge := func(v float64) int { return int(math.Round(v * size)) }
	pixels := image.Rect(edge(part.Min[0]), edge(part.Min[1]), edge(part.Max[0]), edge(part.Max[1]))
	pixels.Max = image.Pt(max(pixels.Max.X, pixels.Min.X+1), max(pixels.Max.Y, pixels.Min.Y+1))
	f.window, f.size = Window{Zoom: zoom, Pixels: pixels, Scale: f.Scale}, pixels.Size()

	f.page = decorate.Page{Backdrop: decorate.Backdrop(spec), Natural: pixels.Dx()}
	if spec.Legend.Shown {
		f.page.Legend = f.view.legend(meta)
	}
	if spec.Axis.Shown {
		f.page.Axes = &decorate.Axes{Grid: meta.Grid, Box: meta.Grid.Box(zoom, pixels), XTitle: spec.Axis.X.Title, YTitle: spec.Axis.Y.Title}
		if a := f.page.Axes; meta.Grid.Plane {
			a.XTitle, a.YTitle = cmp.Or(a.XTitle, meta.Columns[0]), cmp.Or(a.YTitle, meta.Columns[1])
		}
	}
	if f.view.frames() > 1 && f.Animate {
		f.page.Titles = []string{""}
	} else if f.view.frames() > 1 {
		for _, class := range f.view.classes.Classes {
			f.page.Titles = append(f.page.Titles, class.Label)
		}
	}
	// The margins of the axes follow the size a little, and so does the legend.
	for i := 0; i < 4 && f.Width > 0; i++ {
		page, columns := f.page.Size(f.size)
		f.size.X += int(math.Floor(float64(f.Width-page.X) / float64(columns)))
		if f.size.X < smallestMap {
			return fmt.Errorf("a width of %d leaves no room for the map; give at least %d", f.Width, f.Width+(smallestMap*4-f.size.X)*columns)
		}
		f.size.Y = max(1, int(math.Round(float64(f.size.X)*float64(pixels.Dy())/float64(pixels.Dx()))))
	}
	// A map that must be stretched is sharper for being drawn finer first.
	if f.size != pixels.Size() && spec.Rebin.Type != "none" && max(pixels.Dx(), pixels.Dy())*grammar.MaxScale <= f.Limit {
		f.window.Scale = grammar.MaxScale
	}
	return nil
}

func (f *figure) draw(ctx context.Context, width int) (*Figure, error) {
	result := &Figure{Interval: time.Duration(f.view.spec.Compose.Interval * float64(time.Second))}
	var maps []*image.NRGBA
	for f.window.Frame = range f.view.frames() {
		picture := new(image.NRGBA)
		if err := f.Draw(ctx, picture, f.window); err != nil {
			return nil, err
		}
		maps = append(maps, picture)
		if f.Animate && f.page.Titles != nil {
			f.page.Titles[0] = f.view.classes.Classes[f.window.Frame].Label
			result.Frames, maps = append(result.Frames, f.page.Draw(maps, f.size, width, f.Scale)), nil
		}
	}
	if maps != nil {
		result.Frames = append(result.Frames, f.page.Draw(maps, f.size, width, f.Scale))
	}
	return result, nil
}
