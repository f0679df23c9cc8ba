package pipeline

import (
	"slices"

	"github.com/densitile/densitile/internal/input"
)

// A Report accounts for every row of a build: Rows is Binned plus all Skipped.
type Report struct {
	// ID is that of the dataset.
	ID           string
	Rows, Binned int64
	Skipped      []Skip // the most frequent reason first
	// Hints are sentences about flags that might suit the data better.
	Hints []string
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

func newReport(id string, scanned *input.Result, hints []string) *Report {
	report := &Report{ID: id, Rows: scanned.Rows, Binned: scanned.Rows, Hints: slices.Concat(scanned.Hints, hints)}
	for _, skipped := range scanned.Skipped {
		skip := Skip{Reason: skipped.Reason, Rows: skipped.Rows}
		for _, example := range skipped.Examples {
			skip.First = append(skip.First, SkippedRow(example))
		}
		report.Binned, report.Skipped = report.Binned-skip.Rows, append(report.Skipped, skip)
	}
	return report
}
