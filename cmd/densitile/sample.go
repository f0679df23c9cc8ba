package main

import (
	"context"
	"errors"

	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline"
)

type sampleCmd struct {
	File    string   `arg:"" help:"A .dtile file."`
	Zoom    int      `required:"" placeholder:"Z" help:"The zoom at which the dots are to be seen."`
	Method  string   `default:"kdtree" enum:"kdtree,random" help:"kdtree keeps outliers and rare classes; random is the baseline."`
	Size    *int     `placeholder:"N" help:"The size of a random sample. Default: that of the kd-tree's."`
	Metrics bool     `help:"Print, as JSON, how well the sample keeps densities, outliers and rare classes."`
	Style   string   `default:"sample" help:"A style whose mix is sample, to set cell, lambda, tau and depth."`
	By      string   `placeholder:"ATTRIBUTE" help:"The attribute whose values are the classes. Default: the first."`
	Filter  []string `placeholder:"ATTRIBUTE:VALUE" sep:"none" help:"Sample only this value; repeat for more."`
}

func (c *sampleCmd) Validate() error {
	if c.Size != nil && c.Method != "random" {
		return errors.New("--size needs --method random; a kd-tree's size follows from the zoom and the style")
	}
	return nil
}

func (c *sampleCmd) Run(ctx context.Context, con console) error {
	flags := layerFlags{Style: c.Style, By: c.By, Filter: c.Filter}
	return flags.withLayer(ctx, c.File, func(layer *pipeline.Layer) error {
		sample, err := c.takeSample(ctx, layer)
		if err != nil {
			return err
		}
		if c.Metrics {
			return printMetrics(ctx, con, sample)
		}
		return printDots(con, sample)
	})
}

func (c *sampleCmd) takeSample(ctx context.Context, layer *pipeline.Layer) (*pipeline.Sample, error) {
	if c.Size != nil {
		return layer.RandomSample(ctx, c.Zoom, *c.Size)
	}
	byTree, err := layer.Sample(ctx, c.Zoom)
	if err != nil {
		return nil, err
	}
	if c.Method == "random" && len(byTree.Dots) > 0 {
		return layer.RandomSample(ctx, c.Zoom, len(byTree.Dots))
	}
	return byTree, nil
}

func printMetrics(ctx context.Context, con console, sample *pipeline.Sample) error {
	metrics, err := sample.Metrics(ctx)
	if err != nil {
		return err
	}
	return printJSON(con, metrics)
}

func printDots(con console, sample *pipeline.Sample) error {
	out := con.newCSV()
	out.Write("x", "y", "class")
	for _, dot := range sample.Dots {
		out.Write(words.Number(dot.X), words.Number(dot.Y), dot.Class)
	}
	return out.Flush()
}
