package rebin

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/dtile"
)

// These lengths are in squares of the grid.
const (
	// jitter is how far a site may lie from the middle of its square, along each
	// axis. At this much, the site nearest to a point is always in the point's own
	// square or in one of the eight around it.
	jitter = 0.32
	// overhang is how far a bin may then reach beyond its square.
	overhang = 0.67
)

// Scattered is the Shape of a random Voronoi tiling. Each square of a grid has
// one site, placed by a hash of the square's key, and the bin with that key is
// all that lies nearest to the site.
type Scattered struct {
	columns // The rows are as tall as the columns are wide.
}

// NewScattered returns bins of which, on average, perTile fill a tile.
func NewScattered(perTile, worldSize int, wraps bool) Scattered {
	width := dtile.TileSize / math.Sqrt(float64(perTile))
	return Scattered{newColumns(width, worldSize, wraps)}
}

// site returns where a square's site lies within the square, from 0 to 1 along each axis.
func (s Scattered) site(key image.Point) orb.Point {
	if s.perWorld > 0 { // Every copy of the world has the same sites.
		key.X = (key.X%s.perWorld + s.perWorld) % s.perWorld
	}
	// The high half of the hash decides x, and the low half y. Both run from -1 to 1.
	hash := noise.At(key.X, key.Y)
	x := 2*noise.Unit(hash) - 1
	y := 2*noise.Unit(hash<<32) - 1
	return orb.Point{0.5 + jitter*x, 0.5 + jitter*y}
}

// sites returns the site of each of some squares, row by row.
func (s Scattered) sites(keys image.Rectangle) []orb.Point {
	sites := make([]orb.Point, 0, area(keys))
	for y := keys.Min.Y; y < keys.Max.Y; y++ {
		for x := keys.Min.X; x < keys.Max.X; x++ {
			sites = append(sites, s.site(image.Pt(x, y)))
		}
	}
	return sites
}

// Locator implements Shape. It places all the sites first, so that locating a point takes no hashing.
func (s Scattered) Locator(keys image.Rectangle) func(space.PixelPoint) image.Point {
	// A point in Pixels(keys) is up to two squares beyond the keys, and needs the squares around its own.
	known := keys.Inset(-3)
	sites := s.sites(known)
	return func(p space.PixelPoint) image.Point {
		column, x := s.split(p[0])
		row := floor(p[1] / s.width)
		y := p[1]/s.width - float64(row)
		ownSquare := (row-known.Min.Y)*known.Dx() + column - known.Min.X

		// Which of the nine sites is nearest is hard to predict, so find it without a
		// branch. Positive floats are in the same order as their bits. Replace the last
		// four bits of each squared distance with a tag that says which site it is, two
		// bits for each axis, and the least of those integers names the nearest site.
		const tagMask = 0b1111
		nearest := uint64(math.MaxUint64)
		for j := range 3 {
			rowOfSites := (*[3]orb.Point)(sites[ownSquare+(j-1)*known.Dx()-1:])
			for i, site := range rowOfSites {
				dx := site[0] + float64(i-1) - x
				dy := site[1] + float64(j-1) - y
				tag := uint64(4*j + i)
				nearest = min(nearest, math.Float64bits(dx*dx+dy*dy)&^tagMask|tag)
			}
		}
		i, j := int(nearest%4), int(nearest/4%4)
		return image.Pt(column+i-1, row+j-1)
	}
}

// Keys implements Shape.
func (s Scattered) Keys(pixels image.Rectangle) image.Rectangle {
	return enclose(unitless(pixels).Pad(overhang*s.width), 1/s.width)
}

// Pixels implements Shape.
func (s Scattered) Pixels(keys image.Rectangle) image.Rectangle {
	return enclose(unitless(keys).Pad(overhang), s.width)
}

// unitless returns a rectangle of pixels or of keys as a bound, for arithmetic that turns one into the other.
func unitless(r image.Rectangle) orb.Bound {
	return orb.Bound{
		Min: orb.Point{float64(r.Min.X), float64(r.Min.Y)},
		Max: orb.Point{float64(r.Max.X), float64(r.Max.Y)},
	}
}

// enclose multiplies a bound by a factor, and returns the unit squares that it then touches.
func enclose(b orb.Bound, factor float64) image.Rectangle {
	west := floor(b.Min.X() * factor)
	north := floor(b.Min.Y() * factor)
	east := floor(b.Max.X() * factor)
	south := floor(b.Max.Y() * factor)
	return image.Rect(west, north, east+1, south+1)
}

// Outline implements Shape. It starts with the nine squares around the bin's site,
// and cuts away what is nearer to another site.
func (s Scattered) Outline(dst space.PixelPath, key image.Point) space.PixelPath {
	const rivalReach = 2 // Sites more squares away than this share no edge with the bin.
	nineSquares := [4]orb.Point{{-1, -1}, {2, -1}, {2, 2}, {-1, 2}}
	bin := boundary.NewVoronoiCell(s.site(key), nineSquares)
	for j := -rivalReach; j <= rivalReach; j++ {
		for i := -rivalReach; i <= rivalReach; i++ {
			rival := s.site(key.Add(image.Pt(i, j)))
			bin.Clip(orb.Point{rival.X() + float64(i), rival.Y() + float64(j)})
		}
	}
	for _, p := range bin.Ring() {
		dst = append(dst, s.toPixels(key, p))
	}
	return dst
}

// Centre implements Shape. It returns the bin's site.
func (s Scattered) Centre(key image.Point) space.PixelPoint { return s.toPixels(key, s.site(key)) }

// toPixels returns, in world pixels, a point that is given in squares from the corner of the square with a key.
func (s Scattered) toPixels(key image.Point, p orb.Point) space.PixelPoint {
	return space.PixelPoint{(float64(key.X) + p.X()) * s.width, (float64(key.Y) + p.Y()) * s.width}
}

// Radius implements Shape. No point is farther from its nearest site than from its own square's site.
func (s Scattered) Radius() int { return int((0.5+jitter)*math.Sqrt2*s.width) + 1 }

// SmallArea implements Shape.
func (s Scattered) SmallArea() float64 { return s.width * s.width / 2 }

// Period implements Shape.
func (s Scattered) Period() int { return s.perWorld }
