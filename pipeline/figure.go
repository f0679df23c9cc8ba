package pipeline

import (
	"cmp"
	"context"
	"image"
	"time"

	"github.com/densitile/densitile/pipeline/internal/render/figure"
	"github.com/densitile/densitile/store"
)

// FigureOptions are the flags of `densitile render`. With the zero value the
// figure shows the whole dataset, pixel for pixel, at a zoom that fits a screen.
type FigureOptions struct {
	// Box is what to show, in data coordinates.
	Box *store.Box
	// Width is the whole figure's width in screen pixels. The map is stretched to fill it.
	Width int
	// Zoom, if not nil, is the zoom to draw. By default it follows from the width.
	Zoom *int
	// Scale is the number of device pixels to the screen pixel; 0 means 1.
	Scale int
	// Animate draws the frames of separate or time one after another, not side by side.
	// Under any other style, a dataset that has time gets a frame for each step of it.
	Animate bool
	// Every is the length of time in a frame, such as "week" or "3months". By default there are at most 60 frames.
	Every string
	// Limit, if not 0, lowers the limit of 8,192 device pixels a side.
	Limit int
	// Title is written above the figure.
	Title string
	// Outlines draws the borders of countries over a map.
	Outlines bool
	// SVG asks for Figure.SVG in place of Figure.Frames.
	SVG bool
}

// A Figure is a finished picture, or the frames of an animation.
type Figure struct {
	Frames []*image.NRGBA
	// Interval is how long each frame is shown for.
	Interval time.Duration
	// SVG is a document in which text is text, and the map an embedded PNG.
	SVG []byte
}

// Figure draws the layer with its background, legend, axes, scale bar and credit.
func (l *Layer) Figure(ctx context.Context, o FigureOptions) (*Figure, error) {
	drawn, err := l.layer.Figure(ctx, o.internal())
	return (*Figure)(drawn), err
}

// FigureWarnings says, in sentences, what a Figure with the same options has no room to draw.
func (l *Layer) FigureWarnings(ctx context.Context, o FigureOptions) ([]string, error) {
	return l.layer.FigureWarnings(ctx, o.internal())
}

// Animate is Figure with Animate set, for more frames than fit in memory. It calls show with
// each as it is drawn, and stops at the first error. show may keep the frame.
func (l *Layer) Animate(
	ctx context.Context, o FigureOptions, show func(frame *image.NRGBA, interval time.Duration) error,
) error {
	options := o.internal()
	options.Animate = true
	options.Show = show
	_, err := l.layer.Figure(ctx, options)
	return err
}

func (o FigureOptions) internal() figure.Options {
	return figure.Options{
		Box:        o.Box,
		Width:      o.Width,
		Zoom:       o.Zoom,
		PixelRatio: cmp.Or(o.Scale, 1),
		Animate:    o.Animate,
		Every:      o.Every,
		Limit:      o.Limit,
		Title:      o.Title,
		Outlines:   o.Outlines,
		SVG:        o.SVG,
	}
}
