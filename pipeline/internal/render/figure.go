package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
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

const longestTitle = 500 // characters

// FigureOptions say what a figure shows, and how large. See pipeline.FigureOptions.
type FigureOptions struct {
	Box        *dtile.Box // in data coordinates; nil for all the data
	Width      int        // in screen pixels; 0 for the map's own
	Zoom       *int       // nil to follow from the width
	PixelRatio int
	Animate    bool
	Every      string
	Limit      int // in device pixels a side; 0 for maxFigureSide
	Title      string
	Outlines   bool
	SVG        bool
	// Show, if not nil, is given each frame, which the Figure then does not keep.
	Show func(frame *image.NRGBA, interval time.Duration) error
}

// A Figure is a finished picture, or the frames of an animation.
type Figure struct {
	Frames   []*image.NRGBA
	Interval time.Duration
	SVG      []byte
}

// Figure draws the layer with its background, legend and axes.
func (l *Layer) Figure(ctx context.Context, o FigureOptions) (*Figure, error) {
	if o.Limit == 0 || o.Limit > maxFigureSide {
		o.Limit = maxFigureSide
	}
	if err := o.check(l.grid()); err != nil {
		return nil, err
	}
	if l.stepsThroughTime(o) {
		return l.figureOverTime(ctx, o)
	}
	layout, err := l.layOutFigure(ctx, o, nil)
	if err != nil {
		return nil, err
	}
	return layout.draw(ctx)
}

func (o FigureOptions) check(grid dtile.Grid) error {
	widest := o.Limit / max(o.PixelRatio, 1)
	switch {
	case o.Width < 0 || o.Width > widest:
		return fmt.Errorf("a width of %d is outside 1..%d; the limit is %d pixels, counting the scale",
			o.Width, widest, o.Limit)
	case utf8.RuneCountInString(o.Title) > longestTitle:
		return fmt.Errorf("the title is over the limit of %d characters", longestTitle)
	case o.Outlines && grid.Plane:
		return errors.New("outlines are of countries, and this dataset is a plane")
	case o.SVG && o.Animate:
		return errors.New("an SVG cannot be animated")
	case o.Every != "" && !o.Animate:
		return errors.New("every: it is the time in each frame of an animation; ask for a GIF")
	}
	return nil
}

// A figureLayout is a figure whose zoom and sizes are settled.
type figureLayout struct {
	layer   *Layer
	options FigureOptions
	view    *view
	// window is what each map shows.
	window Window
	// mapSize is what each map is stretched to on the page, in screen pixels.
	mapSize image.Point
	page    decorate.Page
}

// layOutFigure settles the zoom and the sizes. The clock is nil unless the figure steps through time.
func (l *Layer) layOutFigure(ctx context.Context, o FigureOptions, clock *decorate.Clock) (*figureLayout, error) {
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
func (l *Layer) naturalZoom(o FigureOptions, extent space.WorldBound) int {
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
	ctx context.Context, o FigureOptions, clock *decorate.Clock, extent space.WorldBound, zoom int,
) (*figureLayout, error) {
	v, err := l.view(ctx, zoom, o.PixelRatio)
	if err != nil {
		return nil, err
	}
	pixels := nearestPixels(extent, zoom)
	f := &figureLayout{
		layer:   l,
		options: o,
		view:    v,
		window:  Window{Zoom: zoom, Pixels: pixels, PixelRatio: o.PixelRatio},
		mapSize: pixels.Size(),
	}
	f.page = f.newPage()
	f.page.Clock = clock
	if clock == nil && !v.spec.Legend.Shown { // A legend would state the range.
		f.page.Clock = stillClock(v.described())
	}
	if v.spec.Legend.Shown {
		shown := cmp.Or(o.Box, new(extentBox(l.grid(), extent)))
		if f.page.Legend, err = v.legendOf(ctx, *shown); err != nil {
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
	if stretched && finerFits && (!v.hasPixelBins() || v.traits.Unbinned) {
		f.window.PixelRatio = grammar.MaxPixelRatio
	}
	return f, nil
}

// nearestPixels returns the world pixels of a zoom that an extent covers, and at least one.
func nearestPixels(extent space.WorldBound, zoom int) image.Rectangle {
	size := float64(worldSize(zoom))
	round := func(p space.WorldPoint) image.Point {
		return image.Pt(int(math.Round(p.X()*size)), int(math.Round(p.Y()*size)))
	}
	pixels := image.Rectangle{Min: round(extent.Min), Max: round(extent.Max)}
	pixels.Max.X = max(pixels.Max.X, pixels.Min.X+1)
	pixels.Max.Y = max(pixels.Max.Y, pixels.Min.Y+1)
	return pixels
}

// newPage returns what lies round the maps.
func (f *figureLayout) newPage() decorate.Page {
	spec := f.view.spec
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

// titles returns the title of each map on the page, or nil if the layer has only one frame.
func (f *figureLayout) titles() []string {
	if f.view.frames() == 1 {
		return nil
	}
	if f.options.Animate {
		return []string{""} // It holds the place of each frame's own.
	}
	var titles []string
	for _, class := range f.view.classes.Classes {
		titles = append(titles, class.Label)
	}
	return titles
}

func (f *figureLayout) axes() *decorate.Axes {
	meta := f.layer.data.Meta()
	axes := &decorate.Axes{
		Grid:   meta.Grid,
		Box:    meta.Grid.Box(f.window.Zoom, f.window.Pixels),
		XTitle: f.view.spec.Axis.X.Title,
		YTitle: f.view.spec.Axis.Y.Title,
	}
	if meta.Grid.Plane {
		axes.XTitle = cmp.Or(axes.XTitle, meta.Columns[0])
		axes.YTitle = cmp.Or(axes.YTitle, meta.Columns[1])
	}
	return axes
}

// stretchToWidth sizes the maps so that the page has the width that was asked for.
func (f *figureLayout) stretchToWidth() error {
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
func (f *figureLayout) pageSize() image.Point {
	size, _ := f.page.Size(f.mapSize)
	if f.options.Width > 0 {
		size.X = f.options.Width
	}
	return size
}

// checkSize refuses a figure whose pages, or whose maps before they are stretched, would take too much memory.
func (f *figureLayout) checkSize(pages int) error {
	limit := f.options.Limit
	largestArea := limit * limit
	frames := f.view.frames()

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

	drawn := f.window.deviceSize()
	longestSide := limit * maxWindowSide / maxFigureSide
	if max(drawn.X, drawn.Y) > longestSide || drawn.X*drawn.Y*frames > 4*largestArea {
		return fmt.Errorf("at zoom %d the map is %d x %d pixels, over the limit of %d a side; "+
			"lower the zoom, or give a smaller bbox", f.window.Zoom, drawn.X, drawn.Y, limit)
	}
	return nil
}

// draw draws one page with all the maps on it, or a page for each frame of an animation.
func (f *figureLayout) draw(ctx context.Context) (*Figure, error) {
	pages := 1
	if f.options.Animate {
		pages = f.view.frames()
	}
	if err := f.checkSize(pages); err != nil {
		return nil, err
	}
	overlays, err := f.overlays(ctx)
	if err != nil {
		return nil, err
	}
	figure := &Figure{Interval: time.Duration(f.view.spec.Compose.Interval * float64(time.Second))}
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
		f.page.Titles[0] = f.view.classes.Classes[frame].Label
		if err := f.addPage(ctx, figure, []decorate.Map{drawn}); err != nil {
			return nil, err
		}
	}
	return figure, nil
}

// drawMaps draws each frame of a layer, under its overlay.
func (f *figureLayout) drawMaps(ctx context.Context, l *Layer, overlays []*scene.Scene) ([]decorate.Map, error) {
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

func (f *figureLayout) drawMap(ctx context.Context, l *Layer, frame int, overlay *scene.Scene) (decorate.Map, error) {
	window := f.window
	window.Frame = frame
	window.unlabelled = true
	drawn := decorate.Map{Picture: new(image.NRGBA), Overlay: overlay}
	return drawn, l.Draw(ctx, drawn.Picture, window)
}

// addPage puts maps on a page, and adds that to a figure or shows it.
func (f *figureLayout) addPage(ctx context.Context, figure *Figure, maps []decorate.Map) (err error) {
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
