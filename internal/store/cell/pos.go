package cell

import "image"

// Pos is a world pixel as a Morton code: the bits of x and y interleaved, with x in the even bits. It does not say
// which zoom it belongs to.
//
// Two properties make the code useful. Dropping its last two bits gives the pixel that holds it one zoom out, so
// every square of the quadtree is one range of codes. And codes that are masked to the bits of one axis compare as
// their coordinates on that axis do, so rectangles are tested without decoding.
type Pos uint64

const (
	xBits Pos = 0x5555555555555555
	yBits Pos = xBits << 1
)

// At returns the position of the world pixel (x, y).
func At(x, y int) Pos { return spreadBits(x) | spreadBits(y)<<1 }

// Point returns the world pixel at p.
func (p Pos) Point() image.Point { return image.Pt(gatherBits(p), gatherBits(p>>1)) }

// InTile returns the pixel's place in its tile of 256 × 256, as x | y<<32. It is quicker than Point: each of the
// code's last two bytes holds four bits of x and four of y, and is decoded by a table.
func (p Pos) InTile() uint64 { return decodedBytes[uint8(p)] | decodedBytes[uint8(p>>8)]<<4 }

// decodedBytes holds x | y<<32 for each position that fits in a byte.
var decodedBytes = func() (table [256]uint64) {
	for i := range table {
		p := Pos(i).Point()
		table[i] = uint64(p.X) | uint64(p.Y)<<32
	}
	return table
}()

// Out returns the pixel that holds p, the given number of zooms out.
func (p Pos) Out(zooms int) Pos { return p >> (2 * zooms) }

// FirstIn returns the first of the pixels that p covers, the given number of zooms in.
func (p Pos) FirstIn(zooms int) Pos { return p << (2 * zooms) }

// Square returns the pixels that p covers, the given number of zooms in.
func (p Pos) Square(zooms int) image.Rectangle {
	corner := p.Point()
	return image.Rect(corner.X<<zooms, corner.Y<<zooms, (corner.X+1)<<zooms, (corner.Y+1)<<zooms)
}

// spreadBits moves bit i of v to bit 2i. Each step cuts every group of bits in half, and moves the halves apart.
func spreadBits(v int) Pos {
	p := Pos(uint32(v))
	p = (p | p<<16) & 0x0000ffff0000ffff
	p = (p | p<<8) & 0x00ff00ff00ff00ff
	p = (p | p<<4) & 0x0f0f0f0f0f0f0f0f
	p = (p | p<<2) & 0x3333333333333333
	return (p | p<<1) & xBits
}

// gatherBits is the inverse of spreadBits. It ignores the odd bits.
func gatherBits(p Pos) int {
	p &= xBits
	p = (p | p>>1) & 0x3333333333333333
	p = (p | p>>2) & 0x0f0f0f0f0f0f0f0f
	p = (p | p>>4) & 0x00ff00ff00ff00ff
	p = (p | p>>8) & 0x0000ffff0000ffff
	return int(uint32(p | p>>16))
}

// A Rect is a rectangle of world pixels, given by its north-west and south-east pixels. Both are inside it, so a Rect
// is never empty.
type Rect struct {
	First, Last Pos
}

// RectOf converts a rectangle of world pixels, which must not be empty.
func RectOf(pixels image.Rectangle) Rect {
	return Rect{First: At(pixels.Min.X, pixels.Min.Y), Last: At(pixels.Max.X-1, pixels.Max.Y-1)}
}

// Rectangle is the inverse of RectOf.
func (r Rect) Rectangle() image.Rectangle {
	return image.Rectangle{Min: r.First.Point(), Max: r.Last.Point().Add(image.Pt(1, 1))}
}

// Finer returns the pixels that r covers, the given number of zooms in.
func (r Rect) Finer(zooms int) Rect {
	return Rect{First: r.First.FirstIn(zooms), Last: (r.Last + 1).FirstIn(zooms) - 1}
}

// Contains reports whether p lies in r.
func (r Rect) Contains(p Pos) bool {
	x, y := p&xBits, p&yBits
	return x >= r.First&xBits && x <= r.Last&xBits &&
		y >= r.First&yBits && y <= r.Last&yBits
}

// Covers reports whether all of inner lies in r.
func (r Rect) Covers(inner Rect) bool { return r.Contains(inner.First) && r.Contains(inner.Last) }

// Overlaps reports whether two rectangles share a pixel.
func (r Rect) Overlaps(other Rect) bool {
	return r.First&xBits <= other.Last&xBits && other.First&xBits <= r.Last&xBits &&
		r.First&yBits <= other.Last&yBits && other.First&yBits <= r.Last&yBits
}

// Intersect returns the pixels that two rectangles share, which must be some.
func (r Rect) Intersect(other Rect) Rect {
	return Rect{
		First: max(r.First&xBits, other.First&xBits) | max(r.First&yBits, other.First&yBits),
		Last:  min(r.Last&xBits, other.Last&xBits) | min(r.Last&yBits, other.Last&yBits),
	}
}
