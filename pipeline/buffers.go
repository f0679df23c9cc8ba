package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/pipeline/internal/bin"
	"github.com/densitile/densitile/pipeline/internal/source"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// buildBuffers makes a dataset of counts that are already binned.
func buildBuffers(ctx context.Context, output string, buffers *source.Buffers, o BuildOptions) (*Report, error) {
	if cmp.Or(o.X, o.Y, o.Weight) != "" || len(o.Classes) > 0 || o.Extent != nil {
		return nil, errors.New("data buffers have no columns, and their own extent; leave out --x, --y, --class, --weight and --extent")
	}
	grid := bin.BufferGrid(buffers)
	if o.MaxZoom != nil {
		grid.MaxZoom = *o.MaxZoom
	}
	binner := bin.New(grid, source.Plane)
	if err := binner.AddBuffers(ctx, buffers); err != nil {
		return nil, err
	}
	schema := store.Schema{Grid: grid, Attribution: o.Attribution, Columns: buffers.Columns}
	meta, err := write(ctx, output, schema, buffers.Sets, []*bin.Binner{binner}, func(string, int64, int64) {})
	if err != nil {
		return nil, err
	}
	rows := int64(len(buffers.Counts) * buffers.Width * buffers.Height)
	return &Report{Meta: meta, Rows: rows, Binned: rows}, nil
}

// WithData calls use with the dataset that a style names under "data". Data
// buffers are built in a temporary folder, which is then removed.
func WithData(ctx context.Context, style *styles.Style, use func(*store.Dataset) error) error {
	named := style.At(0).Data
	if named == nil {
		return fmt.Errorf("the style %s has no \"data\"; name a dataset to draw", style.Name())
	}
	path := named.URL
	if !strings.HasSuffix(path, ".dtile") {
		dir, err := os.MkdirTemp("", "densitile-data-*")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir) //nolint:errcheck // The figure is no worse for a folder left behind.
		path = filepath.Join(dir, "data.dtile")
		if err := buildData(ctx, path, named); err != nil {
			return err
		}
	}
	data, err := store.Open(path)
	if err != nil {
		return err
	}
	defer data.Close()
	return use(data)
}

func buildData(ctx context.Context, output string, named *styles.Data) error {
	if named.DataSpec == nil {
		_, err := Build(ctx, output, []string{named.URL}, BuildOptions{})
		return err
	}
	buffers, err := source.ParseBuffers(named.DataSpec.Name, named.DataSpec.Text)
	if err == nil {
		_, err = buildBuffers(ctx, output, buffers, BuildOptions{})
	}
	return err
}
