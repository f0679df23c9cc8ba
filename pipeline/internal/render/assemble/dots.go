package assemble

import (
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

func init() { register("dotdensity", definition{new: newDots, traits: dotsTraits}) }

const (
	// largestSquareDot is the size, in screen pixels, up to which a dot is too small to look round.
	largestSquareDot = 2
	// paleDotRange is the share of a bin's width, round its anchor, that its pale dot lies within.
	paleDotRange = 0.6
	// maxGrowth is how many screen pixels compose.grow may add to each side of a dot.
	maxGrowth = 2
	// loneSlots is how many slots round a lone one are empty.
	loneSlots = 2
)

// dots cuts the world into square slots of one dot each, and fills as many of a
// bin's slots as its values call for. Unless they grow, dots never overlap, so none hides another.
type dots struct {
	Setting
	// unit is the value that one dot stands for.
	unit float64
	// growth is how many screen pixels wider than its slot a dot is.
	growth float64
	// shortfall says how much the bins that are full cannot show, or is empty if there are none.
	shortfall string
}

// A slot belongs to the bin at its middle, so its dot may reach into the next.
func dotsTraits(spec *grammar.Spec) Traits {
	margin := int(spec.Compose.Size)
	if spec.Compose.Grow {
		margin += maxGrowth
	}
	if spec.Rescale.IsAuto() {
		margin += loneSlots * int(spec.Compose.Size)
	}
	return Traits{Margin: margin, ScalesTotals: true, NeedsCrowding: true, HasDots: true}
}

// newDots picks a round unit at which a dense bin is about full. A dot is never less than one point.
func newDots(s Setting) Assembly {
	crowding := s.Crowding
	s.Crowding = scale.Crowding{}
	d := &dots{Setting: s, unit: 1}
	if s.Compose.Grow {
		d.growth = s.Elbowroom
	}
	slotArea := s.Compose.Size * s.Compose.Size
	perDenseSlot := crowding.Dense * slotArea
	if perDenseSlot > 1 || perDenseSlot > 0 && !s.Counts {
		d.unit = numfmt.Ceil(perDenseSlot)
	}

	const nearlyAll = 0.995
	held, known := crowding.Held(d.unit / slotArea)
	if !known {
		d.shortfall = "solid areas may hold more than their dots"
	} else if held < nearlyAll {
		d.shortfall = fmt.Sprintf("dots show %.0f%% of %s; the rest is hidden under them", 100*held, crowding.Whole)
	}
	return d
}

func (d *dots) Legend() LegendParts {
	dot := &Dot{
		Value:       d.unit,
		Size:        d.Compose.Size + d.growth,
		Mark:        d.mark(d.Classes[0].Color1),
		PaleOpacity: d.Scale.Floor,
	}
	if d.Whole && d.unit == 1 {
		dot.PaleOpacity = 0 // No bin has less than one dot's worth.
	}
	return LegendParts{Dot: dot, Note: d.shortfall}
}

// mark returns a dot with its corner at the origin, in screen pixels.
func (d *dots) mark(ink paint.Color) paint.Mark {
	size := d.Compose.Size + d.growth
	dot := paint.Rect(0, 0, size, size, ink)
	dot.Round = size > largestSquareDot
	return dot
}

func (d *dots) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	canvas.Clear()
	// These are in device pixels. A dot that has grown still starts on a whole screen pixel, which keeps it crisp.
	slotSize := int(d.Compose.Size) * canvas.PixelRatio
	overhang := int(d.growth/2) * canvas.PixelRatio
	near := canvas.Rect.Inset(-int(math.Ceil(d.growth/2)) * canvas.PixelRatio).Intersect(bins.Rect)

	dot := d.mark(paint.Color{})
	d.eachDot(bins, near, slotSize, func(slot image.Point, kind dotKind) {
		if dot.Slices[0].Ink = d.ink(kind); dot.Slices[0].Ink.A == 0 {
			return
		}
		corner := space.DevicePoint{float64(slot.X*slotSize - overhang), float64(slot.Y*slotSize - overhang)}
		canvas.Fill(dot.OnCanvas(float64(canvas.PixelRatio), corner), nil)
	})
	return nil
}

// Plot lists all the dots of a kind together.
func (d *dots) Plot(window image.Rectangle, bins *rebin.Bins, visit func(paint.Dots)) error {
	slotSize := int(d.Compose.Size)
	centres := map[dotKind][]space.PixelPoint{}
	d.eachDot(bins, window, slotSize, func(slot image.Point, kind dotKind) {
		centre := space.PixelPoint{(float64(slot.X) + 0.5) * d.Compose.Size, (float64(slot.Y) + 0.5) * d.Compose.Size}
		if image.Pt(int(centre.X()), int(centre.Y())).In(window) {
			centres[kind] = append(centres[kind], centre)
		}
	})
	for class := range d.Classes {
		for _, kind := range [...]dotKind{{class, true}, {class, false}} {
			listed := paint.Dots{Centres: centres[kind], Class: class, Ink: d.ink(kind), Radius: (d.Compose.Size + d.growth) / 2}
			if !kind.isPale {
				listed.Amount = d.unit
			}
			if len(listed.Centres) > 0 {
				visit(listed)
			}
		}
	}
	return nil
}

// A dotKind says how a dot looks.
type dotKind struct {
	class  int
	isPale bool
}

func (d *dots) ink(kind dotKind) paint.Color {
	if kind.isPale {
		return d.Classes[kind.class].Color1.Times(d.Scale.Floor)
	}
	return d.Classes[kind.class].Color1
}

// eachDot visits the filled slots that meet some of the bins' device pixels.
func (d *dots) eachDot(bins *rebin.Bins, near image.Rectangle, slotSize int, visit func(image.Point, dotKind)) {
	var last filling // Neighbouring slots mostly share a bin.
	first := near.Min.Div(slotSize)
	for row := first.Y; row*slotSize < near.Max.Y; row++ {
		middleY := row*slotSize + slotSize/2
		if middleY < bins.Rect.Min.Y || middleY >= bins.Rect.Max.Y { // It is beyond the world.
			continue
		}
		binOf := bins.Row(middleY)
		for column := first.X; column*slotSize < near.Max.X; column++ {
			middleX := column*slotSize + slotSize/2 - bins.Rect.Min.X
			if middleX < 0 || middleX >= len(binOf) || binOf[middleX] == 0 {
				continue
			}
			if bin := int(binOf[middleX]); bin != last.bin {
				last = d.filling(bins, bin, slotSize)
			}
			if last.share == 0 {
				continue
			}
			slot := image.Pt(column, row)
			if kind, filled := d.dotIn(&last, bins, slot, slotSize); filled {
				visit(slot, kind)
			}
		}
	}
}

// binOfSlot returns the bin at the middle of a slot, or 0 if that is beyond the world.
func binOfSlot(bins *rebin.Bins, slot image.Point, slotSize int) int {
	middle := slot.Mul(slotSize).Add(image.Pt(slotSize/2, slotSize/2))
	if !middle.In(bins.Rect) {
		return 0
	}
	return bins.At(middle.X, middle.Y)
}

// A filling says how the slots of one bin are filled.
type filling struct {
	bin           int
	sharePerValue float64 // the share of the slots that a value of 1 fills
	share         float64 // the share that all the bin's values fill
	// If the scale has a floor, a bin with less than one dot's worth has a pale dot, in paleSlot.
	paleSlot   image.Point
	hasPaleDot bool
}

func (d *dots) filling(bins *rebin.Bins, bin, slotSize int) filling {
	total := sum(bins.Vector(bin))
	if total == 0 {
		return filling{bin: bin}
	}
	area := bins.Shapes.Area(bin)
	// A bin with more than it has room for is filled, with the classes in proportion.
	sharePerValue := min(float64(slotSize*slotSize)/(area*d.unit), 1/total)
	f := filling{bin: bin, sharePerValue: sharePerValue, share: total * sharePerValue}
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

// dotIn returns the kind of a slot's dot, and whether the slot has one.
func (d *dots) dotIn(f *filling, bins *rebin.Bins, slot image.Point, slotSize int) (dotKind, bool) {
	values := bins.Vector(f.bin)
	// Each slot has a rank from 0 to 1, and the lowest ranks are filled, class by class.
	rank := noise.Stratified(slot.X, slot.Y, f.share)
	if rank < f.share {
		return dotKind{class: classAt(values, rank/f.sharePerValue)}, true
	}
	// Under an auto scale, a pale dot only keeps a lone place from vanishing. Elsewhere they would be a wash.
	if f.hasPaleDot && slot == f.paleSlot && (!d.Scale.IsAuto || isLone(bins, f.bin, slot, slotSize)) {
		class := classAt(values, noise.Unit(noise.At(slot.X, slot.Y))*sum(values))
		return dotKind{class: class, isPale: true}, true
	}
	return dotKind{}, false
}

// isLone reports whether the slots round one of a bin's lie in no other bin that has a value.
func isLone(bins *rebin.Bins, bin int, slot image.Point, slotSize int) bool {
	for dy := -loneSlots; dy <= loneSlots; dy++ {
		for dx := -loneSlots; dx <= loneSlots; dx++ {
			other := binOfSlot(bins, slot.Add(image.Pt(dx, dy)), slotSize)
			if other != bin && !bins.Empty(other) {
				return false
			}
		}
	}
	return true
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
