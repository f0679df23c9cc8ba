package export

import (
	"context"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// world is the tile that every other lies under.
var world = tileset.Address{}

// walk visits, in order of ID, the candidates of a zoom that lie under a tile. A candidate is a tile in the box that
// may have ink; only drawing it tells for sure. An empty branch of the quadtree costs one look.
func (j *job) walk(ctx context.Context, zoom int, under tileset.Address, visit func(tileset.Address)) error {
	found, err := j.mayHoldCandidates(ctx, zoom, under)
	if err != nil || !found {
		return err
	}
	if under.Z == zoom {
		visit(under)
		return nil
	}
	for _, child := range under.Children() {
		if err := j.walk(ctx, zoom, child, visit); err != nil {
			return err
		}
	}
	return nil
}

// mayHoldCandidates reports whether any tile of a zoom that lies under a tile may belong in the export.
func (j *job) mayHoldCandidates(ctx context.Context, zoom int, under tileset.Address) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	pixels := under.Pixels(zoom)
	if j.Box != nil && !overlaps(*j.Box, j.grid.Box(zoom, pixels)) {
		return false, nil
	}
	return j.layer.MayInk(ctx, zoom, pixels)
}

// overlaps reports whether box, which may cross the antimeridian, shares area with tile.
func overlaps(box, tile dtile.Box) bool {
	if tile.North <= box.South || tile.South >= box.North {
		return false
	}
	pastWestSide := tile.East > box.West
	beforeEastSide := tile.West < box.East
	if box.West > box.East {
		return pastWestSide || beforeEastSide
	}
	return pastWestSide && beforeEastSide
}

// draw returns an encoded tile. The Data of a blank tile is nil.
func (j *job) draw(ctx context.Context, at tileset.Address) (tileset.Tile, error) {
	window := pipeline.Window{Zoom: at.Z, Pixels: at.Pixels(at.Z), Scale: j.PixelRatio, Frame: j.Frame}
	data, err := j.Encoding.Encode(ctx, j.layer, window, encode.OmitBlank)
	if err != nil || data == nil {
		return tileset.Tile{Address: at}, err
	}
	if j.gzips {
		data = encode.Gzip(data)
	}
	return tileset.NewTile(at, data), nil
}
