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
	id := (uint64(1)<<(2*a.Z) - 1) / 3 // 1 + 4 + 16 + ...: the tiles of all lower zooms

	// Each bit of x and y, from the highest, picks one quarter of the square that the bits before it picked.
	x, y := a.X, a.Y
	for bit := a.Z - 1; bit >= 0; bit-- {
		east := x >> bit & 1
		south := y >> bit & 1
		quarter := (3 * east) ^ south // The curve goes north-west 0, south-west 1, south-east 2, north-east 3.
		id += uint64(quarter) << (2 * bit)

		// Within its first and last quarters the curve is mirrored, in one diagonal or the other.
		switch quarter {
		case 0:
			x, y = y, x
		case 3:
			x, y = ^y, ^x
		}
	}
	return id
}

// Children returns the four tiles of the next zoom, in order of ID. A descent
// that is depth first therefore meets the tiles of any one zoom in that order.
func (a Address) Children() [4]Address {
	var children [4]Address
	for i := range children {
		children[i] = Address{Z: a.Z + 1, X: 2*a.X + i%2, Y: 2*a.Y + i/2}
	}
	slices.SortFunc(children[:], func(p, q Address) int {
		return cmp.Compare(p.ID(), q.ID())
	})
	return children
}

// Pixels returns the world pixels that the tile covers at its own zoom or a deeper one.
func (a Address) Pixels(zoom int) image.Rectangle {
	side := dtile.TileSize << (zoom - a.Z)
	return image.Rect(a.X*side, a.Y*side, (a.X+1)*side, (a.Y+1)*side)
}
