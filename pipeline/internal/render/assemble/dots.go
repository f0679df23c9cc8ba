package assemble

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

func init() { register("dotdensity", definition{new: newDots, traits: dotsTraits}) }

const (
	// largestSquareDot is the size, in screen pixels, up to which a dot is too small to look round.
	largestSquareDot = 2
	// paleDotRange is the share of a bin's width, round its anchor, that its pale dot lies within.
	paleDotRange = 0.6
)

// dots cuts the world into square slots of one dot each, and fills as many of a
// bin's slots as its values call for. Dots never overlap, so none hides another.
type dots struct {
	Setting
	// unit is the value that one dot stands for.
	unit float64
}

// A slot belongs to the bin at its middle, so its dot may reach into the next.
func dotsTraits(compose *grammar.Compose) Traits {
	return Traits{Margin: compose.Size, ScalesTotals: true}
}

// newDots picks a round unit at which a dense bin is about full. A dot is never less than one point.
func newDots(s Setting) Assembly {
	slotArea := float64(s.Compose.Size * s.Compose.Size)
	perDenseSlot := s.Crowding() * slotArea
	if perDenseSlot > 1 || perDenseSlot > 0 && !s.Counts {
		return &dots{Setting: s, unit: numfmt.Ceil(perDenseSlot)}
	}
	return &dots{Setting: s, unit: 1}
}

func (d *dots) Legend() LegendParts {
	return LegendParts{Dot: &Dot{
		Value: d.unit,
		Size:  float64(d.Compose.Size),
		Mark:  d.mark(d.Classes[0].Color1),
	}}
}

// mark returns a dot in the slot at the origin, in screen pixels.
func (d *dots) mark(ink paint.Color) paint.Mark {
	size := float64(d.Compose.Size)
	dot := paint.Rect(0, 0, size, size, ink)
	dot.Round = size > largestSquareDot
	return dot
}

func (d *dots) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	canvas.Clear()
	slotSize := d.Compose.Size * canvas.PixelRatio // in device pixels
	fillings := make([]filling, bins.Len)          // Each is worked out when its bin is first met.
	dot := d.mark(paint.Color{})
	first := canvas.Rect.Min.Div(slotSize)
	for row := first.Y; row*slotSize < canvas.Rect.Max.Y; row++ {
		for column := first.X; column*slotSize < canvas.Rect.Max.X; column++ {
			slot := image.Pt(column, row)
			corner := slot.Mul(slotSize)
			middle := corner.Add(image.Pt(slotSize/2, slotSize/2))
			if !middle.In(bins.Rect) { // It is beyond the world.
				continue
			}
			bin := bins.At(middle.X, middle.Y)
			if !fillings[bin].known {
				fillings[bin] = d.filling(bins, bin, slotSize)
			}
			ink := d.ink(&fillings[bin], bins.Vector(bin), slot)
			if ink.A > 0 {
				dot.Slices[0].Ink = ink
				origin := space.DevicePoint{float64(corner.X), float64(corner.Y)}
				canvas.Fill(dot.OnCanvas(float64(canvas.PixelRatio), origin), nil)
			}
		}
	}
	return nil
}

// A filling says how the slots of one bin are filled.
type filling struct {
	sharePerValue float64 // the share of the slots that a value of 1 fills
	share         float64 // the share that all the bin's values fill
	// If the scale has a floor, a bin with less than one dot's worth has a pale dot, in paleSlot.
	paleSlot   image.Point
	hasPaleDot bool
	known      bool // false until the rest is worked out
}

func (d *dots) filling(bins *rebin.Bins, bin, slotSize int) filling {
	total := sum(bins.Vector(bin))
	if total == 0 {
		return filling{known: true}
	}
	area := bins.Shapes.Area(bin)
	// A bin with more than it has room for is filled, with the classes in proportion.
	sharePerValue := min(float64(slotSize*slotSize)/(area*d.unit), 1/total)
	f := filling{sharePerValue: sharePerValue, share: total * sharePerValue, known: true}
	if total < d.unit && d.Scale.Floor > 0 {
		f.hasPaleDot = true
		f.paleSlot = slotNear(bins.Shapes.Anchor(bin), area, slotSize)
	}
	return f
}

// slotNear picks a slot near the anchor of a bin, by a hash of the anchor, so
// that pale dots do not form a lattice. The arguments are in device pixels.
func slotNear(anchor space.DevicePoint, area float64, slotSize int) image.Point {
	stray := func(bits uint64) float64 { return (noise.Unit(bits) - 0.5) * math.Sqrt(area) * paleDotRange }
	hash := noise.At(int(anchor.X())/slotSize, int(anchor.Y())/slotSize)
	x := anchor.X() + stray(hash)
	y := anchor.Y() + stray(hash<<32) // The low half of the hash is a second random number.
	return image.Pt(int(x), int(y)).Div(slotSize)
}

// ink returns the colour of a slot's dot, which is transparent if the slot is empty.
func (d *dots) ink(f *filling, values []float64, slot image.Point) paint.Color {
	if f.share == 0 {
		return paint.Color{}
	}
	// Each slot has a rank from 0 to 1, and the lowest ranks are filled, class by class.
	rank := noise.Stratified(slot.X, slot.Y, f.share)
	if rank < f.share {
		class := classAt(values, rank/f.sharePerValue)
		return d.Classes[class].Color1
	}
	if f.hasPaleDot && slot == f.paleSlot {
		class := classAt(values, noise.Unit(noise.At(slot.X, slot.Y))*sum(values))
		return d.Classes[class].Color1.Times(d.Scale.Floor)
	}
	return paint.Color{}
}

// classAt returns the class that holds a position when the values are laid end
// to end. Past their end it is the last class that has a value.
func classAt(values []float64, position float64) int {
	holder := 0
	for class, value := range values {
		if value > 0 && position >= 0 {
			holder = class
			position -= value
		}
	}
	return holder
}
