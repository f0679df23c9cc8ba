package tiler

import (
	"cmp"
	"context"
	"encoding/binary"
	"image"
	"runtime"
	"sync"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/png"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// tilesAhead is how far, for each core, drawing may get ahead of writing.
const tilesAhead = 128

// An exportRun is the tileset.Source of an export.
type exportRun struct {
	*export
	ctx     context.Context
	plan    exportPlan
	written ExportSize
	seen    tileset.Seen[struct{}]
}

// A drawing is a tile that is ready once done is closed.
type drawing struct {
	tile tileset.Tile
	err  error
	done chan struct{}
}

// Each draws on every core, and stores in the order of the walk.
func (r *exportRun) Each(store func(tileset.Tile) error) error {
	ctx, cancel := context.WithCancel(r.ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	cores := runtime.GOMAXPROCS(0)
	toStore, toDraw := make(chan *drawing, cores*tilesAhead), make(chan *drawing, cores*tilesAhead)
	var walkErr error
	workers.Go(func() {
		defer close(toStore)
		defer close(toDraw)
		for zoom := r.plan.MinZoom; zoom <= r.plan.MaxZoom && walkErr == nil; zoom++ {
			walkErr = r.walk(ctx, zoom, tileset.Address{}, func(a tileset.Address) {
				d := &drawing{tile: tileset.Tile{Address: a}, done: make(chan struct{})}
				select {
				case toStore <- d:
					toDraw <- d
				case <-ctx.Done():
				}
			})
		}
	})
	for range cores {
		workers.Go(func() {
			for d := range toDraw {
				d.tile, d.err = r.draw(ctx, d.tile.Address)
				close(d.done)
			}
		})
	}
	if err := r.storeAll(toStore, store); err != nil {
		return err
	}
	if err := cmp.Or(walkErr, ctx.Err()); err != nil || r.written.Tiles > 0 {
		return err
	}
	return errNoInk
}

func (r *exportRun) storeAll(drawings <-chan *drawing, store func(tileset.Tile) error) error {
	var visited int64
	for d := range drawings {
		<-d.done
		if d.err != nil {
			return d.err
		}
		if d.tile.PNG != nil {
			if err := store(d.tile); err != nil {
				return err
			}
			r.count(d.tile)
		}
		visited++
		if r.Progress != nil {
			r.Progress(min(visited, r.plan.visits), r.plan.visits)
		}
	}
	return nil
}

func (r *exportRun) count(tile tileset.Tile) {
	if r.written.Tiles == 0 {
		r.written.MinZoom = tile.Z
	}
	r.written.MaxZoom = tile.Z
	r.written.Tiles++
	if _, ok := r.seen.Find(tile.Sum); !ok {
		r.seen.Add(tile.Sum, struct{}{})
		r.written.Bytes += int64(len(tile.PNG))
	}
}

// walk visits, in order of ID, the wanted tiles of a zoom that lie under a.
func (e *export) walk(ctx context.Context, zoom int, a tileset.Address, visit func(tileset.Address)) error {
	if wanted, err := e.wanted(ctx, zoom, a); !wanted {
		return err
	}
	if a.Z == zoom {
		visit(a)
		return nil
	}
	for _, child := range a.Children() {
		if err := e.walk(ctx, zoom, child, visit); err != nil {
			return err
		}
	}
	return nil
}

// draw is PNG, except that a blank tile has no bytes.
func (e *export) draw(ctx context.Context, a tileset.Address) (tileset.Tile, error) {
	picture := pictures.Get()
	defer pictures.Put(picture)
	err := e.layer.Draw(ctx, picture, pipeline.Window{Zoom: a.Z, Pixels: a.Pixels(a.Z), Scale: e.Scale, Frame: e.Frame})
	if err != nil || transparent(picture) {
		return tileset.Tile{Address: a}, err
	}
	return tileset.NewTile(a, png.Encode(picture)), nil
}

// transparent looks at the alphas of two pixels at a time, so the picture must have an even number.
func transparent(picture *image.NRGBA) bool {
	const alphas = 0xff000000_ff000000
	for pix := picture.Pix; len(pix) >= 8; pix = pix[8:] {
		if binary.LittleEndian.Uint64(pix)&alphas != 0 {
			return false
		}
	}
	return true
}
