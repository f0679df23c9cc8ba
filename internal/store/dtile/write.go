package dtile

import (
	"errors"
	"fmt"
	"iter"
	"os"

	"github.com/densitile/densitile/internal/atomicfile"
)

// leafCap is the most cells that a tile holds before it gets children. A larger one makes the file smaller, and the
// tiles just above it slower.
const leafCap = 1 << 15

// Contents are what a dataset is made from.
type Contents struct {
	Schema
	// Cells yields the finest cells in batches, ordered by position and then set, with no two alike in both. No batch
	// is used after its yield has returned.
	Cells iter.Seq2[[]Cell, error]
	// Sample is needed if the schema has measures, and must be nil otherwise.
	Sample *Sample
}

// Write makes a dataset, in one pass over its cells. The file appears whole or not at all: on an error, whatever was
// at path still is.
func Write(path string, contents Contents) (*Meta, error) { return write(path, contents, leafCap) }

// write is Write with a choice of leafCap, so that tests can make a deep tree of few cells.
func write(path string, contents Contents, leafCap int) (*Meta, error) {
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
		meta, err = writeContents(out, contents, leafCap)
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

// writeContents writes the nodes, and then the sample and the description.
func writeContents(out *sink, contents Contents, leafCap int) (*Meta, error) {
	next, stop := iter.Pull2(contents.Cells)
	defer stop()
	p := &pyramid{
		stream:  &cellStream{next: next, describer: newDescriber(contents.Schema)},
		out:     out,
		maxZoom: contents.Grid.MaxZoom,
		leafCap: leafCap,
	}
	d, err := p.build()
	if err != nil {
		return nil, err
	}
	if err := out.finish(d, contents.Sample); err != nil {
		return nil, err
	}
	return d.Meta, nil
}
