package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
)

// logReport tells a person what a build did.
func logReport(con console, output string, report *pipeline.Report, info *query.Info, elapsed time.Duration) {
	con.logf("Built %s (%s) in %.1f s: %s of %s rows, zooms 0 to %d\n",
		output, fileSize(info.Bytes), elapsed.Seconds(),
		humanize.Comma(report.Binned), humanize.Comma(report.Rows), info.MaxZoom)
	for _, attribute := range info.Attributes {
		con.logf("  %s: %s\n", attribute.Name, listValues(attribute))
	}
	for _, skip := range report.Skipped {
		first := skip.First[0]
		con.logf("Skipped %s: %s (%s)\n", plural(skip.Rows, "row"), skip.Reason, listLines(skip))
		con.logf("  %s: %s %d: %s\n", first.Input, first.Unit, first.Line, first.Problem)
	}
	for _, hint := range report.Hints {
		con.logf("Hint: %s\n", hint)
	}
	con.logf("See it with: densitile serve %s\n", output)
}

// listLines says where the first skipped rows are, as in "lines 3, 8, …". It keeps to the input of the very first.
func listLines(skip pipeline.Skip) string {
	first := skip.First[0]
	var numbers []string
	for _, row := range skip.First {
		if row.Input == first.Input {
			numbers = append(numbers, fmt.Sprint(row.Line))
		}
	}
	if skip.Rows == 1 {
		return first.Unit + " " + numbers[0]
	}
	if skip.Rows > int64(len(numbers)) {
		numbers = append(numbers, "…")
	}
	return first.Unit + "s " + strings.Join(numbers, ", ")
}

// hintAtStrays says how much a figure with no --bbox leaves out, if anything.
func hintAtStrays(ctx context.Context, con console, layer *pipeline.Layer) error {
	outside, total, err := layer.OutOfView(ctx)
	if err != nil || outside == 0 {
		return err
	}
	meta := (*dtile.File)(layer.Dataset()).Meta()
	bounds := meta.Grid.Box(meta.Grid.MaxZoom, meta.Bounds)
	con.logf("Hint: far strays are out of view, %s of a total of %s; --bbox %s shows all\n",
		humanize.CommafWithDigits(outside, meta.Decimals), humanize.CommafWithDigits(total, meta.Decimals),
		listSides(meta.Grid.Axes, [4]float64{bounds.West, bounds.South, bounds.East, bounds.North}))
	return nil
}

// buildJSON is what `build --json` prints. Its maps are by reason for skipping. No map or list is ever null.
type buildJSON struct {
	Rows     int64                            `json:"rows"`
	Binned   int64                            `json:"binned"`
	Skipped  map[string]int64                 `json:"skipped"`
	Examples map[string][]pipeline.SkippedRow `json:"examples"`
	Hints    []string                         `json:"hints"`
	ID       string                           `json:"id"`
	Total    query.Amount                     `json:"total"`
	Bytes    int64                            `json:"bytes"`
	Seconds  float64                          `json:"seconds"`
}

func newBuildJSON(report *pipeline.Report, info *query.Info, elapsed time.Duration) buildJSON {
	b := buildJSON{
		Rows:     report.Rows,
		Binned:   report.Binned,
		Skipped:  map[string]int64{},
		Examples: map[string][]pipeline.SkippedRow{},
		Hints:    append([]string{}, report.Hints...),
		ID:       info.ID,
		Total:    info.Total,
		Bytes:    info.Bytes,
		Seconds:  elapsed.Round(time.Millisecond).Seconds(),
	}
	for _, skip := range report.Skipped {
		b.Skipped[skip.Reason] = skip.Rows
		b.Examples[skip.Reason] = skip.First
	}
	return b
}
