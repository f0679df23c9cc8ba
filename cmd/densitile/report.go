package main

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/pipeline"
)

// logReport tells a person what a build did.
func logReport(con console, output string, report *pipeline.Report, info *query.Info, elapsed time.Duration) {
	con.logf("Built %s (%s) in %.1f s: %s of %s rows, zooms 0 to %d\n",
		output, fileSize(info.Bytes), elapsed.Seconds(),
		humanize.Comma(report.Binned), humanize.Comma(report.Rows), info.MaxZoom)
	for _, attribute := range info.Attributes {
		con.logf("  %s: %s\n", attribute.Name, listValues(attribute, info.Unit))
	}
	if info.Time != nil {
		con.logf("  Time: %s\n", describeTime(info.Time))
	}
	if len(info.Sums) > 0 {
		con.logf("  Means and sums of: %s\n", strings.Join(info.Sums, ", "))
	}
	if info.Unit != "" {
		con.logf("  Lines: %s in all\n", describeTotal(info))
	} else if info.Weight != "" {
		con.logf("  Weight: %s, %s in all\n", info.Weight, describeTotal(info))
	}
	if t := report.Tracks; t != nil {
		con.logf("  Tracks: %s, with %s; --max-gap %s leaves out %s of those (%s %s)\n", humanize.Comma(t.Tracks),
			plural(t.Steps, "step"), t.MaxGap, humanize.Comma(t.Breaks), humanize.Commaf(t.BreaksLength), info.Unit)
	}
	logSkipsAndHints(con, report)
	con.logf("See it with: densitile serve %s\n", output)
	if flags := exampleFlags(info); flags != "" {
		con.logf("Or draw it: densitile render %s%s -o map.png\n", output, flags)
	}
}

func logSkipsAndHints(con console, report *pipeline.Report) {
	for _, skip := range report.Skipped {
		first := skip.First[0]
		con.logf("Skipped %s: %s (%s)\n", plural(skip.Rows, "row"), skip.Reason, listLines(skip))
		con.logf("  %s: %s %d: %s\n", first.Input, first.Unit, first.Line, first.Problem)
	}
	for _, hint := range report.Hints {
		con.logf("Hint: %s\n", hint)
	}
}

// exampleFlags returns flags that ask for a mean and a range of time, if the dataset has them. Each follows a space.
func exampleFlags(info *query.Info) string {
	var flags string
	if len(info.Sums) > 0 {
		flags += " --value " + shellWord("mean:"+info.Sums[0])
	}
	if info.Time != nil && info.Time.From != info.Time.To {
		flags += " --time " + lastPeriod(info.Time)
	}
	return flags
}

// lastPeriod returns the last year of a span that has several, or else its last month, day or unit.
func lastPeriod(span *query.TimeInfo) string {
	if sunday, err := time.Parse(time.DateOnly, span.To); err == nil && span.Unit == period.Week {
		return sunday.AddDate(0, 0, -6).Format(time.DateOnly) + "/" + span.To // Any other period would cut through a week.
	}
	for _, length := range []int{len("2024"), len("2024-01"), len("2024-01-31")} {
		if length < len(span.To) && !strings.HasPrefix(span.From, span.To[:length]) {
			return span.To[:length]
		}
	}
	return span.To
}

var plainWord = regexp.MustCompile(`^[\pL\d_:.+-]+$`)

// shellWord quotes text if a shell would not take it as it is.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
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

// hintAtEmptyRanges says which of some ranges lie wholly outside a dataset's time. It passes over any that is no range.
func hintAtEmptyRanges(con console, meta *dtile.Meta, ranges ...string) {
	for _, text := range ranges {
		if r, _ := meta.ParseTime(text); r != nil && !r.Overlaps(meta.Time.Range) {
			con.logf("Hint: no row is in %s; the dataset spans %s\n", text, meta.Time.Format(meta.Time.Range))
		}
	}
}

// hintAtStrays says how much a figure with no --bbox leaves out, if anything.
func hintAtStrays(ctx context.Context, con console, layer *pipeline.Layer) error {
	outside, total, err := layer.OutOfView(ctx)
	if err != nil || outside == 0 {
		return err
	}
	meta := (*dtile.File)(layer.Dataset()).Meta()
	bounds := meta.Grid.Box(meta.Grid.MaxZoom, meta.Bounds)
	stored := func(sum float64) string { // This drops the noise of adding up fractions.
		return amount(math.Round(sum*math.Pow10(meta.Decimals))/math.Pow10(meta.Decimals), meta.Unit)
	}
	con.logf("Hint: far strays are out of view, %s of a total of %s; --bbox %s shows all\n",
		stored(outside), stored(total),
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
	Unit     string                           `json:"unit,omitempty"`
	Time     *query.TimeInfo                  `json:"time,omitempty"`
	Sums     []string                         `json:"sums,omitempty"`
	Weight   string                           `json:"weight,omitempty"`
	Tracks   *pipeline.TrackReport            `json:"tracks,omitempty"`
	Bytes    int64                            `json:"bytes"`
	Seconds  float64                          `json:"seconds"`
}

func newBuildJSON(report *pipeline.Report, info *query.Info, elapsed time.Duration) buildJSON {
	b := buildJSON{
		Rows:     report.Rows,
		Binned:   report.Binned,
		Tracks:   report.Tracks,
		Skipped:  map[string]int64{},
		Examples: map[string][]pipeline.SkippedRow{},
		Hints:    append([]string{}, report.Hints...),
		ID:       info.ID,
		Total:    info.Total,
		Unit:     info.Unit,
		Time:     info.Time,
		Sums:     info.Sums,
		Weight:   info.Weight,
		Bytes:    info.Bytes,
		Seconds:  elapsed.Round(time.Millisecond).Seconds(),
	}
	for _, skip := range report.Skipped {
		b.Skipped[skip.Reason] = skip.Rows
		b.Examples[skip.Reason] = skip.First
	}
	return b
}
