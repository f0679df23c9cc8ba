package main

import (
	"bytes"
	"context"
	"errors"
	"image/png"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/pipeline"
)

type adviseCmd struct {
	Inputs []string `arg:"" name:"input" help:"Files or folders of points, as for build; - is standard input."`
	pointFlags
	fileFlags
	BinSize *pair    `placeholder:"W,H" help:"Also measure one grid, with bins of this size in data coordinates."`
	Origin  *pair    `placeholder:"X,Y" help:"Where that grid starts. Default: half a step below the least values."`
	Units   string   `placeholder:"same|different" help:"Whether the axes of a plane share a unit; if not, they are standardised. Default: judged by their spreads."`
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
	advice, err := c.measure(ctx, con)
	if err != nil {
		return err
	}
	if c.Plot != "" {
		if err := writePlot(ctx, con, c.Plot, advice); err != nil {
			return err
		}
	}
	if advice.Skipped > 0 {
		con.logf("Skipped %s; build says why\n", plural(advice.Skipped, "row"))
	}
	if c.JSON {
		return printJSON(con, advice)
	}
	con.printf("%s", advice)
	return nil
}

// measure reads the inputs within the memory budget, and shows its progress.
func (c *adviseCmd) measure(ctx context.Context, con console) (*pipeline.Advice, error) {
	bar := newProgress(con.log)
	defer bar.clear()
	options := pipeline.AdviceOptions{
		BuildOptions: buildOptions(&c.pointFlags, &c.fileFlags),
		BinSize:      (*[2]float64)(c.BinSize),
		Origin:       (*[2]float64)(c.Origin),
		Units:        c.Units,
	}
	options.Memory = uint64(c.Memory)
	options.TempDir = c.TmpDir
	options.Progress = bar.update

	restore := limitMemory(options.Memory)
	defer restore()
	return pipeline.Advise(ctx, c.Inputs, options)
}

func writePlot(ctx context.Context, con console, path string, advice *pipeline.Advice) error {
	return writePicture(ctx, con, path, figurefile.Still.Kind(), func() ([]byte, error) {
		var plot bytes.Buffer
		err := png.Encode(&plot, advice.Plot())
		return plot.Bytes(), err
	})
}
