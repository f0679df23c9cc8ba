// Package assemble is the fifth stage of the model: it draws the classes of
// each bin together.
package assemble

import (
	"encoding/binary"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/pipeline/internal/buffer"
	"github.com/densitile/densitile/pipeline/internal/paint"
	"github.com/densitile/densitile/pipeline/internal/rebin"
	"github.com/densitile/densitile/pipeline/internal/scale"
	"github.com/densitile/densitile/styles"
)

// A Setting is what an assembly knows of its layer and zoom.
type Setting struct {
	Compose *styles.Compose
	Classes []buffer.Class
	Scale   *scale.Scale
}

// An Assembly draws bins on a canvas of the same pixels, which it must fill.
// It is safe for concurrent use.
type Assembly interface {
	Draw(canvas *paint.Canvas, bins *rebin.Bins)
}

// assemblies has an entry for each value of compose.mix.
var assemblies = map[string]func(Setting) Assembly{
	"mean":   newMean,
	"max":    newMax,
	"invmin": newInvMin,
	"blend":  newBlend,
	"total":  newTotal,
	"none":   func(Setting) Assembly { return nothing{} },
}

// New returns the assembly that a style names.
func New(s Setting) Assembly { return assemblies[s.Compose.Mix](s) }

type nothing struct{}

func (nothing) Draw(canvas *paint.Canvas, _ *rebin.Bins) { canvas.Clear() }

// A Mix gives a bin one flat colour, from its class values.
type Mix func(values []float64) paint.Color

var pixelBuffers = pool.New[[]uint32]()

// Draw implements Assembly.
func (m Mix) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	kept := pixelBuffers.Get()
	defer pixelBuffers.Put(kept)
	pixels := slices.Grow((*kept)[:0], bins.Len)[:bins.Len]
	*kept = pixels
	for bin := range pixels {
		ink := m(bins.Vector(bin))
		if bins.Cover != nil {
			ink = ink.Times(float64(bins.Cover[bin]) * (1.0 / 255))
		}
		pixels[bin] = canvas.Flat(ink)
	}
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		row := canvas.Row(y)
		for x, bin := range bins.Row(y) {
			binary.LittleEndian.PutUint32(row[4*x:], pixels[bin])
		}
	}
}
