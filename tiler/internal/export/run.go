package export

import (
	"context"
	"runtime"
	"sync"

	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
	"github.com/densitile/densitile/tiler/internal/tilejson"
)

// tilesAhead is how far, for each core, drawing may get ahead of writing. It bounds an export's memory.
const tilesAhead = 128

// A run is the tileset.Source of an export. It lives for one call of Write, whose context it holds.
type run struct {
	*job
	ctx      context.Context
	plan     plan
	document tilejson.Document // but for its zooms, which are known only once the tiles are written

	// Only the goroutine that calls Each touches these.
	written Size
	seen    tileset.Seen[struct{}]
}

// A drawing is a tile on its way. A worker fills in tile and err, and then closes done.
type drawing struct {
	at   tileset.Address
	tile tileset.Tile
	err  error
	done chan struct{}
}

// TileEncoding implements tileset.Source.
func (r *run) TileEncoding() *encode.Encoding {
	return r.Encoding
}

// Each implements tileset.Source. It draws on every core, and yet stores in order: each drawing joins two queues,
// one that workers take from as they come free, and one that this goroutine waits on in turn.
// No goroutine outlives the call.
func (r *run) Each(store func(tileset.Tile) error) error {
	ctx, cancel := context.WithCancel(r.ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	cores := runtime.GOMAXPROCS(0)
	toDraw := make(chan *drawing, cores*tilesAhead)
	toStore := make(chan *drawing, cores*tilesAhead)
	var walkErr error // It may be read once toStore is closed.
	workers.Go(func() {
		defer close(toStore)
		defer close(toDraw)
		walkErr = r.queueAll(ctx, toDraw, toStore)
	})
	for range cores {
		workers.Go(func() { r.drawAll(ctx, toDraw) })
	}

	if err := r.storeAll(toStore, store); err != nil {
		return err
	}
	if walkErr != nil {
		return walkErr
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if r.written.Tiles == 0 {
		return errNoInk
	}
	return nil
}

// queueAll puts a drawing for every candidate in both queues, in order of ID.
func (r *run) queueAll(ctx context.Context, toDraw, toStore chan<- *drawing) error {
	queue := func(at tileset.Address) {
		d := &drawing{at: at, done: make(chan struct{})}
		select {
		case toStore <- d:
			toDraw <- d // Workers empty this queue even after ctx has ended.
		case <-ctx.Done():
		}
	}
	for zoom := r.plan.MinZoom; zoom <= r.plan.MaxZoom; zoom++ {
		if err := r.walk(ctx, zoom, world, queue); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) drawAll(ctx context.Context, drawings <-chan *drawing) {
	for d := range drawings {
		d.tile, d.err = r.draw(ctx, d.at)
		close(d.done)
	}
}

// storeAll waits for each drawing in turn, and stores those that have ink.
func (r *run) storeAll(drawings <-chan *drawing, store func(tileset.Tile) error) error {
	var drawn int64
	for d := range drawings {
		<-d.done
		if d.err != nil {
			return d.err
		}
		if d.tile.Data != nil {
			if err := store(d.tile); err != nil {
				return err
			}
			r.count(d.tile)
		}
		drawn++
		if r.Progress != nil {
			r.Progress(min(drawn, r.plan.candidates), r.plan.candidates) // The estimate may be too low.
		}
	}
	return nil
}

// count adds a stored tile to r.written.
func (r *run) count(tile tileset.Tile) {
	if r.written.Tiles == 0 {
		r.written.MinZoom = tile.Z
	}
	r.written.MaxZoom = tile.Z
	r.written.Tiles++
	if _, isCopy := r.seen.Find(tile.Sum); !isCopy {
		r.seen.Add(tile.Sum, struct{}{})
		r.written.Bytes += int64(len(tile.Data))
	}
}
