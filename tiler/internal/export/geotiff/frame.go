package geotiff

import (
	"fmt"
	"image"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	tileSize = 256

	// usualPixels is the size that an image keeps to when it is not told its zoom.
	usualPixels = 8192 * 8192
	// Every tile of every band has a place in the index, even if it is empty. Past mostTiles an export must be forced,
	// and past mostForcedTiles, whose index takes over a gigabyte, it is refused.
	mostTiles       = 5_000_000
	mostForcedTiles = 100_000_000
)

// A Frame is the part of the world that a GeoTIFF covers, and its zooms.
//
// Readers take every overview to have the corners of the full image. So a frame is made of whole pixels of its
// smallest overview, and each pixel of an overview is then exactly four of the next.
type Frame struct {
	// MaxZoom is the zoom of the full image, and MinZoom is that of the smallest overview.
	MinZoom, MaxZoom int
	// smallest is in world pixels at MinZoom. On a map it may run east across the antimeridian.
	smallest image.Rectangle
}

// NewFrame returns the frame around a box, or if that is nil around the dataset. Its overviews end at minZoom, or with
// the first that fits in a tile. If maxZoom is nil it is the deepest stored zoom that keeps to usualPixels.
func NewFrame(meta *dtile.Meta, box *dtile.Box, minZoom int, maxZoom *int) (Frame, error) {
	finest := meta.Grid.MaxZoom
	deepest := minZoom
	if maxZoom != nil {
		deepest = *maxZoom
	}
	if deepest > finest {
		return Frame{}, fmt.Errorf("the dataset has no numbers at zoom %d; its finest zoom is %d", deepest, finest)
	}
	pixels, err := finestPixels(meta, box)
	if err != nil {
		return Frame{}, err
	}

	oneTile := finest
	for !fitsInTile(dtile.Cover(pixels, finest-oneTile)) && oneTile > minZoom {
		oneTile--
	}
	frameAt := func(zoom int) Frame {
		smallest := min(zoom, oneTile)
		return Frame{MinZoom: smallest, MaxZoom: zoom, smallest: cover(pixels, finest, smallest)}
	}
	if maxZoom != nil {
		return frameAt(*maxZoom), nil
	}
	zoom := finest
	for zoom > minZoom && area(frameAt(zoom).Pixels(zoom).Size()) > usualPixels {
		zoom--
	}
	return frameAt(zoom), nil
}

// finestPixels returns those that a box touches, or if that is nil those around the dataset's cells of all time.
func finestPixels(meta *dtile.Meta, box *dtile.Box) (image.Rectangle, error) {
	pixels := meta.Bounds
	if box != nil {
		bound, err := meta.Grid.Bound(*box)
		if err != nil {
			return image.Rectangle{}, err
		}
		worldSize := float64(dtile.WorldSize(meta.Grid.MaxZoom))
		farEast := 2.0
		if meta.Grid.Plane {
			farEast = 1
		}
		scaled := func(share, most float64) float64 { return max(0, min(share, most)) * worldSize }
		pixels = image.Rectangle{
			Min: image.Pt(int(scaled(bound.Min.X(), 1)), int(scaled(bound.Min.Y(), 1))),
			Max: image.Pt(int(math.Ceil(scaled(bound.Max.X(), farEast))), int(math.Ceil(scaled(bound.Max.Y(), 1)))),
		}
	}
	if pixels.Empty() {
		return image.Rectangle{}, ErrEmpty
	}
	return pixels, nil
}

// cover returns the pixels of a zoom that meet some of the finest zoom. Where those nearly circle the world, it keeps
// the first column from coming round again, to be counted twice.
func cover(pixels image.Rectangle, finest, zoom int) image.Rectangle {
	pixels = dtile.Cover(pixels, finest-zoom)
	pixels.Max.X = min(pixels.Max.X, pixels.Min.X+dtile.TileSize<<zoom)
	return pixels
}

func fitsInTile(pixels image.Rectangle) bool { return max(pixels.Dx(), pixels.Dy()) <= tileSize }

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// Pixels returns the world pixels of one of the frame's zooms.
func (f Frame) Pixels(zoom int) image.Rectangle { return dtile.Cover(f.smallest, f.MinZoom-zoom) }

// tiles returns the number of tiles across and down at a zoom.
func (f Frame) tiles(zoom int) image.Point {
	return f.Pixels(zoom).Size().Add(image.Pt(tileSize-1, tileSize-1)).Div(tileSize)
}

// tilesTo returns the number of tiles in one band, from the smallest overview to a zoom.
func (f Frame) tilesTo(last int) int64 {
	var tiles int64
	for zoom := f.MinZoom; zoom <= last; zoom++ {
		tiles += area(f.tiles(zoom))
	}
	return tiles
}

// CheckSize refuses a raster whose index of tiles would be too large, and names the deepest zoom that would do.
func (r *Raster) CheckSize(force bool) error {
	limit := int64(mostTiles)
	if force {
		limit = mostForcedTiles
	}
	tilesTo := func(zoom int) int64 { return r.tilesTo(zoom) * int64(len(r.Names)) }
	tiles := tilesTo(r.MaxZoom)
	if tiles <= limit {
		return nil
	}

	zoom := r.MaxZoom
	for tilesTo(zoom) > limit {
		zoom--
	}
	remedy := fmt.Sprintf("--max-zoom %d would do, or a smaller --bbox", zoom)
	if zoom < r.MinZoom {
		remedy = "lower --min-zoom, or give a smaller --bbox"
	}
	if tiles <= mostForcedTiles {
		remedy += ", or add --force"
	}
	return fmt.Errorf("zoom %d has %s, and its bands would list %s tiles, over the limit of %s; %s",
		r.MaxZoom, r.SizeText(), humanize.Comma(tiles), humanize.Comma(limit), remedy)
}

// SizeText gives the width and height of the full image, in words.
func (f Frame) SizeText() string {
	size := f.Pixels(f.MaxZoom).Size()
	return humanize.Comma(int64(size.X)) + " by " + humanize.Comma(int64(size.Y)) + " pixels"
}
