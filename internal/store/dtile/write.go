package dtile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
)

// sizes say how a file is cut up. Only tests choose their own, to make a deep tree of few cells.
type sizes struct {
	// leafCap is the most cells that a tile holds before it gets children. A larger one makes the file smaller, and
	// the tiles just above it slower.
	leafCap int
	details detail.Sizes
}

var defaultSizes = sizes{leafCap: 1 << 15, details: detail.DefaultSizes}

// Contents are what a dataset is made from.
type Contents struct {
	Schema
	// Cells yields the finest cells in batches of the schema's Shape, ordered by position, set and time, with no two
	// alike in all. Timed batches split no pixel. No batch is used after its yield has returned.
	Cells iter.Seq2[cell.Batch, error]
	// Sample is needed if the schema has measures, and must be nil otherwise.
	Sample *Sample
	// Summarising, if not nil, is told how far the work on times and sums has come, which follows the last cell. An
	// error from it ends the writing.
	Summarising func(done, total int64) error
}

// Write makes a dataset, in one pass over its cells. The file appears whole or not at all: on an error, whatever was
// at path still is.
func Write(path string, contents Contents) (*Meta, error) { return write(path, contents, defaultSizes) }

func write(path string, contents Contents, sizes sizes) (*Meta, error) {
	hasSample := contents.Sample != nil
	hasMeasures := len(contents.Measures) > 0
	if hasSample != hasMeasures {
		return nil, fmt.Errorf("%s: measures and a sample go together", path)
	}
	if err := contents.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	var meta *Meta
	err := atomicfile.Write(path, func(temp string) error {
		out, err := openSink(temp)
		if err != nil {
			return err
		}
		meta, err = writeContents(out, contents, sizes)
		if err := errors.Join(err, out.close()); err != nil {
			return err
		}
		return os.Truncate(temp, out.size) // bbolt grows a file ahead of its needs.
	})
	if err != nil {
		return nil, err
	}
	return meta, nil
}

// writeContents writes the nodes with the times and sums, and then the sample and the description.
func writeContents(out *sink, contents Contents, sizes sizes) (*Meta, error) {
	next, stop := iter.Pull2(contents.Cells)
	defer stop()
	p := &pyramid{
		stream:  &cellStream{next: next, describer: newDescriber(contents.Schema)},
		out:     out,
		maxZoom: contents.Grid.MaxZoom,
		leafCap: sizes.leafCap,
	}
	pages := &pageSink{out: out}
	if !contents.Shape().IsPlain() {
		p.stream.details = detail.NewWriter(pages, contents.layout(), sizes.details)
		defer p.stream.details.Abandon()
	}
	d, err := p.build()
	if err != nil {
		return nil, err
	}
	if p.stream.details != nil {
		stop() // This frees the memory of whatever made the cells.
		d.Details, err = p.stream.details.Finish(contents.Summarising)
		if err := cmp.Or(err, pages.Commit()); err != nil {
			return nil, err
		}
	}
	if err := out.finish(d, contents.Sample); err != nil {
		return nil, err
	}
	return d.Meta, nil
}

// Claim is atomicfile.Claim for a dataset.
func Claim(ctx context.Context, path string, notify func(message string)) (release func(), err error) {
	const magic, magicOffset = "\xed\xda\x0c\xed", 16 // of bbolt
	hasMagic := func(start []byte) bool {
		return len(start) > magicOffset && bytes.HasPrefix(start[magicOffset:], []byte(magic))
	}
	return atomicfile.Claim(ctx, path, atomicfile.Kind{Name: "a dataset", Ending: ".dtile", Matches: hasMagic}, notify)
}
