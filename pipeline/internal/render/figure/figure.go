// Package figure makes a finished picture of a layer: its maps on a page, with their legend, axes, scale bar and credit,
// or the frames of an animation.
package figure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"time"
	"unicode/utf8"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/render"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// MaxSide is the most device pixels along a side of a figure.
const MaxSide = 8192

const longestTitle = 500 // characters

// A Layer is a render.Layer that figures can be made of. It is safe for concurrent use.
type Layer struct {
	*render.Layer
	// extent is what a figure with no box shows. The layers that With derives share it.
	extent lazy.Value[space.WorldBound]
	// typicalStep is the time in one frame of an animation over the layer's range, or nil.
	typicalStep *period.Range
}

// NewLayer reads no cells.
func NewLayer(layer *render.Layer) *Layer {
	return &Layer{Layer: layer, extent: newExtent(layer.Dataset())}
}

// With returns the layer that l's dataset and style make under another query.
func (l *Layer) With(q render.Query) (*Layer, error) {
	derived, err := l.Layer.With(q)
	if err != nil {
		return nil, err
	}
	return &Layer{Layer: derived, extent: l.extent}, nil
}

func (l *Layer) grid() dtile.Grid { return l.Dataset().Meta().Grid }

// Options say what a figure shows, and how large. See pipeline.FigureOptions.
type Options struct {
	Box        *dtile.Box // in data coordinates; nil for all the data
	Width      int        // in screen pixels; 0 for the map's own
	Zoom       *int       // nil to follow from the width
	PixelRatio int
	Animate    bool
	Every      string
	Limit      int // in device pixels a side; 0 for MaxSide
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
func (l *Layer) Figure(ctx context.Context, o Options) (*Figure, error) {
	if o.Limit == 0 || o.Limit > MaxSide {
		o.Limit = MaxSide
	}
	if err := o.check(l.grid()); err != nil {
		return nil, err
	}
	if l.stepsThroughTime(o) {
		return l.figureOverTime(ctx, o)
	}
	f, err := l.layOut(ctx, o, nil)
	if err != nil {
		return nil, err
	}
	return f.draw(ctx)
}

func (o Options) check(grid dtile.Grid) error {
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

// FigureWarnings returns the warnings of the legend of a figure, whether or not the figure shows it.
func (l *Layer) FigureWarnings(ctx context.Context, o Options) ([]string, error) {
	if !l.HasRegions() {
		return nil, nil // Only regions are counted.
	}
	o.Limit = cmp.Or(o.Limit, MaxSide)
	f, err := l.layOut(ctx, o, nil)
	if err != nil {
		return nil, err
	}
	return decorate.NewLegend(f.shown.Subject).Warnings, nil
}
