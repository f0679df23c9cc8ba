package pipeline

import "github.com/densitile/densitile/pipeline/internal/build"

// A Report accounts for every row of a build: Rows is Binned plus all Skipped.
type Report struct {
	// ID is the dataset's id.
	ID           string
	Rows, Binned int64
	Skipped      []Skip // the most frequent reason first
	// Hints are sentences about flags that might suit the data better.
	Hints []string
	// Tracks is nil unless rows were joined into tracks.
	Tracks *TrackReport
}

// A TrackReport says how rows were joined.
type TrackReport struct {
	Tracks int64 `json:"tracks"`
	// Steps counts the pairs of rows that follow one another in a track.
	Steps int64 `json:"steps"`
	// MaxGap is the option as it was given or chosen, and Breaks counts the Steps that it left out.
	MaxGap string `json:"maxGap"`
	Breaks int64  `json:"breaks"`
	// BreaksLength is about how long those are together, in kilometres or a plane's units.
	BreaksLength float64 `json:"breaksLength"`
}

// A Skip counts the rows that were left out for one reason.
type Skip struct {
	Reason string
	Rows   int64
	// First has the first few of them.
	First []SkippedRow
}

// A SkippedRow is the place and the fault of one row.
type SkippedRow struct {
	Input string `json:"input"`
	// Unit is what Line counts: "line", "row" or "record".
	Unit    string `json:"unit"`
	Line    int64  `json:"line"`
	Problem string `json:"problem"`
}

func newReport(built *build.Report) *Report {
	report := &Report{ID: built.ID, Rows: built.Rows, Binned: built.Rows, Hints: built.Hints}
	report.Tracks = (*TrackReport)(built.Tracks)
	for _, skipped := range built.Skipped {
		skip := Skip{Reason: skipped.Reason, Rows: skipped.Rows}
		for _, example := range skipped.Examples {
			skip.First = append(skip.First, SkippedRow(example))
		}
		report.Skipped = append(report.Skipped, skip)
		report.Binned -= skip.Rows
	}
	return report
}
