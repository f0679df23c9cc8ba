package assemble

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Dots cuts the world into slots of one dot each, and fills as many of a bin's
// slots as its values call for. Dots never overlap, so none hides another.
type Dots struct {
	Setting
	// Unit is the value that one dot stands for.
	Unit float64
}

func newDots(s Setting) Assembly {
	d := &Dots{Setting: s, Unit: 1}
	if full := s.Crowding() * float64(s.Compose.Size*s.Compose.Size); full > 1 || full > 0 && !s.Counts {
		d.Unit = numfmt.Ceil(full)
	}
	return d
}

// Dot returns a dot in the slot at the origin, in screen pixels. One too small to look round is square.
func (d *Dots) Dot(ink paint.Color) paint.Mark {
	size := float64(d.Compose.Size)
	dot := paint.Rect(0, 0, size, size, ink)
	dot.Round = size > 2
	return dot
}

// Draw implements Assembly.
func (d *Dots) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	canvas.Clear()
	size := d.Compose.Size * canvas.Scale
	plans := make([]dotPlan, bins.Len)
	dot := d.Dot(paint.Color{})
	for y := canvas.Rect.Min.Y / size; y*size < canvas.Rect.Max.Y; y++ {
		for x := canvas.Rect.Min.X / size; x*size < canvas.Rect.Max.X; x++ {
			middle := image.Pt(x*size+size/2, y*size+size/2)
			if !middle.In(bins.Rect) { // It is beyond the world.
				continue
			}
			bin := bins.At(middle.X, middle.Y)
			if plans[bin].perValue == 0 {
				plans[bin] = d.plan(bins, bin, size)
			}
			if dot.Slices[0].Ink = d.ink(&plans[bin], bins.Vector(bin), image.Pt(x, y)); dot.Slices[0].Ink.A > 0 {
				canvas.Fill(dot.Moved(float64(canvas.Scale), [2]float64{float64(x * size), float64(y * size)}), nil)
			}
		}
	}
}

// A dotPlan is how one bin's slots are filled.
type dotPlan struct {
	perValue float64 // the share of its slots that a value of 1 fills
	filled   float64 // the share that all its values fill
	// A bin with less than one dot's worth has a pale dot in this slot, if there is a floor.
	pale    bool
	paleOne image.Point
}

func (d *Dots) plan(bins *rebin.Bins, bin, size int) dotPlan {
	total := sum(bins.Vector(bin))
	if total == 0 {
		return dotPlan{perValue: 1}
	}
	area := bins.Shapes.Area(bin)
	p := dotPlan{perValue: min(float64(size*size)/(area*d.Unit), 1/total)}
	p.filled = total * p.perValue
	if p.pale = total < d.Unit && d.Scale.Floor > 0; p.pale {
		anchor := bins.Shapes.Anchor(bin)
		bits := noise.At(int(anchor[0])/size, int(anchor[1])/size)
		stray := func(bits uint64) float64 { return (noise.Unit(bits) - 0.5) * math.Sqrt(area) * 0.6 }
		p.paleOne = image.Pt(int(anchor[0]+stray(bits))/size, int(anchor[1]+stray(bits<<32))/size)
	}
	return p
}

func (d *Dots) ink(p *dotPlan, values []float64, slot image.Point) paint.Color {
	if p.filled == 0 {
		return paint.Color{}
	}
	if turn := noise.Stratified(slot.X, slot.Y, p.filled); turn < p.filled {
		return d.Classes[classAt(values, turn/p.perValue)].Color1
	}
	if p.pale && slot == p.paleOne {
		return d.Classes[classAt(values, noise.Unit(noise.At(slot.X, slot.Y))*sum(values))].Color1.Times(d.Scale.Floor)
	}
	return paint.Color{}
}

// classAt returns the class that holds a position when the values are laid end to end.
func classAt(values []float64, position float64) (class int) {
	for c, v := range values {
		if v > 0 && position >= 0 {
			class, position = c, position-v
		}
	}
	return class
}
