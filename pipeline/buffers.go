package pipeline

import (
	"cmp"
	"errors"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
)

// fromBuffers makes a dataset of counts that are already binned.
func (b *build) fromBuffers(output string, buffers *input.Buffers) (*Report, error) {
	switch {
	case cmp.Or(b.X, b.Y, b.Geometry, b.Weight) != "" || len(b.Classes)+len(b.ClassColumns)+len(b.Measures) > 0:
		return nil, errors.New("data buffers have no columns; leave out --x, --y, --geometry, --class, --class-columns, --weight and --measure")
	case b.Extent != nil || b.Resolution != nil || b.Pixels || b.Binning != "standard":
		return nil, errors.New("data buffers are already binned; leave out --extent, --binning, --resolution and --pixels")
	case b.CRS != "" && b.grid.Plane == buffers.Geographic:
		return nil, errors.New("data buffers are a map if they have a projection, and otherwise a plane; leave out --crs")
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
