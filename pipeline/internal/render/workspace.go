package render

import (
	"context"
	"image"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A workspace is the memory that drawing reuses, and the dataset that it reads
// while it is lent. One goroutine uses it at a time.
type workspace struct {
	rebin.Scratch
	drawing drawing
	data    *dtile.File
}

var workspaces = pool.New[workspace]()

// inWorkspace lends use a workspace. If reading fails or ctx ends, what use has
// made is wrong, and the workspace, which may be in any state, is not kept.
func inWorkspace(ctx context.Context, data *dtile.File, use func(*workspace) error) error {
	if err := gate.Pause(ctx); err != nil {
		return err
	}
	work := workspaces.Get()
	work.data = data
	work.Done = ctx.Done()
	if err := use(work); err != nil {
		return err
	}
	if work.ReadErr != nil {
		return work.ReadErr
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	// An idle workspace must keep no dataset, request or picture alive.
	work.data = nil
	work.Done = nil
	work.drawing = drawing{}
	workspaces.Put(work)
	return nil
}

// spots returns the spots that a zoom has in a rectangle of stored pixels. The
// cells are read only when the result is called, a block at a time.
func (work *workspace) spots(source buffer.Source, zoom int, stored image.Rectangle) buffer.Spots {
	storedZoom := min(zoom, work.data.Meta().Grid.MaxZoom)
	return func(visit func([]buffer.Spot)) {
		if work.ReadErr == nil {
			work.ReadErr = source.Scan(storedZoom, stored, visit)
		}
	}
}

// bins returns the bins of a window of world pixels. They live in the workspace, until it next makes bins.
func (work *workspace) bins(
	source buffer.Source, tiling rebin.Tiling, zoom int, window image.Rectangle, pixelRatio int,
) (*rebin.Bins, error) {
	spots := work.spots(source, zoom, tiling.Source(window))
	bins := tiling.Bins(&work.Scratch, spots, window, pixelRatio)
	return bins, work.ReadErr
}
