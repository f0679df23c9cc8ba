package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/internal/input/clickhouse"
	"github.com/densitile/densitile/pipeline"
)

type matrixCmd struct {
	Inputs   []string `arg:"" name:"input" help:"Files or folders of rows, as for build; - is standard input."`
	Columns  []string `required:"" placeholder:"A,B,C" help:"2 to 12 columns of numbers, dates or times, by name or number."`
	Class    []string `placeholder:"COL[:CUT]" sep:"none" help:"The column to colour by, whose rare values are kept. Cuts are as for build."`
	Log      []string `placeholder:"COL" help:"Make the axis of this column logarithmic; repeat for more."`
	Size     *int     `placeholder:"N" help:"The most rows in the sample. Default: 4,000."`
	Output   string   `short:"o" placeholder:"OUT.png|svg" help:"Draw the matrix. Default: print the sample as CSV."`
	Title    string   `help:"Written above the picture."`
	Scale    int      `default:"1" help:"Device pixels to the screen pixel; 2 for a sharp screen or print."`
	TimeZone string   `placeholder:"NAME" help:"The zone in which times are shown and cut, such as Europe/Paris."`
	Strict   bool     `help:"Fail on the first bad row."`
	Memory   byteSize `default:"1GiB" help:"Fail if the rows need more: 34 bytes each, and 8 for each of --columns."`
	TmpDir   string   `placeholder:"DIR" help:"Where a stream is kept, to be read twice. Default: the system's temporary folder."`
	formatFlags
}

func (c *matrixCmd) Validate() error {
	switch {
	case c.Size != nil && *c.Size < 1:
		return errors.New("--size must be 1 or more")
	case c.Output == "" && (c.Title != "" || c.Scale != 1):
		return errors.New("--title and --scale are for a picture; give -o NAME.png or NAME.svg")
	case slices.ContainsFunc(c.Inputs, clickhouse.IsAddress):
		return errors.New("build has ClickHouse bin a table, but a matrix needs the rows; " +
			"pipe in a query's answer with FORMAT CSVWithNames, and give - as the input")
	}
	return nil
}

func (c *matrixCmd) Run(ctx context.Context, con console) error {
	if c.Output == "" {
		return c.print(ctx, con)
	}
	format, err := figurefile.ForPath(c.Output)
	if err != nil || format.Animated {
		return fmt.Errorf("cannot write %s: a matrix is a .png or a .svg; without -o, the sample is printed as CSV", c.Output)
	}
	return writePicture(ctx, con, c.Output, format.Kind(), func() ([]byte, error) { return c.draw(ctx, con, format) })
}

func (c *matrixCmd) print(ctx context.Context, con console) error {
	matrix, err := c.sample(ctx, con)
	if err != nil {
		return err
	}
	out := con.newCSV()
	out.Write(matrix.Names...)
	for _, row := range matrix.Rows {
		out.Write(row...)
	}
	return out.Flush()
}

func (c *matrixCmd) draw(ctx context.Context, con console, format figurefile.Format) ([]byte, error) {
	matrix, err := c.sample(ctx, con)
	if err != nil {
		return nil, err
	}
	options := pipeline.FigureOptions{Title: c.Title, Scale: c.Scale, SVG: format == figurefile.Drawing}
	figure, err := matrix.Figure(ctx, options)
	if err != nil {
		return nil, err
	}
	if options.SVG {
		return figure.SVG, nil
	}
	var picture bytes.Buffer
	err = png.Encode(&picture, figure.Frames[0])
	return picture.Bytes(), err
}

// sample reads the inputs, shows its progress, and says what became of their rows.
func (c *matrixCmd) sample(ctx context.Context, con console) (*pipeline.Matrix, error) {
	bar := newProgress(con.log)
	options := pipeline.MatrixOptions{
		BuildOptions: buildOptions(
			&pointFlags{Class: c.Class, Log: c.Log},
			&fileFlags{TimeZone: c.TimeZone, formatFlags: c.formatFlags},
		),
		Columns: c.Columns,
	}
	if c.Size != nil {
		options.Size = *c.Size
	}
	options.Strict = c.Strict
	options.Memory = uint64(c.Memory)
	options.TempDir = c.TmpDir
	options.Progress = bar.update

	matrix, err := pipeline.SampleMatrix(ctx, c.Inputs, options)
	bar.clear()
	if err != nil {
		return nil, err
	}
	con.logf("Sampled %s of %s\n", humanize.Comma(int64(len(matrix.Rows))), plural(matrix.Report.Binned, "usable row"))
	logSkipsAndHints(con, matrix.Report)
	return matrix, nil
}
