package tileset

import (
	"cmp"
	"image"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

// An Address is z/x/y, with y from the north.
type Address struct{ Z, X, Y int }

// ID numbers tiles as PMTiles does: zoom by zoom, and along a Hilbert curve within each.
func (a Address) ID() uint64 {
	id := (uint64(1)<<(2*a.Z) - 1) / 3 // the tiles of all lower zooms
	x, y := a.X, a.Y
	for bit := a.Z - 1; bit >= 0; bit-- {
		east, south := x>>bit&1, y>>bit&1
		id += uint64(3*east^south) << (2 * bit)
		// The curve is mirrored in its first and last quarters.
		switch {
		case south == 1:
		case east == 1:
			x, y = ^y, ^x
		default:
			x, y = y, x
		}
	}
	return id
}

// Children returns the four tiles of the next zoom, in order of ID. A descent
// that is depth first therefore meets the tiles of any one zoom in that order.
func (a Address) Children() [4]Address {
	var children [4]Address
	for i := range children {
		children[i] = Address{a.Z + 1, 2*a.X + i%2, 2*a.Y + i/2}
	}
	slices.SortFunc(children[:], func(a, b Address) int { return cmp.Compare(a.ID(), b.ID()) })
	return children
}

// Pixels returns the world pixels that the tile covers at its own zoom or a deeper one.
func (a Address) Pixels(zoom int) image.Rectangle {
	side := dtile.TileSize << (zoom - a.Z)
	return image.Rect(a.X*side, a.Y*side, (a.X+1)*side, (a.Y+1)*side)
}
