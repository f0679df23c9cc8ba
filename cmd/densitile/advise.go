package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/numfmt"
	"github.com/densitile/densitile/internal/words"
	"github.com/densitile/densitile/pipeline"
)

type adviseCmd struct {
	Inputs []string `arg:"" name:"input" help:"Files or folders of points, as for build; - is standard input."`
	pointFlags
	fileFlags
	BinSize *pair    `placeholder:"W,H" help:"Also measure one grid, with bins of this size in data coordinates."`
	Origin  *pair    `placeholder:"X,Y" help:"Where that grid starts. Default: half a step below the least values."`
	Plot    string   `placeholder:"FILE.png" help:"Draw the loss curves."`
	Memory  byteSize `default:"1GiB" help:"Beyond this, sorted cells spill to disk."`
	TmpDir  string   `placeholder:"DIR" help:"Where they spill. Default: the system's temporary folder."`
	JSON    bool     `help:"Print the advice as JSON."`
}

func (c *adviseCmd) Validate() error {
	if c.Plot != "" && !strings.EqualFold(filepath.Ext(c.Plot), ".png") {
		return errors.New("--plot must name a .png")
	}
	return nil
}

func (c *adviseCmd) Run(ctx context.Context, con console) error {
	bar := newProgress(con.log)
	options := pipeline.AdviceOptions{BuildOptions: buildOptions(&c.pointFlags, &c.fileFlags), BinSize: (*[2]float64)(c.BinSize), Origin: (*[2]float64)(c.Origin)}
	options.Memory, options.TempDir, options.Progress = uint64(c.Memory), c.TmpDir, bar.update
	defer limitMemory(options.Memory)()
	advice, err := pipeline.Advise(ctx, c.Inputs, options)
	bar.clear()
	if err != nil {
		return err
	}
	if c.Plot != "" {
		var plot bytes.Buffer
		if err := png.Encode(&plot, advice.Plot()); err != nil {
			return err
		}
		if err := writeFile(con, c.Plot, plot.Bytes()); err != nil {
			return err
		}
	}
	if advice.Skipped > 0 {
		con.logf("Skipped %s; build says why\n", plural(advice.Skipped, "row"))
	}
	if c.JSON {
		return printJSON(con, advice)
	}
	table := tabwriter.NewWriter(con.out, 0, 0, 3, ' ', tabwriter.AlignRight)
	printAdvice(console{out: table}, advice)
	return table.Flush()
}

func printAdvice(con console, a *pipeline.Advice) {
	short := func(v float64) string { return humanize.Commaf(numfmt.Round(v, 4)) }
	row := func(label string, values ...float64) {
		for _, v := range values {
			label += "\t" + short(v)
		}
		con.printf("%s\t\n", label)
	}
	con.printf("%s points; x %s, and y %s.\n", humanize.Commaf(a.Total), describeStep(a.Resolution[0]), describeStep(a.Resolution[1]))
	if a.StripesFrom != nil {
		con.printf("Standard binning makes stripes and gaps from about zoom %d.\n", *a.StripesFrom)
	}
	units := "Web Mercator metres"
	if a.Plane {
		units = "the data's units"
	}
	con.printf("\nSpatial loss: the mean distance from a point to the centre of its pixel, in %s\n", units)
	row("zoom\twidth\theight\tstandard\trandom\tnet")
	for _, z := range a.Zooms {
		row(fmt.Sprint(z.Zoom), z.Pixel[0], z.Pixel[1], z.Standard/a.Total, z.Random/a.Total, z.Net/a.Total)
	}
	bins := "those bins"
	if g := a.GridLoss; g != nil {
		con.printf("\nThe same for bins of %v by %v from %v, %v, in data coordinates\n", g.BinSize[0], g.BinSize[1], g.Origin[0], g.Origin[1])
		row("occupied\tstandard\trandom\tnet")
		row(humanize.Comma(int64(len(g.Bins))), g.Standard/a.Total, g.Random/a.Total, g.Net/a.Total)
	} else {
		bins = fmt.Sprint("the pixels of zoom ", *a.FrequencyZoom)
	}
	con.printf("\nFrequency loss: the sum of squared errors when %s have a few shades\n", bins)
	row("levels\tequal\tquantile\tlog, equal\tlog, quantile")
	for _, f := range a.Frequency {
		row(fmt.Sprint(f.Levels), f.Equal, f.Quantile, f.LogEqual, f.LogQuantile)
	}
	con.printf("\nBuild with:  %s\n", strings.Join(a.Flags, " "))
	con.printf("Style with:  \"rescale\": {\"type\": %q, \"levels\": %d}\n", a.Rescale.Type, a.Rescale.Levels)
}

func describeStep(step float64) string {
	if step == 0 {
		return "is continuous"
	}
	return "is rounded to steps of " + words.Number(step)
}
