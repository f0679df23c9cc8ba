// Package vectorize gives a tile as features in place of pixels: its bins as polygons with their numbers, its contours
// as lines, and its dots as points.
//
// A bin's numbers are those of the rows in it, whatever the style spreads, smooths or divides, so that the bins of a zoom
// add up to the dataset. Its colour is the picture's.
package vectorize

import (
	"image"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

const (
	unitsPerPixel = vector.Extent / dtile.TileSize
	// overhang is how many world pixels beyond a tile its shapes are cut off, so that no line round them shows the cut.
	overhang = 4
)

var (
	// tileUnits is a tile, and cutUnits is what its shapes are cut to.
	tileUnits = image.Rect(0, 0, vector.Extent, vector.Extent)
	cutUnits  = tileUnits.Inset(-overhang * unitsPerPixel)
)

// A Part makes some of the features of one zoom's tiles. It is safe for concurrent use.
type Part interface {
	// Read adds those of a tile.
	Read(t *Tile) error
}

// A Tile is one tile while its features are made.
type Tile struct {
	Zoom   int
	Pixels image.Rectangle
	Frame  int
	// Scratch is the memory to work in. A failure to read is left in its ReadErr.
	Scratch *rebin.Scratch
	// Spots returns the spots that a source has in some stored pixels of a zoom.
	Spots func(source buffer.Source, zoom int, stored image.Rectangle) buffer.Spots
	// Add is given each feature.
	Add func(*vector.Feature)
}

// abandoned reports whether no one waits for the tile any longer.
func (t *Tile) abandoned() bool {
	select {
	case <-t.Scratch.Done:
		return true
	default:
		return false
	}
}

// units converts a point in the tile's world pixels.
func (t *Tile) units(p space.PixelPoint) orb.Point {
	corner := t.Pixels.Min
	return orb.Point{(p.X() - float64(corner.X)) * unitsPerPixel, (p.Y() - float64(corner.Y)) * unitsPerPixel}
}

// A Reading is one way to fill bins.
type Reading struct {
	Source buffer.Source
	Tiling rebin.Tiling
	// Zoom is the one whose world pixels the tiling works in.
	Zoom int
}

func (t *Tile) spots(r Reading, window image.Rectangle) buffer.Spots {
	return t.Spots(r.Source, r.Zoom, r.Tiling.Source(window))
}

// bins returns the bins that a picture of a window would have. They live in the scratch.
func (t *Tile) bins(r Reading, window image.Rectangle) *rebin.Bins {
	return r.Tiling.Bins(t.Scratch, t.spots(r, window), window, 1)
}

// polygons returns the tile's bins under a tiling that is rebin.Polygonal. They live in the scratch.
func (t *Tile) polygons(r Reading) (*rebin.Bins, rebin.Polygons) {
	window := dtile.Cover(t.Pixels, t.Zoom-r.Zoom)
	return r.Tiling.(rebin.Polygonal).Polygons(t.Scratch, t.spots(r, window), window)
}
