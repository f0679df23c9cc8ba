package geotiff

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"image"
	"io"
	"math"
	"os"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	bufferSize = 1 << 20
	// tilesAhead is how far, for each core, encoding may get ahead of writing. It bounds the memory of tiles.
	tilesAhead = 4
)

// mostClassicBytes is the size of the largest file that is not a BigTIFF. Tests lower it.
var mostClassicBytes int64 = math.MaxUint32

// A writer writes one file.
type writer struct {
	*Raster
	sample   sampleType
	progress func(done, total int64)

	stored []storedTile
	size   int64
}

// A storedTile is one band's tile in the file.
type storedTile struct {
	offset int64
	// place is the tile's place among those of all the zooms, from the smallest overview on.
	place uint32
	size  uint32
}

// A task is a tile of every band, on its way. A worker fills in tiles, and then closes done.
type task struct {
	zoom  int
	at    image.Point // in tiles
	tiles [][]byte
	done  chan struct{}
}

// write leaves room for the head of a BigTIFF, since only the tiles tell whether the file must be one.
func (w *writer) write(ctx context.Context, file *os.File) error {
	w.size = big.headSize(w.directories(big))
	out := bufio.NewWriterSize(io.NewOffsetWriter(file, w.size), bufferSize)
	if err := w.writeTiles(ctx, out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if len(w.stored) == 0 {
		return ErrEmpty
	}

	v := classic
	if w.size > mostClassicBytes {
		v = big
	}
	slices.SortFunc(w.stored, func(a, b storedTile) int { return cmp.Compare(a.place, b.place) })
	out.Reset(file)
	v.writeHead(out, w.directories(v))
	return out.Flush()
}

// writeTiles encodes on every core, and yet stores in order: each task joins two queues, one that workers take from
// as they come free, and one that this goroutine waits on in turn.
func (w *writer) writeTiles(ctx context.Context, out *bufio.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	cores := runtime.GOMAXPROCS(0)
	toEncode := make(chan *task, cores*tilesAhead)
	toStore := make(chan *task, cores*tilesAhead)
	group.Go(func() error {
		defer close(toStore)
		defer close(toEncode)
		return w.walk(ctx, func(t *task) {
			for _, queue := range []chan *task{toStore, toEncode} {
				select {
				case queue <- t:
				case <-ctx.Done():
				}
			}
		})
	})
	for range cores {
		group.Go(func() error { return w.encodeAll(toEncode) })
	}

	for t := range toStore {
		select {
		case <-t.done:
		case <-ctx.Done():
			return cmp.Or(group.Wait(), ctx.Err())
		}
		if err := w.store(out, t); err != nil {
			cancel()
			_ = group.Wait() // It can only say that it was cancelled.
			return err
		}
	}
	return group.Wait()
}

// walk visits the tiles that may have rows, from the smallest overview to the full image, and row by row.
// It fails if ctx ended before the last visit did.
func (w *writer) walk(ctx context.Context, visit func(*task)) error {
	for zoom := w.MinZoom; zoom <= w.MaxZoom; zoom++ {
		tiles := w.tiles(zoom)
		for row := range tiles.Y {
			err := w.walkRow(zoom, image.Rect(0, row, tiles.X, row+1), visit)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
		}
	}
	return nil
}

// walkRow halves a run of tiles for as long as it has cells, so that an empty stretch costs one look.
func (w *writer) walkRow(zoom int, tiles image.Rectangle, visit func(*task)) error {
	occupied, err := w.occupied(zoom, w.pixelsOf(zoom, tiles))
	if err != nil || !occupied {
		return err
	}
	if tiles.Dx() == 1 {
		visit(&task{zoom: zoom, at: tiles.Min, done: make(chan struct{})})
		return nil
	}
	west, east := tiles, tiles
	west.Max.X = tiles.Min.X + tiles.Dx()/2
	east.Min.X = west.Max.X
	if err := w.walkRow(zoom, west, visit); err != nil {
		return err
	}
	return w.walkRow(zoom, east, visit)
}

// occupied reports whether some pixels have cells, at any time.
func (w *writer) occupied(zoom int, pixels image.Rectangle) (bool, error) {
	for _, part := range eitherSide(zoom, pixels) {
		found, err := w.Data.Occupied(dtile.Cover(part, zoom-w.Data.Meta().Grid.MaxZoom))
		if found || err != nil {
			return found, err
		}
	}
	return false, nil
}

// pixelsOf returns the world pixels of some tiles, as far as they are in the frame.
func (w *writer) pixelsOf(zoom int, tiles image.Rectangle) image.Rectangle {
	all := w.Pixels(zoom)
	return space.Multiplied(tiles, tileSize).Add(all.Min).Intersect(all)
}

func (w *writer) encodeAll(tasks <-chan *task) (err error) {
	e := newEncoder(w.Bands, w.sample)
	for t := range tasks {
		tile := image.Rectangle{Min: t.at, Max: t.at.Add(image.Pt(1, 1))}
		if t.tiles, err = e.encode(t.zoom, w.pixelsOf(t.zoom, tile)); err != nil {
			return err
		}
		close(t.done)
	}
	return nil
}

// store writes the tiles of a task. Each has its size before it and its last bytes again after it, as layout says.
func (w *writer) store(out *bufio.Writer, t *task) error {
	const leaderSize, trailerSize = 4, 4
	tiles := w.tiles(t.zoom)
	inBand := int64(t.at.Y*tiles.X + t.at.X)
	for band, tile := range t.tiles {
		if tile == nil {
			continue
		}
		place := w.firstPlace(t.zoom) + int64(band)*area(tiles) + inBand
		w.stored = append(w.stored, storedTile{offset: w.size + leaderSize, place: uint32(place), size: uint32(len(tile))})
		leader := binary.LittleEndian.AppendUint32(nil, uint32(len(tile)))
		written, err := out.Write(slices.Concat(leader, tile, tile[len(tile)-trailerSize:]))
		if err != nil {
			return err
		}
		w.size += int64(written)
	}
	if w.progress != nil {
		w.progress(w.tilesTo(t.zoom-1)+inBand+1, w.tilesTo(w.MaxZoom))
	}
	return nil
}

// firstPlace returns the place of a zoom's first tile. Its bands follow one another.
func (w *writer) firstPlace(zoom int) int64 { return w.tilesTo(zoom-1) * int64(len(w.Names)) }
