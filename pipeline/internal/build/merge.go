package build

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"iter"
	"math"
	"runtime"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
)

// MergeOptions are pipeline.MergeOptions.
type MergeOptions struct {
	Progress func(stage string, done, total int64)
	Notify   func(message string)
	Once     bool
}

// A part is one of the datasets that are being merged.
type part struct {
	*dtile.File
	path string
	// renumber gives each of the part's sets its number in the merged dataset. uniteSchemas fills it in.
	renumber []uint16
}

// Merge adds datasets up, matching their sets by value, into the dataset that
// building all their points at once would give. output may be one of the
// inputs; if Merge fails it is left as it was.
func Merge(ctx context.Context, output string, inputs []string, options MergeOptions) error {
	if len(inputs) == 0 {
		return errors.New("there is no dataset to merge")
	}
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	// The output may be an input, so nothing is opened until the writer before has finished.
	release, err := dtile.Claim(ctx, output, options.Notify)
	if err != nil {
		return err
	}
	defer release()

	var parts []*part
	for _, path := range inputs {
		file, err := dtile.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		parts = append(parts, &part{File: file, path: path})
	}
	for _, p := range parts[1:] {
		if err := checkMergeable(p.Meta(), parts); err != nil {
			return fmt.Errorf("%s differs from %s: %w", p.path, parts[0].path, err)
		}
	}
	parts, err = checkRepeats(parts, options)
	if err != nil {
		return err
	}
	return writeSum(ctx, output, parts, options)
}

func writeSum(ctx context.Context, output string, parts []*part, options MergeOptions) error {
	schema, err := uniteSchemas(parts)
	if err != nil {
		return err
	}
	schema.Parts = uniteBuilds(parts)
	contents := dtile.Contents{Schema: schema, Cells: mergeCells(ctx, parts, schema.Decimals)}
	if len(schema.Measures) > 0 {
		if contents.Sample, err = mergeSamples(parts, schema.Grid); err != nil {
			return err
		}
	}
	if options.Progress != nil {
		contents.Cells = bin.WithProgress(contents.Cells, countFinestCells(parts), func(done, total int64) {
			options.Progress("merging", done, total)
		})
	}
	_, err = dtile.Write(output, contents)
	return err
}

func mergeSamples(parts []*part, grid dtile.Grid) (*dtile.Sample, error) {
	sampler := bin.NewRowSampler(grid)
	for _, p := range parts {
		sample, err := p.Sample()
		if err != nil {
			return nil, err
		}
		sampler.Merge(sample, p.renumber)
	}
	return sampler.Finish(nil), nil
}

func countFinestCells(parts []*part) int64 {
	var cells int64
	for _, p := range parts {
		meta := p.Meta()
		cells += meta.Cells[meta.Grid.MaxZoom]
	}
	return cells
}

// mergeCells yields the sum of the parts' finest cells, with counts of so many decimal
// places. It can be used once, since it closes each part that it has read.
func mergeCells(ctx context.Context, parts []*part, decimals int) iter.Seq2[[]dtile.Cell, error] {
	return func(yield func([]dtile.Cell, error) bool) {
		var streams []bin.Stream
		for _, p := range parts {
			next, stop := iter.Pull2(leaves(p.File))
			defer stop()
			reader := &leafReader{next: next}
			streams = append(streams, bin.Stream{
				Read:       reader.read,
				Multiplier: uint64(math.Pow10(decimals - p.Meta().Decimals)),
				Renumber:   p.renumber,
			})
		}
		bin.Merge(ctx, streams, runtime.GOMAXPROCS(0))(yield)
	}
}

// leaves yields a dataset's finest cells, a leaf of its quadtree at a time. It then closes
// the dataset, which may be the output: on some systems an open file cannot be replaced.
func leaves(file *dtile.File) iter.Seq2[[]dtile.Cell, error] {
	return func(yield func([]dtile.Cell, error) bool) {
		wanted := true // until yield says otherwise
		enter := func(image.Rectangle, []dtile.Cell) bool { return wanted }
		walkErr := file.Walk(enter, func(cells []dtile.Cell) {
			wanted = wanted && yield(cells, nil)
		})
		err := errors.Join(walkErr, file.Close())
		if wanted && err != nil {
			yield(nil, err)
		}
	}
}

// A leafReader hands out leaves in small pieces, since a merge reads ahead in every stream.
type leafReader struct {
	next func() (leaf []dtile.Cell, err error, ok bool)
	// rest is what is left of the current leaf. It is valid until next is called.
	rest []dtile.Cell
}

func (r *leafReader) read(dst []dtile.Cell) ([]dtile.Cell, error) {
	const pieceSize = 1024
	if len(r.rest) == 0 {
		leaf, err, ok := r.next()
		if !ok {
			return dst, io.EOF
		}
		if err != nil {
			return dst, err
		}
		r.rest = leaf
	}
	n := min(len(r.rest), pieceSize)
	dst = append(dst, r.rest[:n]...)
	r.rest = r.rest[n:]
	return dst, nil
}
