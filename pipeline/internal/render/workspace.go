package render

import (
	"cmp"
	"context"
	"image"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A workspace is the memory that drawing reuses, and what it reads from meanwhile.
type workspace struct {
	rebin.Scratch
	data *dtile.File
	err  error // from reading
}

var workspaces = pool.New[workspace]()

// inWorkspace lends use a workspace. If reading fails or ctx ends, what use has
// made is wrong, and the workspace, which may be in any state, is not kept.
func inWorkspace(ctx context.Context, data *dtile.File, use func(*workspace) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	work := workspaces.Get()
	work.data, work.Done = data, ctx.Done()
	err := use(work)
	if err = cmp.Or(work.err, err, ctx.Err()); err == nil {
		work.data, work.Done = nil, nil
		workspaces.Put(work)
	}
	return err
}

// spots returns those of a zoom in some stored pixels.
func (work *workspace) spots(classes *buffer.Selection, zoom int, stored image.Rectangle) buffer.Spots {
	return func(visit func([]buffer.Spot)) {
		if work.err == nil {
			work.err = classes.Scan(work.data, min(zoom, work.data.Meta().Grid.MaxZoom), stored, visit)
		}
	}
}

// bins returns those of a window at a zoom. They live in the workspace.
func (work *workspace) bins(classes *buffer.Selection, tiling rebin.Tiling, zoom int, window image.Rectangle, scale int) (*rebin.Bins, error) {
	bins := tiling.Bins(&work.Scratch, work.spots(classes, zoom, tiling.Source(window)), window, scale)
	return bins, work.err
}
