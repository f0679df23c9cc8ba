package build

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime"

	"github.com/densitile/densitile/internal/store/cell"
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
	// sums lists those of the part's Sums that the merged dataset has. uniteSchemas fills it in too.
	sums []int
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
	if options.Progress == nil {
		options.Progress = func(string, int64, int64) {}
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
	schema, err := uniteSchemas(parts, options.Notify)
	if err != nil {
		return err
	}
	schema.Parts = uniteBuilds(parts)
	progress := func(done, total int64) { options.Progress("merging", done, total) }
	contents := dtile.Contents{
		Schema:      schema,
		Cells:       bin.WithProgress(mergeCells(ctx, parts, &schema), countFinestCells(parts), progress),
		Summarising: summarising(ctx, options.Progress),
	}
	if len(schema.Measures) > 0 {
		if contents.Sample, err = mergeSamples(parts); err != nil {
			return err
		}
	}
	_, err = dtile.Write(output, contents)
	return err
}

func mergeSamples(parts []*part) (*dtile.Sample, error) {
	sampler := bin.NewRowSampler()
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
		cells += max(meta.Cells[meta.Grid.MaxZoom], meta.Rows)
	}
	return cells
}

// mergeCells yields the sum of the parts' finest cells, as a merged schema has them. It
// can be used once, since it closes each part that it has read.
func mergeCells(ctx context.Context, parts []*part, schema *dtile.Schema) bin.Cells {
	return func(yield func(cell.Batch, error) bool) {
		var streams []bin.Stream
		for _, p := range parts {
			next, stop := iter.Pull2(finestRows(p.File))
			defer stop()
			reader := &partReader{next: next, sums: p.sums}
			stream := bin.Stream{
				Read:      reader.read,
				Precision: bin.PrecisionOf(&p.Meta().Schema).Select(p.sums),
				Renumber:  p.renumber,
			}
			if schema.Time != nil {
				stream.From, stream.To = p.Meta().Time.Unit, schema.Time.Unit
			}
			streams = append(streams, stream)
		}
		bin.Merge(ctx, streams, schema.Shape(), bin.PrecisionOf(schema), runtime.GOMAXPROCS(0))(yield)
	}
}

// finestRows yields a dataset's finest cells with their times and sums. It then closes
// the dataset, which may be the output: on some systems an open file cannot be replaced.
func finestRows(file *dtile.File) bin.Cells {
	return func(yield func(cell.Batch, error) bool) {
		wanted := true // until yield says otherwise
		readErr := file.FinestRows(func(rows cell.Batch) bool {
			wanted = yield(rows, nil)
			return wanted
		})
		err := errors.Join(readErr, file.Close())
		if wanted && err != nil {
			yield(cell.Batch{}, err)
		}
	}
}

// A partReader hands out a part's rows in small pieces, since a merge reads ahead in every stream.
type partReader struct {
	next func() (rows cell.Batch, err error, ok bool)
	sums []int // as in part
	// rest is what is left of the current batch. It is valid until next is called.
	rest cell.Batch
}

func (r *partReader) read(dst *cell.Batch) error {
	const pieceSize = 1024
	if r.rest.Len() == 0 {
		rows, err, ok := r.next()
		if !ok {
			return io.EOF
		}
		if err != nil {
			return err
		}
		r.rest = rows
	}
	piece := r.rest.Slice(0, min(r.rest.Len(), pieceSize))
	r.rest = r.rest.Slice(piece.Len(), r.rest.Len())

	dst.Cells = append(dst.Cells, piece.Cells...)
	dst.Times = append(dst.Times, piece.Times...)
	for row := range piece.Len() {
		for _, i := range r.sums {
			dst.Sums = append(dst.Sums, piece.SumsOf(row)[i])
		}
	}
	return nil
}
