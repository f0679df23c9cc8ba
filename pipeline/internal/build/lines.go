package build

import (
	"io"

	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// chooseKind settles whether points or lines are read, from --lines or else from the first table.
func (b *build) chooseKind(first *columns.Plan) {
	switch {
	case b.Input.Lines:
		b.reader.Kind = scan.Lines
	case !b.skipsLines && b.Columns.Track == "":
		b.reader.Kind = scan.GuessKind(first)
	}
	if b.reader.Kind != scan.OnlyLines { // Only that guess can be proved wrong, and make the reading start again.
		b.files.ReadOnce()
	}
}

// fromLines scans the rows' lines into segments, and writes the dataset of their lengths.
func (b *build) fromLines(output string) (*Report, error) {
	// Lines that are only guessed at may yet give way to points, for which the flags are right.
	if err := b.checkForSegments(); err != nil && b.reader.Kind == scan.Lines {
		return nil, err
	}
	segments := b.newSegments()
	defer segments.Close()
	scanned, err := b.withRejects(b.Rejects, func(rejects io.Writer) (*scan.Result, error) {
		return b.reader.ScanLines(b.ctx, segments, b.workers(), rejects)
	})
	if err != nil {
		return nil, err
	}
	return b.fromSegments(output, segments, scanned)
}
