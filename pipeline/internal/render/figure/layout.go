package figure

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// Sizes in a figure, in screen pixels.
const (
	// If nothing sets their size, the maps span at most naturalSize together, or naturalMapSize each.
	naturalSize    = 1100
	naturalMapSize = 500
	// A map narrower than smallestMap is refused, with a width that would give it advisedMap.
	smallestMap = 16
	advisedMap  = 64
)

// A layout is a figure whose zoom and sizes are settled.
type layout struct {
	layer   *Layer
	options Options
	shown   *render.Description
	// window is what each map shows.
	window render.Window
	// mapSize is what each map is stretched to on the page, in screen pixels.
	mapSize image.Point
	page    decorate.Page
}

// layOut settles the zoom and the sizes. The clock is nil unless the figure steps through time.
func (l *Layer) layOut(ctx context.Context, o Options, clock *decorate.Clock) (*layout, error) {
	extent, err := l.figureExtent(ctx, o.Box)
	if err != nil {
		return nil, err
	}
	if o.Zoom != nil {
		return l.layOutAt(ctx, o, clock, extent, *o.Zoom)
	}
	trial, err := l.layOutAt(ctx, o, clock, extent, l.naturalZoom(o, extent))
	if err != nil {
		return nil, err
	}
	if o.Width == 0 {
		return trial, nil
	}
	// The zoom depends on the room that the legend leaves, and the legend on the
	// zoom, so the trial only measures the room. The factor of √2 makes the zoom
	// the nearest one, not the next below.
	widthAtZoom0 := extent.Size().X() * dtile.TileSize
	zoom := zoomWithin(math.Sqrt2*float64(trial.mapSize.X), widthAtZoom0)
	if zoom == trial.window.Zoom {
		return trial, nil
	}
	return l.layOutAt(ctx, o, clock, extent, zoom)
}

// naturalZoom returns the deepest zoom at which the maps of an extent fit a screen.
func (l *Layer) naturalZoom(o Options, extent space.WorldBound) int {
	columns := 1.0
	if !o.Animate {
		columns = math.Ceil(math.Sqrt(float64(l.Frames())))
	}
	room := max(naturalSize, naturalMapSize*columns) / columns
	size := extent.Size()
	sideAtZoom0 := max(size.X(), size.Y()) * dtile.TileSize
	zoom := zoomWithin(room, sideAtZoom0)

	// Cells are not magnified unless the data would be tiny, so data buffers are shown as they were binned.
	finest := l.grid().MaxZoom
	if o.Box == nil && math.Ldexp(sideAtZoom0, finest) >= dtile.TileSize/2 {
		return min(zoom, finest)
	}
	return zoom
}

// zoomWithin returns the deepest zoom at which a length, in world pixels of zoom 0, fits in some room.
func zoomWithin(room, length float64) int {
	zoom := math.Floor(math.Log2(room / length))
	return int(max(0, min(zoom, grammar.MaxZoom)))
}

// layOutAt settles the sizes for a zoom.
func (l *Layer) layOutAt(
	ctx context.Context, o Options, clock *decorate.Clock, extent space.WorldBound, zoom int,
) (*layout, error) {
	shown, err := l.Describe(ctx, zoom, o.PixelRatio)
	if err != nil {
		return nil, err
	}
	shown.Times.Frame = l.typicalStep
	pixels := nearestPixels(extent, zoom)
	f := &layout{
		layer:   l,
		options: o,
		shown:   shown,
		window:  render.Window{Zoom: zoom, Pixels: pixels, PixelRatio: o.PixelRatio},
		mapSize: pixels.Size(),
	}
	f.page = f.newPage()
	f.page.Clock = clock
	if clock == nil && !shown.Spec.Legend.Shown { // A legend would state the range.
		f.page.Clock = stillClock(shown.Times)
	}
	if shown.Spec.Legend.Shown {
		box := cmp.Or(o.Box, new(extentBox(l.grid(), extent)))
		if f.page.Legend, err = f.legend(ctx, *box); err != nil {
			return nil, err
		}
	}
	if o.Width > 0 {
		if err := f.stretchToWidth(); err != nil {
			return nil, err
		}
	}
	// A map of shapes that must be stretched is sharper for being drawn finer first.
	stretched := f.mapSize != pixels.Size()
	finerFits := max(pixels.Dx(), pixels.Dy())*grammar.MaxPixelRatio <= o.Limit
	if stretched && finerFits && shown.Sharpens {
		f.window.PixelRatio = grammar.MaxPixelRatio
	}
	return f, nil
}

// nearestPixels returns the world pixels of a zoom that an extent covers, and at least one.
func nearestPixels(extent space.WorldBound, zoom int) image.Rectangle {
	size := float64(dtile.WorldSize(zoom))
	round := func(p space.WorldPoint) image.Point {
		return image.Pt(int(math.Round(p.X()*size)), int(math.Round(p.Y()*size)))
	}
	pixels := image.Rectangle{Min: round(extent.Min), Max: round(extent.Max)}
	pixels.Max.X = max(pixels.Max.X, pixels.Min.X+1)
	pixels.Max.Y = max(pixels.Max.Y, pixels.Min.Y+1)
	return pixels
}

// newPage returns what lies round the maps.
func (f *layout) newPage() decorate.Page {
	spec := f.shown.Spec
	page := decorate.Page{
		Backdrop:     decorate.Backdrop(spec),
		NaturalWidth: f.window.Pixels.Dx(),
		Titles:       f.titles(),
		Title:        strings.TrimSpace(f.options.Title),
		Credit:       f.credit(),
	}
	if grid := f.layer.grid(); !grid.Plane {
		page.Ground = new(grid.Box(f.window.Zoom, f.window.Pixels))
	}
	if spec.Axis.Shown && (spec.Axis.On != "plane" || f.layer.grid().Plane) {
		page.Axes = f.axes()
	}
	return page
}

// legend returns the legend of the maps, with the totals of a box.
func (f *layout) legend(ctx context.Context, box dtile.Box) (*decorate.Legend, error) {
	legend := decorate.NewLegend(f.shown.Subject)
	if f.shown.Value != nil { // It lists no totals.
		return legend, nil
	}
	counts, err := f.layer.countsIn(ctx, f.window.Zoom, box)
	if err != nil {
		return nil, err
	}
	for class, count := range counts {
		const roundingError = 1e-12 // Weights are added in another order for a class that sums others.
		total := f.layer.Dataset().Meta().Amount(count)
		if total < legend.Classes[class].Total*(1-roundingError) {
			legend.Classes[class].Total = total
			legend.TotalsAreInView = true
		}
	}
	return legend, nil
}

// titles returns the title of each map on the page, or nil if the layer has only one frame.
func (f *layout) titles() []string {
	if f.shown.Frames == 1 {
		return nil
	}
	if f.options.Animate {
		return []string{""} // It holds the place of each frame's own.
	}
	var titles []string
	for _, class := range f.shown.Classes.Classes {
		titles = append(titles, class.Label)
	}
	return titles
}

func (f *layout) axes() *decorate.Axes {
	meta := f.layer.Dataset().Meta()
	axes := &decorate.Axes{
		Grid:   meta.Grid,
		Box:    meta.Grid.Box(f.window.Zoom, f.window.Pixels),
		XTitle: f.shown.Spec.Axis.X.Title,
		YTitle: f.shown.Spec.Axis.Y.Title,
	}
	if meta.Grid.Plane {
		axes.XTitle = cmp.Or(axes.XTitle, meta.Columns[0])
		axes.YTitle = cmp.Or(axes.YTitle, meta.Columns[1])
	}
	return axes
}

// stretchToWidth sizes the maps so that the page has the width that was asked for.
func (f *layout) stretchToWidth() error {
	// The margins of the axes and the legend follow the size of the maps a little,
	// so the size is corrected a few times.
	const corrections = 4
	width := f.options.Width
	pixels := f.window.Pixels
	for range corrections {
		page, columns := f.page.Size(f.mapSize)
		f.mapSize.X += int(math.Floor(float64(width-page.X) / float64(columns)))
		if f.mapSize.X < smallestMap {
			advised := width + (advisedMap-f.mapSize.X)*columns
			return fmt.Errorf("a width of %d leaves no room for the map; give at least %d", width, advised)
		}
		height := float64(f.mapSize.X) * float64(pixels.Dy()) / float64(pixels.Dx())
		f.mapSize.Y = max(1, int(math.Round(height)))
	}
	return nil
}

// pageSize returns the size of the whole figure, in screen pixels.
func (f *layout) pageSize() image.Point {
	size, _ := f.page.Size(f.mapSize)
	if f.options.Width > 0 {
		size.X = f.options.Width
	}
	return size
}

// checkSize refuses a figure whose pages, or whose maps before they are stretched, would take too much memory.
func (f *layout) checkSize(pages int) error {
	limit := f.options.Limit
	largestArea := limit * limit
	frames := f.shown.Frames

	page := f.pageSize().Mul(f.options.PixelRatio)
	if max(page.X, page.Y) > limit {
		return fmt.Errorf("the figure would be %d x %d pixels, over the limit of %d a side; "+
			"lower the width or zoom, or give a smaller bbox", page.X, page.Y, limit)
	}
	mostPixels := 2 * largestArea
	if f.options.Show != nil {
		mostPixels *= 4 // A GIF keeps one byte of a pixel's four.
	}
	if fit := mostPixels / (page.X * page.Y); pages > fit {
		return fmt.Errorf("%d frames of %d x %d pixels are over the limit of %d at that size; "+
			"lower the width or zoom, or ask for fewer frames", pages, page.X, page.Y, fit)
	}

	drawn := f.window.DeviceSize()
	longestSide := limit * render.MaxWindowSide / MaxSide
	if max(drawn.X, drawn.Y) > longestSide || drawn.X*drawn.Y*frames > 4*largestArea {
		return fmt.Errorf("at zoom %d the map is %d x %d pixels, over the limit of %d a side; "+
			"lower the zoom, or give a smaller bbox", f.window.Zoom, drawn.X, drawn.Y, limit)
	}
	return nil
}
