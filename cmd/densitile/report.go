package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
)

// logReport tells a person what a build did.
func logReport(con console, output string, report *pipeline.Report, info *query.Info, elapsed time.Duration) {
	con.logf("Built %s (%s) in %.1f s: %s of %s rows, zooms 0 to %d\n", output, humanize.Bytes(uint64(info.Bytes)),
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
	con.logf("See it with: densitile serve %s\n", output)
}

func listLines(skip pipeline.Skip) string {
	var places []string
	for _, e := range skip.First {
		if e.Input == skip.First[0].Input {
			places = append(places, fmt.Sprint(e.Line))
		}
	}
	if skip.Rows == 1 {
		return skip.First[0].Unit + " " + places[0]
	}
	if skip.Rows > int64(len(places)) {
		places = append(places, "…")
	}
	return skip.First[0].Unit + "s " + strings.Join(places, ", ")
}

func firstProblem(skip pipeline.Skip) string {
	e := skip.First[0]
	return fmt.Sprintf("%s: %s %d: %s", e.Input, e.Unit, e.Line, e.Problem)
}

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
		Rows: report.Rows, Binned: report.Binned, Skipped: map[string]int64{}, Examples: map[string][]pipeline.SkippedRow{},
		Hints: append([]string{}, report.Hints...), ID: info.ID, Total: info.Total, Bytes: info.Bytes,
		Seconds: elapsed.Round(time.Millisecond).Seconds(),
	}
	for _, skip := range report.Skipped {
		b.Skipped[skip.Reason], b.Examples[skip.Reason] = skip.Rows, skip.First
	}
	return b
}
