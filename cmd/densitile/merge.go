package main

import (
	"context"

	"github.com/densitile/densitile/pipeline"
)

type mergeCmd struct {
	Inputs []string `arg:"" name:"file" help:".dtile files with the same grid and attributes."`
	Output string   `short:"o" required:"" placeholder:"OUT.dtile" help:"The dataset to write; it may be one of the inputs."`
	Once   bool     `help:"Leave out any dataset that has been merged in already, so that a job can be retried."`
}

func (c *mergeCmd) Run(ctx context.Context, con console) error {
	bar := newProgress(con.log)
	options := pipeline.MergeOptions{Progress: bar.update, Notify: con.say, Once: c.Once}
	err := pipeline.Merge(ctx, c.Output, c.Inputs, options)
	bar.clear()
	if err != nil {
		return err
	}
	info, err := describe(c.Output)
	if err != nil {
		return err
	}
	inputs := plural(int64(len(c.Inputs)), "dataset")
	if c.Once { // Some may have been left out.
		inputs = "what was new"
	}
	con.logf("Merged %s into %s (%s), with a total of %s\n",
		inputs, c.Output, fileSize(info.Bytes), describeTotal(info))
	return nil
}
