package build

import (
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/build/line"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
	"github.com/densitile/densitile/pipeline/internal/build/track"
)

// A TrackReport says how rows were joined. See pipeline.TrackReport.
type TrackReport struct {
	Tracks       int64
	Steps        int64
	MaxGap       string
	Breaks       int64
	BreaksLength float64
}

// fromTracks joins the rows into segments, and writes the dataset of their lengths.
func (b *build) fromTracks(output string) (*Report, error) {
	if err := b.checkForSegments(); err != nil {
		return nil, err
	}
	gap, err := b.statedGap()
	if err != nil {
		return nil, err
	}
	if b.Extent != nil && b.units == point.Degrees && !scan.CouldBeDegrees(*b.Extent) {
		return nil, errors.New("with --track, give --extent in degrees")
	}
	b.reader.Limits.Extent = nil // A step is cut where it leaves the extent, so the rows beyond that are needed.

	fixes := track.NewSorter(len(b.Columns.Measures), int(b.Memory/2), b.Input.TempDir)
	defer fixes.Close()
	scanned, err := b.withRejects(b.Rejects, func(rejects io.Writer) (*scan.Result, error) {
		return b.reader.ScanFixes(b.ctx, fixes, b.workers(), rejects)
	})
	if err != nil {
		return nil, err
	}
	if b.MaxGap == "" {
		if gap, err = b.suggestGap(fixes); err != nil {
			return nil, err
		}
	}

	segments := b.newSegments()
	defer segments.Close()
	joined, err := b.join(fixes, gap, segments)
	if err != nil {
		return nil, err
	}
	fixes.Close() // This frees its memory before the segments are traced.
	if b.Columns.Time != "" && scanned.Time == "" {
		b.hints.Add("%s holds numbers, not dates: it orders the rows as seconds would, and the dataset has no time",
			b.Columns.Time)
		b.Columns.Time = ""
	}
	report, err := b.fromSegments(output, segments, scanned)
	if err != nil {
		return nil, err
	}
	report.Tracks = joined
	return report, nil
}

// statedGap reads --max-gap, if it is given.
func (b *build) statedGap() (track.Gap, error) {
	if b.MaxGap == "" {
		return track.Gap{}, nil
	}
	gap, err := track.ParseGap(b.MaxGap, b.grid.Plane)
	if gap.Pause > 0 && b.Columns.Time == "" {
		return gap, fmt.Errorf("--max-gap %s has a pause, which needs --time", b.MaxGap)
	}
	return gap, err
}

// suggestGap returns the gap that suits the steps of some fixes.
func (b *build) suggestGap(fixes *track.Sorter) (track.Gap, error) {
	survey := track.NewSurvey()
	_, err := fixes.Join(b.ctx, b.stepLength, b.stage("surveying"), survey.Add)
	return survey.Gap(b.Columns.Time != "", b.grid.Plane), err
}

func (b *build) stepLength(from, to orb.Point) float64 { return line.Distance(from, to, b.units) }

// join adds to a store each step that a gap does not break.
func (b *build) join(fixes *track.Sorter, gap track.Gap, to *line.Store) (*TrackReport, error) {
	report := &TrackReport{MaxGap: gap.Text(b.grid.Plane)}
	segments := to.NewWriter(b.units)
	counts, err := fixes.Join(b.ctx, b.stepLength, b.stage("joining"), func(step track.Step) error {
		from := step.From
		if gap.Breaks(step.Length, step.Pause()) {
			report.Breaks++
			report.BreaksLength += step.Length
			return nil
		}
		if step.Length == 0 || from.Weight == 0 {
			return nil
		}
		segment := line.Segment{From: from.At, To: step.To.At, Weight: from.Weight, Set: from.Set, Time: from.Time}
		return segments.Add(segment, from.Measures)
	})
	if err != nil {
		return nil, err
	}
	report.BreaksLength = numfmt.Round(report.BreaksLength, 3)
	report.Tracks = counts.Tracks
	report.Steps = counts.Steps

	switch counts.Steps {
	case 0:
		return nil, fmt.Errorf("no two rows have the same %s, so none can be joined; is --track the right column?",
			b.Columns.Track)
	case report.Breaks:
		return nil, fmt.Errorf("--max-gap %s breaks every step of the tracks; give a longer one", report.MaxGap)
	}
	b.hintAtTracks(counts)
	return report, segments.Flush()
}

func (b *build) hintAtTracks(counts track.Counts) {
	const manyTies = 0.05 // of the steps
	if b.Columns.Time == "" {
		b.hints.Add("rows were joined in the order of the file; to join them in order of a column, give --time")
	} else if float64(counts.Ties) > manyTies*float64(counts.Steps) {
		b.hints.Add("%s rows have the time of another place on their track, and were joined nearest first; "+
			"is there a finer --time?", humanize.Comma(counts.Ties))
	}
	if counts.Lone > 0 {
		b.hints.Add("a track of one row has no length; there are %s of those", humanize.Comma(counts.Lone))
	}
}
