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

// fromBuffers makes a dataset of counts that are already binned.
func (b *build) fromBuffers(output string, buffers *source.Buffers) (*Report, error) {
	if cmp.Or(b.X, b.Y, b.Weight) != "" || len(b.Classes)+len(b.Measures) > 0 || b.Extent != nil {
		return nil, errors.New("data buffers have no columns, and their own extent; leave out --x, --y, --class, --weight, --measure and --extent")
	}
	schema := store.Schema{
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
	meta, err := store.Write(output, store.Contents{Schema: schema, Cells: runs.Cells(buffers.Sets.Renumber, b.stage("writing"))})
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
		b := build{BuildOptions: BuildOptions{}.withDefaults(output), ctx: ctx}
		_, err = b.fromBuffers(output, buffers)
	}
	return err
}
