package pipeline

import (
	"cmp"
	"errors"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/pipeline/internal/bin"
	"github.com/densitile/densitile/pipeline/internal/source"
)

// fromBuffers makes a dataset of counts that are already binned.
func (b *build) fromBuffers(output string, buffers *source.Buffers) (*Report, error) {
	if cmp.Or(b.X, b.Y, b.Weight) != "" || len(b.Classes)+len(b.Measures) > 0 || b.Extent != nil {
		return nil, errors.New("data buffers have no columns, and their own extent; leave out --x, --y, --class, --weight, --measure and --extent")
	}
	schema := dtile.Schema{
		Grid: bin.BufferGrid(buffers), Attributes: buffers.Sets.Attributes, Sets: buffers.Sets.Values,
		Attribution: b.Attribution, Columns: buffers.Columns,
	}
	schema.Grid.MaxZoom = *cmp.Or(b.MaxZoom, &schema.Grid.MaxZoom)
	runs := b.newRuns()
	defer runs.Close()
	err := runs.Binner(schema.Grid).AddBuffers(b.ctx, buffers)
	if err == nil {
		schema.Decimals, err = runs.Finish()
	}
	if err != nil {
		return nil, err
	}
	meta, err := dtile.Write(output, dtile.Contents{Schema: schema, Cells: runs.Cells(buffers.Sets.Renumber, b.stage("writing"))})
	if err != nil {
		return nil, err
	}
	rows := int64(len(buffers.Counts) * buffers.Width * buffers.Height)
	return &Report{ID: meta.ID, Rows: rows, Binned: rows}, nil
}
