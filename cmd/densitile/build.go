package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/densitile/densitile/internal/input/clickhouse"
	"github.com/densitile/densitile/pipeline"
)

type buildCmd struct {
	Inputs []string `arg:"" name:"input" help:"Files or folders, compressed or not: ${formatTitles}. - is standard input, and clickhouse://HOST:PORT/DB.TABLE a table."`
	Output string   `short:"o" required:"" placeholder:"OUT.dtile" help:"The dataset to write."`
	pointFlags
	valueFlags
	fileFlags
	Lines       bool     `help:"Add up the lengths of lines, and skip any points and polygons. GPX tracks and GTFS shapes are then lines."`
	Track       string   `placeholder:"COL" help:"Join the rows of each id in this column into a line, in order of --time."`
	MaxGap      string   `placeholder:"PAUSE,JUMP" help:"Break a track at a longer pause or jump: 30min, 5km, 30min,5km or none. Default: one that suits the data."`
	Binning     string   `default:"standard" enum:"standard,random,area" help:"random and area cure the stripes of rounded coordinates."`
	Pixels      bool     `help:"x and y are already world pixels at --max-zoom, as the query of \"densitile sql\" gives them."`
	Strict      bool     `help:"Fail on the first bad row."`
	Rejects     string   `placeholder:"FILE" help:"Write the skipped rows, with their reasons, as CSV."`
	Memory      byteSize `default:"1GiB" help:"Beyond this, sorted cells spill to disk."`
	TmpDir      string   `placeholder:"DIR" help:"Where they spill. Default: beside the output."`
	Attribution string   `placeholder:"HTML" help:"The credit that clients show."`
	JSON        bool     `help:"Print the report as JSON."`
}

func (c *buildCmd) Run(ctx context.Context, con console) error {
	start := time.Now()
	bar := newProgress(con.log)
	options := buildOptions(&c.pointFlags, &c.fileFlags)
	options.Measures = c.Measure
	options.Time = c.Time
	options.Lines = c.Lines
	options.Track = c.Track
	options.MaxGap = c.MaxGap
	options.Binning = c.Binning
	options.Pixels = c.Pixels
	options.Strict = c.Strict
	options.Rejects = c.Rejects
	options.Memory = uint64(c.Memory)
	options.TempDir = c.TmpDir
	options.Attribution = c.Attribution
	options.Progress = bar.update
	options.Notify = func(message string) {
		bar.clear()
		con.say(message)
	}
	if slices.ContainsFunc(c.Inputs, clickhouse.IsAddress) {
		counts, err := c.queryClickHouse(ctx, &options)
		if err != nil {
			return err
		}
		defer counts.Close()
	}
	defer limitMemory(options.Memory)()
	report, err := pipeline.Build(ctx, c.Output, c.Inputs, options)
	bar.clear()
	if err != nil {
		return err
	}
	elapsed := time.Since(start)
	info, err := describe(c.Output)
	if err != nil {
		return err
	}
	if c.JSON {
		return printJSON(con, newBuildJSON(report, info, elapsed))
	}
	logReport(con, c.Output, report, info, elapsed)
	return nil
}

// queryClickHouse has the cluster bin its table, and turns the build into one of the pixels that it sends.
func (c *buildCmd) queryClickHouse(ctx context.Context, options *pipeline.BuildOptions) (io.Closer, error) {
	if len(c.Inputs) > 1 || c.Geometry != "" || len(c.ClassColumns) > 0 || c.Pixels {
		return nil, errors.New("a ClickHouse table is built on its own, " +
			"and cannot supply --geometry, --class-columns or --pixels")
	}
	if c.Track != "" {
		return nil, errors.New("a database bins its rows before they could be joined; for --track, export them to a file")
	}
	table, err := clickhouse.Parse(c.Inputs[0])
	if err != nil {
		return nil, err
	}
	query, err := c.query("clickhouse", table.Name, &c.valueFlags)
	if err != nil {
		return nil, err
	}
	counts, err := table.Counts(ctx, query)
	if err != nil {
		return nil, err
	}
	c.Inputs = []string{"-"}
	options.Stream = counts
	options.StreamName = table.Address
	options.Format = "csv"
	options.Delimiter = ","
	options.Decimal = "."
	options.X, options.Y = "x", "y"
	options.Weight = "count"
	options.Pixels = true
	options.Time = "" // The answer says what its time is.
	return counts, nil
}
