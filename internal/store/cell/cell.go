// Package cell holds the unit that a dataset is made of, and the operations
// on slices of it that building and reading share: ordering, summing, packing.
package cell

import (
	"image"
	"sort"
)

// A Cell is the count of one set at one pixel.
type Cell struct {
	Pos   Pos
	Count uint64
	Set   uint16
}

// Pos is a world pixel as a Morton code: x in the even bits, y in the odd.
// Dropping its last two bits gives the pixel that holds it one zoom out, so
// every quadtree square is one range of codes.
type Pos uint64

const (
	xBits Pos = 0x5555555555555555
	yBits Pos = xBits << 1
)

// At returns the position of the world pixel (x, y).
func At(x, y int) Pos { return dilate(x) | dilate(y)<<1 }

// Point returns the world pixel at p.
func (p Pos) Point() image.Point { return image.Pt(contract(p), contract(p>>1)) }

// InTile returns the pixel's place in its tile of 256, as x | y<<32. It is quicker than Point.
func (p Pos) InTile() uint64 { return quads[uint8(p)] | quads[uint8(p>>8)]<<4 }

// quads holds x | y<<32 for each position in a square of 16.
var quads = func() (table [256]uint64) {
	for i := range table {
		p := Pos(i).Point()
		table[i] = uint64(p.X) | uint64(p.Y)<<32
	}
	return table
}()

// Out returns the pixel that holds p, the given number of zooms out.
func (p Pos) Out(zooms int) Pos { return p >> (2 * zooms) }

// Square returns the pixels that p covers, the given number of zooms in.
func (p Pos) Square(zooms int) image.Rectangle {
	corner := p.Point()
	return image.Rect(corner.X<<zooms, corner.Y<<zooms, (corner.X+1)<<zooms, (corner.Y+1)<<zooms)
}

// Between reports whether p lies in the rectangle whose first and last pixels
// are lo and hi. Masked codes compare as their coordinates do.
func (p Pos) Between(lo, hi Pos) bool {
	x, y := p&xBits, p&yBits
	return x >= lo&xBits && x <= hi&xBits && y >= lo&yBits && y <= hi&yBits
}

// Corners returns the first and last pixel of the smallest rectangle around
// cells, which must not be empty.
func Corners(cells []Cell) (lo, hi Pos) {
	x0, y0 := xBits, yBits
	var x1, y1 Pos
	for i := range cells {
		x, y := cells[i].Pos&xBits, cells[i].Pos&yBits
		x0, y0, x1, y1 = min(x0, x), min(y0, y), max(x1, x), max(y1, y)
	}
	return x0 | y0, x1 | y1
}

// Overlap reports whether two rectangles, each given by its corners, share a pixel.
func Overlap(lo1, hi1, lo2, hi2 Pos) bool {
	return lo1&xBits <= hi2&xBits && lo2&xBits <= hi1&xBits &&
		lo1&yBits <= hi2&yBits && lo2&yBits <= hi1&yBits
}

// Search returns the index of the first of the sorted cells at or after p.
func Search(cells []Cell, p Pos) int {
	return sort.Search(len(cells), func(i int) bool { return cells[i].Pos >= p })
}

func dilate(v int) Pos {
	p := Pos(uint32(v))
	p = (p | p<<16) & 0x0000ffff0000ffff
	p = (p | p<<8) & 0x00ff00ff00ff00ff
	p = (p | p<<4) & 0x0f0f0f0f0f0f0f0f
	p = (p | p<<2) & 0x3333333333333333
	return (p | p<<1) & xBits
}

func contract(p Pos) int {
	p &= xBits
	p = (p | p>>1) & 0x3333333333333333
	p = (p | p>>2) & 0x0f0f0f0f0f0f0f0f
	p = (p | p>>4) & 0x00ff00ff00ff00ff
	p = (p | p>>8) & 0x0000ffff0000ffff
	return int(uint32(p | p>>16))
}
