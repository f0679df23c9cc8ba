package assemble

import (
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() {
	register("weavingsquare", weaveOf(squarePatches))
	register("weavinghex", weaveOf(hexPatches))
	register("weavingtri", weaveOf(trianglePatches))
	register("weavingrandom", weaveOf(randomPatches))
}

// A weave cuts the world into patches, each of which shows one class's colour
// for the bin beneath. It is what the paper calls masking.
type weave struct {
	Setting
	pattern pattern
}

// A pattern gives the class that is shown at a point, which is measured in
// patches. In any row, a run of as many patches as classes shows each class once.
type pattern func(x, y float64, classes int) int

func weaveOf(p pattern) definition {
	return definition{new: func(s Setting) Assembly { return &weave{Setting: s, pattern: p} }}
}

func (w *weave) Legend() LegendParts { return LegendParts{Shade: w.shade, Follows: followsEach} }

func (w *weave) blended() Assembly { return newMean(w.Setting) }

func (w *weave) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	patchesPerPixel := 1 / (w.Compose.Size * float64(canvas.PixelRatio))
	eachRun(canvas, bins, func(bin, x, y int, pixels []byte) {
		down := (float64(y) + 0.5) * patchesPerPixel
		// A patch is several pixels wide, so its pixel is kept until the class changes.
		lastClass := -1
		var pixel uint32
		for i := range len(pixels) / paint.BytesPerPixel {
			across := (float64(x+i) + 0.5) * patchesPerPixel
			class := w.pattern(across, down, len(w.Classes))
			if class != lastClass {
				lastClass = class
				ink := w.shade(class, bins.Vector(bin)[class])
				pixel = canvas.Flat(bins.Covered(bin, ink))
			}
			paint.SetPixel(pixels, i, pixel)
		}
	})
	return nil
}

func squarePatches(x, y float64, classes int) int { return (int(x) + int(y)) % classes }

// stagger returns how many classes further on each row starts than the row
// above. About the square root of their number keeps a class's patches furthest apart.
func stagger(classes int) int { return max(2, int(math.Sqrt(float64(classes))+0.5)) }

var unitHexagons = rebin.NewHexagons(1, 0, false)

func hexPatches(x, y float64, classes int) int {
	key := unitHexagons.Locate(space.PixelPoint{x, y})
	// Odd rows are offset by half a hexagon, so columns are counted along a slant.
	column := key.X + (key.Y+1)/2
	return (column + (stagger(classes)-1)*key.Y) % classes
}

func trianglePatches(x, y float64, classes int) int {
	rowHeight := math.Sqrt(3) / 2
	wholeRows, down := math.Modf(y / rowHeight)
	row := int(wholeRows)
	if row%2 == 1 { // It is the mirror image of the row above, so that corners meet.
		down = 1 - down
	}
	// Each slanting edge that is passed on the way east starts a new triangle.
	triangle := int(x+1-down/2) + int(x+down/2)
	step := stagger(classes)
	if classes%2 == 0 {
		step |= 1 // An odd step gives each class triangles that point both up and down.
	}
	return (triangle + row*step) % classes
}

// randomPatches shuffles the classes within each run of squares, by a hash of
// the run's position. It needs only one entry of the shuffle, so it follows that
// entry backwards through the swaps of a Fisher-Yates shuffle, and keeps no array.
func randomPatches(x, y float64, classes int) int {
	// Knuth's linear congruential generator, from MMIX.
	const (
		multiplier = 6364136223846793005
		increment  = 1442695040888963407
	)
	place := int(x) % classes
	state := noise.At(int(x)/classes, int(y))
	for i := 1; i < classes; i++ {
		state = state*multiplier + increment
		// The top 32 bits, as a fraction of i+1, are a number from 0 to i, found with no division.
		j := int((state >> 32) * uint64(i+1) >> 32)
		switch place {
		case i:
			place = j
		case j:
			place = i
		}
	}
	return place
}
