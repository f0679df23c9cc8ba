package rebin

import (
	"cmp"
	"image"
	"iter"
	"math/bits"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
)

// A Splitting says where the squares of a Quadtree split. It reads the stored counts itself, and not the spots, so
// a layer's classes, its value and its texture all have the same squares, and no rounding can make two tiles differ.
type Splitting struct {
	Data *dtile.File
	// Kept says which sets are counted.
	Kept []bool
	// Capacity is the most that a square holds without splitting, in points or in their weight.
	Capacity float64
	// Smallest and Largest are the base-2 logarithms of widths in world pixels. No square is wider than a tile.
	Smallest, Largest int
}

func (s *Splitting) largest() int { return 1 << s.Largest }

// SmallestAt is Smallest for one zoom. Nothing is known of where the points of a cell
// lie within it, so a magnified cell is not split.
func (s *Splitting) SmallestAt(zoom int) int {
	magnify := zoom - s.Data.Meta().Grid.MaxZoom
	return min(max(s.Smallest, magnify), s.Largest)
}

// AutoCapacity returns a round capacity at which a zoom has squares of every size: the mean of the occupied squares
// of a middling size, or a few points if that is more. total is the amount in the kept sets. Piles do not count.
func (s *Splitting) AutoCapacity(zoom int, total float64, profile *dtile.Profile) float64 {
	const fewPoints = 6
	meta := s.Data.Meta()
	for _, pile := range profile.Piles {
		if s.Kept[pile.Set] {
			total -= meta.Amount(pile.Count)
		}
	}
	// At level n of Occupied, the world is 2^n squares wide.
	level := bits.Len(dtile.TileSize) - 1 + zoom - (s.Smallest+s.Largest)/2
	occupied := profile.Occupied[min(level, len(profile.Occupied)-1)]
	mean := total / float64(max(occupied, 1))
	point := meta.Amount(profile.Small) // Rounding in points makes the unit of a weight change nothing.
	if point == 0 {
		return 0
	}
	return numfmt.Round(max(mean/point, fewPoints), 1) * point
}

// leaves are the squares that some of the largest have been split into. They are bins, numbered from 1.
type leaves struct {
	pixels  image.Rectangle   // the world pixels of the largest squares
	squares []image.Rectangle // the world pixels of each bin

	// The pixels are cut into grains, which are the smallest squares that there could be.
	grainDepth int             // the base-2 logarithm of a grain's width in world pixels
	grains     image.Rectangle // their columns and rows
	counts     []uint64        // the stored count of each grain, row by row
	binOf      []int32         // the bin of each grain
}

// split returns the leaves under some largest squares, which are given as world pixels of a zoom.
// They live in scratch. A failure to read is left in scratch.ReadErr.
func (s *Splitting) split(scratch *Scratch, zoom int, roots image.Rectangle) *leaves {
	l := &scratch.leaves
	l.grainDepth = s.SmallestAt(zoom)
	l.pixels = roots
	l.grains = dtile.Cover(roots, l.grainDepth)
	l.counts = zeroed(l.counts, area(l.grains))
	l.binOf = zeroed(l.binOf, area(l.grains))
	l.squares = append(l.squares[:0], image.Rectangle{}) // bin 0

	if l.grainDepth < s.Largest {
		scratch.ReadErr = cmp.Or(scratch.ReadErr, s.countGrains(l, zoom))
	}
	width := s.largest() >> l.grainDepth
	for y := l.grains.Min.Y; y < l.grains.Max.Y; y += width {
		for x := l.grains.Min.X; x < l.grains.Max.X; x += width {
			s.addLeaves(l, image.Rect(x, y, x+width, y+width))
		}
	}
	return l
}

// countGrains reads the zoom whose pixels are the grains, or zoom 0 if even that is finer.
func (s *Splitting) countGrains(l *leaves, zoom int) error {
	finer := max(l.grainDepth-zoom, 0)
	stored := space.Multiplied(l.grains, 1<<finer)
	return s.Data.Scan(zoom-l.grainDepth+finer, stored, func(cells []dtile.Cell) {
		for _, c := range cells {
			if s.Kept[c.Set] {
				grain := c.Pos.Out(finer).Point()
				l.counts[l.offset(grain.X, grain.Y)] += c.Count
			}
		}
	})
}

// addLeaves makes a square of grains a leaf, or else does the same to each of its quarters.
func (s *Splitting) addLeaves(l *leaves, grains image.Rectangle) {
	const slack = 1 + 1e-6 // Weights that add up to the capacity must not pass it by being rounded.
	half := grains.Dx() / 2
	if half > 0 && s.Data.Meta().Amount(l.count(grains)) > s.Capacity*slack {
		for _, corner := range [...]image.Point{{0, 0}, {half, 0}, {0, half}, {half, half}} {
			s.addLeaves(l, image.Rect(0, 0, half, half).Add(grains.Min.Add(corner)))
		}
		return
	}
	fill(l.binOf, l.grains, grains, int32(len(l.squares)))
	l.squares = append(l.squares, space.Multiplied(grains, 1<<l.grainDepth))
}

// offset returns the index in counts and binOf of the grain in a column and row.
func (l *leaves) offset(x, y int) int { return (y-l.grains.Min.Y)*l.grains.Dx() + x - l.grains.Min.X }

// count adds up the counts of some grains.
func (l *leaves) count(grains image.Rectangle) (total uint64) {
	for y := grains.Min.Y; y < grains.Max.Y; y++ {
		for _, count := range l.counts[l.offset(grains.Min.X, y):][:grains.Dx()] {
			total += count
		}
	}
	return total
}

// binAt returns the bin of a world pixel, which must be among the leaves' pixels.
func (l *leaves) binAt(p image.Point) int {
	return int(l.binOf[l.offset(p.X>>l.grainDepth, p.Y>>l.grainDepth)])
}

// fill writes a bin to part of a rectangle, whose entries dst has row by row.
func fill(dst []int32, whole, part image.Rectangle, bin int32) {
	part = part.Sub(whole.Min)
	for y := part.Min.Y; y < part.Max.Y; y++ {
		row := dst[y*whole.Dx():][part.Min.X:part.Max.X]
		for x := range row {
			row[x] = bin
		}
	}
}

// leafShapes implements Shapes for the leaves of a window.
type leafShapes struct {
	bins       *Bins
	squares    []image.Rectangle
	pixelRatio int
}

func (s leafShapes) bound(bin int) space.DeviceBound {
	return space.BoundOf[space.Device](space.Multiplied(s.squares[bin], s.pixelRatio))
}

// Outlines yields the ring of every bin that is not empty.
func (s leafShapes) Outlines(space.DeviceBound) iter.Seq[space.DevicePath] {
	nudge := crispNudge(float64(s.pixelRatio))
	near := s.bins.Rect.Inset(-outlineReach * s.pixelRatio)
	return func(yield func(space.DevicePath) bool) {
		ring := make(space.DevicePath, 5)
		for bin := 1; bin < s.bins.Len; bin++ {
			if s.bins.Empty(bin) || !space.Multiplied(s.squares[bin], s.pixelRatio).Overlaps(near) {
				continue
			}
			for i, corner := range s.bound(bin).Corners() {
				ring[i] = space.DevicePoint{corner.X() + nudge, corner.Y() + nudge}
			}
			ring[4] = ring[0]
			if !yield(ring) {
				return
			}
		}
	}
}

func (s leafShapes) Area(bin int) float64 {
	return float64(area(space.Multiplied(s.squares[bin], s.pixelRatio)))
}

func (s leafShapes) Anchor(bin int) space.DevicePoint { return s.bound(bin).Center() }

func (s leafShapes) Holds(bin int, box space.DeviceBound) bool {
	square := s.bound(bin)
	return square.Contains(box.Min) && square.Contains(box.Max)
}
