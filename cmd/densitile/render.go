package main

import (
	"context"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

type renderCmd struct {
	File     string     `arg:"" optional:"" help:"A .dtile file. Default: the style's data."`
	Output   string     `short:"o" required:"" placeholder:"OUT.png" help:"The PNG or SVG to write, or a GIF that steps through time or the time style's classes; - is standard output."`
	Bbox     *dtile.Box `placeholder:"W,S,E,N" help:"What to show, in degrees or a plane's units. Default: the points, without far strays."`
	Width    int        `placeholder:"PIXELS" help:"The width of the whole figure. Default: the map is drawn pixel for pixel."`
	Zoom     *int       `placeholder:"Z" help:"The zoom to draw. Default: the one that suits the width."`
	Scale    int        `default:"1" enum:"1,2" help:"2 doubles the pixels, for print and sharp screens."`
	Title    string     `placeholder:"TEXT" help:"A title above the figure."`
	Outlines bool       `help:"Draw the borders of countries over a map."`
	Every    string     `placeholder:"UNIT" help:"The time in each frame of a GIF, such as day, week or 3months. Default: what makes at most 60 frames."`
	layerFlags
}

func (c *renderCmd) Run(ctx context.Context, con console) error {
	format, err := figurefile.ForPath(c.Output)
	if err != nil {
		return err
	}
	return c.withLayer(ctx, con, c.File, func(layer *pipeline.Layer) error {
		err := writePicture(ctx, con, c.Output, format.Kind(), func() ([]byte, error) {
			defer showActivity(con, "drawing")()
			return tiler.Figure(ctx, layer, c.options(format))
		})
		if err != nil {
			return err
		}
		warnings, err := layer.FigureWarnings(ctx, c.options(format))
		if err != nil {
			return err
		}
		for _, warning := range warnings {
			con.logf("Warning: %s; a deeper --zoom has more room\n", warning)
		}
		style := (*grammar.Style)(layer.Style())
		if style.At(0).Compose.Animated() && !format.Animated {
			con.logf("Hint: the %s shows the frames side by side; write a %s to animate them\n",
				format.Name, figurefile.Animation.Ending)
		}
		if c.Bbox != nil {
			return nil
		}
		return hintAtStrays(ctx, con, layer)
	})
}

func (c *renderCmd) options(format figurefile.Format) pipeline.FigureOptions {
	return pipeline.FigureOptions{
		Box:      c.Bbox,
		Width:    c.Width,
		Zoom:     c.Zoom,
		Scale:    c.Scale,
		Animate:  format.Animated,
		Every:    c.Every,
		Title:    c.Title,
		Outlines: c.Outlines,
		SVG:      format == figurefile.Drawing,
	}
}
