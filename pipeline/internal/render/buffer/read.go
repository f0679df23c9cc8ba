package buffer

import (
	"image"
	"iter"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
)

var batchPool = pool.New[[]Spot]()

// Scan visits the spots in a rectangle of pixels at a stored zoom, in batches as
// [Spots] describes. A map repeats to the east and west, so the rectangle may
// reach across the antimeridian.
//
// Any two spots come in the same order whatever rectangle they are read in, so
// sums of them are equal to the last bit in every tile.
func (s *Selection) Scan(data *dtile.File, zoom int, pixels image.Rectangle, visit func(batch []Spot)) error {
	batch := batchPool.Get()
	defer batchPool.Put(batch)
	return scanCells(data, zoom, pixels, func(cells []dtile.Cell, shift int) {
		*batch = s.appendSpots((*batch)[:0], cells, shift)
		visit(*batch)
	})
}

// Read appends to dst all the spots that Scan would visit.
func (s *Selection) Read(dst []Spot, data *dtile.File, zoom int, pixels image.Rectangle) ([]Spot, error) {
	err := scanCells(data, zoom, pixels, func(cells []dtile.Cell, shift int) {
		dst = s.appendSpots(dst, cells, shift)
	})
	return dst, err
}

// WorldCopies yields, from west to east, the x at which each copy of the world that
// meets a rectangle starts. The world is worldSize wide, in the same pixels as
// the rectangle. A map repeats without end, but a plane has one copy.
func WorldCopies(grid dtile.Grid, worldSize int, pixels image.Rectangle) iter.Seq[int] {
	return func(yield func(int) bool) {
		if grid.Plane {
			yield(0)
			return
		}
		intoCopy := (pixels.Min.X%worldSize + worldSize) % worldSize // never negative, unlike a plain %
		for shift := pixels.Min.X - intoCopy; shift < pixels.Max.X; shift += worldSize {
			if !yield(shift) {
				return
			}
		}
	}
}

// scanCells visits the cells of each copy of the world that meets a rectangle.
// Adding shift to a cell's x moves the cell into its copy.
func scanCells(data *dtile.File, zoom int, pixels image.Rectangle, visit func(cells []dtile.Cell, shift int)) error {
	for shift := range WorldCopies(data.Meta().Grid, dtile.TileSize<<zoom, pixels) {
		inWorld := pixels.Sub(image.Pt(shift, 0))
		if err := data.Scan(zoom, inWorld, func(cells []dtile.Cell) { visit(cells, shift) }); err != nil {
			return err
		}
	}
	return nil
}

// appendSpots appends the spots that some sorted cells make, moved shift pixels east.
// It converts every cell, and only then filters and combines, so that the first loop has no branch.
func (s *Selection) appendSpots(dst []Spot, cells []dtile.Cell, shift int) []Spot {
	start := len(dst)
	dst = slices.Grow(dst, len(cells))
	spots := dst[start : start+len(cells)]
	s.convert(spots, cells, shift)
	if s.drops {
		spots = slices.DeleteFunc(spots, func(spot Spot) bool { return spot.Class < 0 })
	}
	if s.merges {
		spots = mergeSpots(spots)
	}
	return dst[:start+len(spots)]
}

// convert writes a spot for each of some sorted cells. It goes a tile at a time,
// because a cell's place in its tile is quicker to decode than its whole position.
func (s *Selection) convert(spots []Spot, cells []dtile.Cell, shift int) {
	for len(cells) > 0 {
		tile := cells[0].Pos.Out(tileDepth)
		n := len(cells)
		if cells[n-1].Pos.Out(tileDepth) != tile {
			nextTileStart := (tile + 1) << (2 * tileDepth)
			n = cell.Search(cells, nextTileStart)
		}
		corner := tile.Square(tileDepth).Min
		packedCorner := uint64(uint32(corner.X+shift)) | uint64(corner.Y)<<32
		convertInTile(spots, cells[:n], s.sets, packedCorner)
		spots = spots[n:]
		cells = cells[n:]
	}
}

// convertInTile writes a spot for each cell of one tile. The tile's corner is
// packed as x | y<<32, as a cell's place in the tile is. The two have no bits in
// common, so one OR adds both coordinates.
//
// It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func convertInTile(spots []Spot, cells []dtile.Cell, sets []setUse, corner uint64) {
	spots = spots[:len(cells)] // This spares the loop a bounds check.
	for i := range cells {
		c := &cells[i]
		set := &sets[c.Set]
		xy := corner | c.Pos.InTile()
		count := float64(int64(c.Count)) // A signed integer converts in one instruction.
		spots[i] = Spot{X: int32(xy), Y: int32(xy >> 32), Class: set.class, Value: count * set.factor}
	}
}

// Coarsen turns the spots that Read gave into those of a zoom that is some levels coarser, in place.
func Coarsen(spots []Spot, levels int) []Spot {
	for i := range spots {
		spots[i].X >>= levels
		spots[i].Y >>= levels
	}
	return mergeSpots(spots)
}

// mergeSpots adds up, in place, the spots that share a pixel and a class. The
// spots of a pixel come together, so only a class's latest spot can be a match.
func mergeSpots(spots []Spot) []Spot {
	var latest [MaxClasses]int // one more than the index in merged of each class's latest spot
	merged := spots[:0]
	for _, spot := range spots {
		i := latest[spot.Class] - 1
		if i >= 0 && merged[i].X == spot.X && merged[i].Y == spot.Y {
			merged[i].Value += spot.Value
			continue
		}
		merged = append(merged, spot)
		latest[spot.Class] = len(merged)
	}
	return merged
}
