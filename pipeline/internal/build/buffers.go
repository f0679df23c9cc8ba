package build

import (
	"cmp"
	"errors"

	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// fromBuffers makes a dataset of counts that are already binned.
func (b *build) fromBuffers(output string, matrices *buffers.Buffers) (*Report, error) {
	if err := b.checkForBuffers(matrices); err != nil {
		return nil, err
	}
	var values [][]string
	for _, class := range matrices.Classes {
		values = append(values, []string{cmp.Or(class, columns.Missing)})
	}
	sets := scan.NumberSets([]dtile.Attribute{{Name: matrices.Attribute}}, values)
	grid := bin.BufferGrid(matrices)
	if b.MaxZoom != nil {
		grid.MaxZoom = *b.MaxZoom
	}

	runs := b.newRuns(cell.Shape{})
	defer runs.Close()
	if err := runs.Binner(grid).AddBuffers(b.ctx, matrices); err != nil {
		return nil, err
	}
	contents := dtile.Contents{Schema: dtile.Schema{
		Grid:        grid,
		Attributes:  sets.Attributes,
		Sets:        sets.Values,
		Columns:     matrices.Columns,
		Attribution: b.Attribution,
	}}
	if err := b.finishRuns(&contents, runs, sets.Renumber, "writing"); err != nil {
		return nil, err
	}
	meta, err := dtile.Write(output, contents)
	if err != nil {
		return nil, err
	}
	return &Report{ID: meta.ID, Rows: int64(len(matrices.Counts) * matrices.Width * matrices.Height)}, nil
}

// checkForBuffers refuses the flags that only rows have a use for.
func (b *build) checkForBuffers(matrices *buffers.Buffers) error {
	flags := &b.Columns
	namesColumns := cmp.Or(flags.X, flags.Y, flags.Geometry, flags.Weight, flags.Time) != "" ||
		len(flags.Classes)+len(flags.ClassColumns)+len(flags.Measures) > 0
	switch {
	case namesColumns:
		return errors.New("data buffers have no columns; " +
			"leave out --x, --y, --geometry, --class, --class-columns, --weight, --measure and --time")
	case b.Input.Lines || flags.Track != "":
		return errors.New("data buffers are already binned, and have no lines; leave out --lines and --track")
	case b.Extent != nil || b.Resolution != nil || b.Pixels || b.Binning != standardBinning:
		return errors.New("data buffers are already binned; leave out --extent, --binning, --resolution and --pixels")
	case b.shapesAxes():
		return errors.New("data buffers are already binned; leave out --log and --aspect")
	case b.CRS != "" && b.grid.Plane == matrices.Geographic:
		return errors.New("data buffers are a map if they have a projection, and otherwise a plane; leave out --crs")
	}
	return nil
}

// keepRows lets the files be read more than once, and refuses data buffers. need says what needs more than those.
func (b *build) keepRows(need string) error {
	if err := b.files.Keep(); err != nil {
		return err
	}
	matrices, err := b.files.Buffers()
	if matrices != nil {
		return errors.New("data buffers are already binned; " + need)
	}
	return err
}
