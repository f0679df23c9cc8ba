// Package assemble is the fifth stage of the model: it draws the classes of
// each bin together. An assembly is one file, and one entry in assemblies.
package assemble

import (
	"encoding/binary"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// A Setting is what an assembly knows of its layer and zoom.
type Setting struct {
	Compose *grammar.Compose
	Classes []buffer.Class
	Scale   *scale.Scale
	// Crowding is the value of all classes, to the screen pixel, in a dense bin.
	Crowding func() float64
	Counts   bool // whether values are whole numbers of points
}

// An Assembly draws bins on a canvas, which it must fill. The bins cover the
// canvas and the Margin round it. It is safe for concurrent use.
type Assembly interface {
	Draw(canvas *paint.Canvas, bins *rebin.Bins)
}

// A Shaded assembly shows values by colour.
type Shaded interface {
	// Shade returns the colour of a class that has a bin to itself.
	Shade(class int, value float64) paint.Color
}

// assemblies has an entry for each value of compose.mix.
var assemblies = map[string]func(Setting) Assembly{
	"mean":          newMean,
	"max":           newMax,
	"invmin":        newInvMin,
	"blend":         newBlend,
	"total":         newTotal,
	"weavingsquare": weaver(squarePatches),
	"weavinghex":    weaver(hexPatches),
	"weavingtri":    weaver(triPatches),
	"weavingrandom": weaver(randomPatches),
	"propline":      newPropLine,
	"hatching":      newHatching,
	"dotdensity":    newDots,
	"glyph":         newGlyphs,
	"separate":      newFrames,
	"time":          newFrames,
	"sample":        func(Setting) Assembly { return nothing{} }, // It draws from no bins; see package sample.
	"none":          func(Setting) Assembly { return nothing{} },
}

// New returns the assembly that a style names.
func New(s Setting) Assembly {
	if len(s.Classes) == 0 {
		return nothing{}
	}
	return assemblies[s.Compose.Mix](s)
}

// ScalesTotals reports whether an assembly's scale is over the sum of the
// classes in a bin, not over each class.
func ScalesTotals(c *grammar.Compose) bool {
	return c.Mix == "dotdensity" || c.Mix == "glyph" && c.GlyphSpec.Template == "pie"
}

// Margin returns how many screen pixels round a canvas an assembly needs bins for.
func Margin(c *grammar.Compose) int {
	if c.Mix == "dotdensity" {
		return c.Size
	}
	return 0
}

// Shade is the colour of a class by its intensity, which most assemblies use.
func (s *Setting) Shade(class int, value float64) paint.Color {
	if value == 0 {
		return s.Classes[class].Color0
	}
	return s.Classes[class].At(s.Scale.T(value))
}

type nothing struct{}

func (nothing) Draw(canvas *paint.Canvas, _ *rebin.Bins) { canvas.Clear() }

// A Mix gives a bin one flat colour, from its class values.
type Mix struct {
	Color    func(values []float64) paint.Color
	classes  int
	shortcut shortcut // or nil
}

// A shortcut finds the pixels of pixel bins on no background, faster than Color
// and with the same result. It stops at or just before the first that it cannot do.
type shortcut func(pixels []uint32, values []float64, cover []uint8) (done int)

func (s *Setting) mix(color func(values []float64) paint.Color) Mix {
	return Mix{Color: color, classes: len(s.Classes)}
}

// Shade implements Shaded.
func (m Mix) Shade(class int, value float64) paint.Color {
	values := make([]float64, m.classes)
	values[class] = value
	return m.Color(values)
}

var pixelBuffers = pool.New[[]uint32]()

// Draw implements Assembly.
func (m Mix) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	kept := pixelBuffers.Get()
	defer pixelBuffers.Put(kept)
	pixels := slices.Grow((*kept)[:0], bins.Len)[:bins.Len]
	*kept = pixels
	quick := m.shortcut != nil && bins.Cover != nil && canvas.Background.A == 0
	for bin := 0; bin < len(pixels); bin++ {
		if quick {
			if bin += m.shortcut(pixels[bin:], bins.Values[bin*bins.Classes:], bins.Cover[bin:]); bin == len(pixels) {
				break
			}
		}
		pixels[bin] = canvas.Flat(bins.Covered(bin, m.Color(bins.Vector(bin))))
	}
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		lookUp(canvas.Row(y), bins.Row(y), pixels)
	}
}

// lookUp writes the pixel of each bin in a row. Most stretches of eight have no bin.
func lookUp(row []byte, bins []int32, pixels []uint32) {
	le := binary.LittleEndian
	pair := func(a, b int32) uint64 { return uint64(pixels[a]) | uint64(pixels[b])<<32 }
	for empty := pair(0, 0); len(bins) >= 8; row, bins = row[32:], bins[8:] {
		to := (*[32]byte)(row)
		if b := (*[8]int32)(bins); b[0]|b[1]|b[2]|b[3]|b[4]|b[5]|b[6]|b[7] != 0 {
			le.PutUint64(to[0:], pair(b[0], b[1]))
			le.PutUint64(to[8:], pair(b[2], b[3]))
			le.PutUint64(to[16:], pair(b[4], b[5]))
			le.PutUint64(to[24:], pair(b[6], b[7]))
		} else {
			le.PutUint64(to[0:], empty)
			le.PutUint64(to[8:], empty)
			le.PutUint64(to[16:], empty)
			le.PutUint64(to[24:], empty)
		}
	}
	for x, bin := range bins {
		le.PutUint32(row[4*x:], pixels[bin])
	}
}

// eachRun clears the canvas, and calls draw with each run of pixels in a row
// that share a bin that is not empty. x is in device pixels of the world.
func eachRun(canvas *paint.Canvas, bins *rebin.Bins, draw func(bin, x, y int, pixels []byte)) {
	canvas.Clear()
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		of, row := bins.Row(y), canvas.Row(y)
		for from, to := 0, 0; from < len(of); from = to {
			for to < len(of) && of[to] == of[from] {
				to++
			}
			if bin := int(of[from]); bin != 0 && !bins.Empty(bin) {
				draw(bin, bins.Rect.Min.X+from, y, row[4*from:4*to])
			}
		}
	}
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
