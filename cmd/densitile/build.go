package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
)

type buildCmd struct {
	Inputs      []string   `arg:"" name:"input" help:"CSV files, plain or gzipped, or data buffers; - is standard input."`
	Output      string     `short:"o" required:"" placeholder:"OUT.dtile" help:"The dataset to write."`
	X           string     `placeholder:"COL" help:"The column of longitudes or x, by name or number. Default: lon, lng, longitude or x."`
	Y           string     `placeholder:"COL" help:"The column of latitudes or y. Default: lat, latitude or y."`
	Class       []string   `placeholder:"COL" sep:"none" help:"A column to colour and filter by; repeat for more. Default: class, category, label, or the only other column."`
	Weight      string     `placeholder:"COL" help:"A column that says how much each row counts."`
	CRS         string     `default:"4326" placeholder:"4326|3857|plane" help:"Degrees, Web Mercator metres, or a plane for scatterplots and embeddings."`
	Extent      *store.Box `placeholder:"W,S,E,N" help:"Leave out points beyond this. On a plane it is what tile 0/0/0 covers; default: all the points."`
	MaxZoom     *int       `placeholder:"N" help:"The zoom of the finest cells, up to 20. Default: ${maxzoom}."`
	Attribution string     `placeholder:"HTML" help:"The credit that clients show."`
	JSON        bool       `help:"Print the report as JSON."`
}

func (c *buildCmd) Run(ctx context.Context, con console) error {
	start, bar := time.Now(), newProgress(con.log)
	report, err := pipeline.Build(ctx, c.Output, c.Inputs, pipeline.BuildOptions{
		X: c.X, Y: c.Y, Classes: c.Class, Weight: c.Weight,
		CRS: c.CRS, Extent: c.Extent, MaxZoom: c.MaxZoom,
		Attribution: c.Attribution, Progress: bar.update,
	})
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
	con.logf("Built %s (%s) in %.1f s: %s of %s rows, zooms 0 to %d\n", c.Output, humanize.Bytes(uint64(info.Bytes)),
		elapsed.Seconds(), humanize.Comma(report.Binned), humanize.Comma(report.Rows), info.MaxZoom)
	for _, a := range info.Attributes {
		con.logf("  %s: %s\n", a.Name, listValues(a))
	}
	for _, skip := range report.Skipped {
		con.logf("Skipped %s: %s (%s)\n  %s\n", plural(skip.Rows, "row"), skip.Reason, listLines(skip), firstProblem(skip))
	}
	for _, hint := range report.Hints {
		con.logf("Hint: %s\n", hint)
	}
	con.logf("See it with: densitile serve %s\n", c.Output)
	return nil
}

func listLines(skip pipeline.Skip) string {
	var places []string
	for _, e := range skip.Examples {
		if e.Input == skip.Examples[0].Input {
			places = append(places, fmt.Sprint(e.Line))
		}
	}
	if skip.Rows == 1 {
		return "line " + places[0]
	}
	if skip.Rows > int64(len(places)) {
		places = append(places, "…")
	}
	return "lines " + strings.Join(places, ", ")
}

func firstProblem(skip pipeline.Skip) string {
	e := skip.Examples[0]
	return fmt.Sprintf("%s: line %d: %s", e.Input, e.Line, e.Problem)
}

type buildJSON struct {
	Rows     int64                    `json:"rows"`
	Binned   int64                    `json:"binned"`
	Skipped  map[string]int64         `json:"skipped"`
	Examples map[string][]exampleJSON `json:"examples"`
	Hints    []string                 `json:"hints"`
	ID       string                   `json:"id"`
	Total    pipeline.Amount          `json:"total"`
	Bytes    int64                    `json:"bytes"`
	Seconds  float64                  `json:"seconds"`
}

type exampleJSON struct {
	Input   string `json:"input"`
	Line    int64  `json:"line"`
	Problem string `json:"problem"`
}

func newBuildJSON(report *pipeline.Report, info *pipeline.Info, elapsed time.Duration) buildJSON {
	b := buildJSON{
		Rows: report.Rows, Binned: report.Binned, Skipped: map[string]int64{}, Examples: map[string][]exampleJSON{},
		Hints: append([]string{}, report.Hints...), ID: info.ID, Total: info.Total, Bytes: info.Bytes,
		Seconds: elapsed.Round(time.Millisecond).Seconds(),
	}
	for _, skip := range report.Skipped {
		b.Skipped[skip.Reason] = skip.Rows
		for _, e := range skip.Examples {
			b.Examples[skip.Reason] = append(b.Examples[skip.Reason], exampleJSON(e))
		}
	}
	return b
}
