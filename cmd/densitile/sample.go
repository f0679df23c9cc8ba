package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"sync"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
)

type sampleCmd struct {
	File    string `arg:"" help:"A .dtile file."`
	Zoom    int    `required:"" placeholder:"Z" help:"The zoom at which the dots are to be seen."`
	Method  string `default:"kdtree" enum:"kdtree,random" help:"kdtree keeps outliers and rare classes; random is the baseline."`
	Size    *int   `placeholder:"N" help:"The size of a random sample. Default: that of the kd-tree's."`
	Metrics bool   `help:"Print, as JSON, how well the sample keeps densities, outliers and rare classes."`
	Style   string `default:"sample" help:"A style whose mix is sample, to set cell, lambda, tau and depth."`
	By      string `placeholder:"ATTRIBUTE" help:"The attribute whose values are the classes. Default: the first."`
	rowFlags
}

func (c *sampleCmd) Validate() error {
	if c.Size != nil && c.Method != "random" {
		return errors.New("--size needs --method random; a kd-tree's size follows from the zoom and the style")
	}
	return nil
}

func (c *sampleCmd) Run(ctx context.Context, con console) error {
	flags := layerFlags{Style: c.Style, By: c.By, rowFlags: c.rowFlags}
	return flags.withLayer(ctx, con, c.File, func(layer *pipeline.Layer) error {
		stop := showActivity(con, "sampling")
		defer stop()
		if c.Metrics {
			metrics, err := c.measure(ctx, layer)
			if stop(); err != nil {
				return err
			}
			return printJSON(con, metrics)
		}

		axes := (*dtile.File)(layer.Dataset()).Meta().Grid.Axes
		out := con.newCSV()
		writeHeader := sync.OnceFunc(func() { // It waits, so that a refusal prints nothing.
			if isTerminal(con.out) { // The dots show the progress there.
				stop()
			}
			out.Write("x", "y", "class")
		})
		err := c.eachDot(ctx, layer, func(dot pipeline.Dot) error {
			writeHeader()
			out.Write(axes.X.Text(dot.X), axes.Y.Text(dot.Y), dot.Class)
			return nil
		})
		if err != nil {
			return err
		}
		writeHeader()
		return out.Flush()
	})
}

func (c *sampleCmd) measure(ctx context.Context, layer *pipeline.Layer) (json.RawMessage, error) {
	take := layer.Sample
	if c.Method == "random" {
		take = func(ctx context.Context, _ int) (*pipeline.Sample, error) { return c.randomSample(ctx, layer) }
	}
	sample, err := take(ctx, c.Zoom)
	if err != nil {
		return nil, err
	}
	return sample.Metrics(ctx)
}

func (c *sampleCmd) eachDot(ctx context.Context, layer *pipeline.Layer, use func(pipeline.Dot) error) error {
	if c.Method != "random" {
		return layer.StreamSample(ctx, c.Zoom, use)
	}
	sample, err := c.randomSample(ctx, layer)
	if err != nil {
		return err
	}
	for _, dot := range sample.Dots {
		if err := cmp.Or(ctx.Err(), use(dot)); err != nil {
			return err
		}
	}
	return nil
}

// randomSample is as large as --size says, or else as the kd-tree's sample.
func (c *sampleCmd) randomSample(ctx context.Context, layer *pipeline.Layer) (*pipeline.Sample, error) {
	if c.Size != nil {
		return layer.RandomSample(ctx, c.Zoom, *c.Size)
	}
	size := 0
	err := layer.StreamSample(ctx, c.Zoom, func(pipeline.Dot) error {
		size++
		return nil
	})
	if err != nil {
		return nil, err
	}
	if size == 0 {
		return layer.Sample(ctx, c.Zoom)
	}
	return layer.RandomSample(ctx, c.Zoom, size)
}
