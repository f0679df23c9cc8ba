package buffer

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// narrowestStroke is the least radius in cells. A narrower pen would show the steps between them.
	narrowestStroke = 1.75
	// speckInk is how much of a pixel a lone cell inks, so that a line which is shorter than a pixel still shows.
	speckInk = 0.6
	// mostTrim is below speckInk, so that no cell is trimmed away.
	mostTrim = 0.45
)

// A Pen draws the cells of lines as smooth strokes. A Kernel would not do: under its Gaussian a busy route is wider
// than a quiet one, and under its disc both are jagged.
//
// Each cell gives its value to the pixels near it, by their nearness, and in the same way gives them ink, whatever its
// value is. A pixel's cover is its ink, and its value is divided by that. So a route has one value from edge to edge,
// about that of its plain pixels, and its edges are anti-aliased.
//
// A Pen never changes, and is safe for concurrent use.
type Pen struct {
	// depth is the base-2 logarithm of a cell's width in world pixels. It is negative for cells finer than those.
	depth int
	// radius is in world pixels. It is about the width of a stroke, at half its height.
	radius float64
	// Along the middle of a row of cells, inkGain makes the ink 1, and valueGain the value that of a plain pixel.
	inkGain, valueGain float64
	// solidInk is the ink under a solid area of plain pixels. More than that comes of more lines to a pixel.
	solidInk float64
	// trim is the ink below which nothing is drawn. It thins a stroke that magnified cells have widened.
	trim float64
}

// NewPen returns a pen for strokes some world pixels wide, and cells that are 2^depth world pixels wide.
func NewPen(width float64, depth int) *Pen {
	cell := math.Ldexp(1, depth)
	radius := max(width, narrowestStroke*cell)
	// These are the integrals of nearness, along a diameter and over the disc.
	alongDiameter := radius * 16 / 15
	overDisc := radius * radius * math.Pi / 3
	pixelOrCell := max(cell, 1)
	return &Pen{
		depth:     depth,
		radius:    radius,
		inkGain:   cell / alongDiameter,
		valueGain: pixelOrCell / alongDiameter,
		solidInk:  max(overDisc/alongDiameter/pixelOrCell, 1),
		trim:      mostTrim * (1 - width/radius),
	}
}

// Reach returns how many world pixels from a cell its stroke may have ink.
func (p *Pen) Reach() int { return int(math.Ceil(p.radius)) }

// Source returns the cells whose strokes reach a window of world pixels.
func (p *Pen) Source(window image.Rectangle) image.Rectangle {
	return dtile.Cover(window.Inset(-p.Reach()), p.depth)
}

// Apply returns the class buffers of a window of world pixels. The spots must lie in the window's Source.
// The field is valid until scratch is next used.
func (p *Pen) Apply(scratch *Scratch, spots Spots, window image.Rectangle, classes int) *Field {
	f := &scratch.stamped
	f.Reset(window, classes)
	scratch.plane = resized(scratch.plane, len(f.Of))
	ink := scratch.plane
	clear(ink)

	spots(func(batch []Spot) {
		for i, spot := range batch {
			isNewCell := i == 0 || spot.pixel() != batch[i-1].pixel()
			p.stamp(f, ink, spot, isNewCell)
		}
	})

	for number := 1; number < f.Len(); number++ {
		speck := speckInk * float64(f.cover[number]) / fullCover
		inked := min(max(float64(ink[f.offsets[number]]), speck), p.solidInk)
		vector := f.Vector(number)
		for class := range vector {
			vector[class] *= p.valueGain / inked
		}
		f.cover[number] = p.cover(inked)
	}
	return f
}

// stamp adds a spot's value to the pixels near it, and its ink too if it is the first of its cell.
// It leaves in each pixel's cover the nearness of the nearest cell.
func (p *Pen) stamp(f *Field, ink []float32, spot Spot, isNewCell bool) {
	// This is the cell's centre, where the centres of the field's pixels are whole numbers. No step of it rounds.
	cell := math.Ldexp(1, p.depth)
	x := (float64(spot.X)+0.5)*cell - 0.5 - float64(f.Rect.Min.X)
	y := (float64(spot.Y)+0.5)*cell - 0.5 - float64(f.Rect.Min.Y)

	width := f.Rect.Dx()
	left := max(int(math.Ceil(x-p.radius)), 0)
	right := min(int(math.Floor(x+p.radius)), width-1)
	top := max(int(math.Ceil(y-p.radius)), 0)
	bottom := min(int(math.Floor(y+p.radius)), f.Rect.Dy()-1)
	perSquare := 1 / (p.radius * p.radius)
	for row := top; row <= bottom; row++ {
		dy := float64(row) - y
		for column := left; column <= right; column++ {
			dx := float64(column) - x
			const least = 0.1 // Anything less would round to no cover.
			inside := 1 - (dx*dx+dy*dy)*perSquare
			if inside < least {
				continue
			}
			nearness := inside * inside
			offset := row*width + column
			f.add(int32(offset), int(spot.Class), spot.Value*nearness, uint8(nearness*fullCover))
			if isNewCell {
				ink[offset] += float32(nearness * p.inkGain)
			}
		}
	}
}

// cover returns how much of a pixel with some ink is drawn.
func (p *Pen) cover(ink float64) uint8 {
	share := (ink - p.trim) / (1 - p.trim)
	return uint8(math.Round(fullCover * max(0, min(share, 1))))
}
