package assemble

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A weave cuts the world into patches, each of which shows one class's colour
// for the bin beneath.
type weave struct {
	Setting
	pattern pattern
}

// A pattern gives the class, of n, at a point measured in patches. In any row,
// n patches in a run show every class once.
type pattern func(x, y float64, n int) int

func weaver(p pattern) func(Setting) Assembly {
	return func(s Setting) Assembly { return &weave{s, p} }
}

func (w *weave) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	perPixel := 1 / float64(w.Compose.Size*canvas.Scale)
	eachRun(canvas, bins, func(bin, x, y int, pixels []byte) {
		last, pixel := -1, uint32(0)
		for i := 0; i < len(pixels); i, x = i+4, x+1 {
			if class := w.pattern((float64(x)+0.5)*perPixel, (float64(y)+0.5)*perPixel, len(w.Classes)); class != last {
				last, pixel = class, canvas.Flat(bins.Covered(bin, w.Shade(class, bins.Vector(bin)[class])))
			}
			binary.LittleEndian.PutUint32(pixels[i:], pixel)
		}
	})
}

func squarePatches(x, y float64, n int) int { return (int(x) + int(y)) % n }

// stagger is how many classes on each row starts, which keeps a class's patches apart.
func stagger(n int) int { return max(2, int(math.Sqrt(float64(n))+0.5)) }

var unitHexagons = rebin.NewHexagons(1, 0, false)

func hexPatches(x, y float64, n int) int {
	key := unitHexagons.Locate(orb.Point{x, y})
	return (key.X + (key.Y+1)/2 + (stagger(n)-1)*key.Y) % n
}

func triPatches(x, y float64, n int) int {
	y /= math.Sqrt(3) / 2
	row, down := math.Modf(y)
	if int(row)%2 == 1 { // The mirror image of the row above, so that corners meet.
		down = 1 - down
	}
	// Each slanting edge passed on the way east starts a new triangle.
	passed := int(x+1-down/2) + int(x+down/2)
	// With an even n, an odd stagger gives each class triangles of both kinds.
	return (passed + int(row)*(stagger(n)|^n&1)) % n
}

// randomPatches shuffles each run of n patches, by following one entry
// backwards through the swaps of a Fisher-Yates shuffle.
func randomPatches(x, y float64, n int) int {
	place, bits := int(x)%n, noise.At(int(x)/n, int(y))
	for i := 1; i < n; i++ {
		bits = bits*6364136223846793005 + 1442695040888963407
		switch j := int(bits >> 32 * uint64(i+1) >> 32); place {
		case i:
			place = j
		case j:
			place = i
		}
	}
	return place
}
