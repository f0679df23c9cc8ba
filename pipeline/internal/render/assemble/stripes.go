package assemble

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Stripes gives each class of a bin a line, in a period of one size for each class.
type Stripes struct {
	Setting
	// Hatched is true if each class's lines have their own angle, and are laid
	// over the others; if not, they are upright and side by side.
	Hatched bool
}

func newPropLine(s Setting) Assembly { return &Stripes{s, false} }
func newHatching(s Setting) Assembly { return &Stripes{s, true} }

// Period returns the distance from one line of a class to the next, in screen pixels.
func (s *Stripes) Period() float64 { return float64(len(s.Classes) * s.Compose.Size) }

// Width returns the share of the period that a value takes, in a bin with a total.
func (s *Stripes) Width(value, total float64) float64 {
	switch prop := s.Compose.WidthProp; {
	case prop.Word == "percent":
		return value / total
	case prop.Number > 0:
		return min(value/(prop.Number*s.Scale.Hi), 1)
	}
	return 1 / float64(len(s.Classes))
}

// A stripe is the line of one class in one bin.
type stripe struct {
	class int
	width float64
	ink   paint.Color
}

func (s *Stripes) stripes(dst []stripe, values []float64) []stripe {
	start, total := len(dst), sum(values)
	for class, v := range values {
		line := stripe{class: class, width: s.Width(v, total)}
		switch {
		case v == 0 && (s.Hatched || line.width == 0):
			continue
		case v == 0: // It leaves a gap, so that the others keep their places.
		case s.Compose.ColProp:
			line.ink = s.Shade(class, v)
		default:
			line.ink = s.Classes[class].Color1.Times(s.Scale.Presence(v))
		}
		dst = append(dst, line)
	}
	if s.Compose.Sort {
		slices.SortStableFunc(dst[start:], func(a, b stripe) int { return cmp.Compare(values[b.class], values[a.class]) })
	}
	return dst
}

// Draw implements Assembly.
func (s *Stripes) Draw(canvas *paint.Canvas, bins *rebin.Bins) {
	// A bin's stripes are worked out when it is first met.
	var all []stripe
	found := make([][2]int32, bins.Len)
	row := s.upright(canvas, bins)
	if s.Hatched {
		row = s.hatched(canvas, bins)
	}
	eachRun(canvas, bins, func(bin, x, y int, pixels []byte) {
		if found[bin][1] == 0 {
			start := len(all)
			all = s.stripes(all, bins.Vector(bin))
			found[bin] = [2]int32{int32(start), int32(len(all))}
		}
		row(all[found[bin][0]:found[bin][1]], bin, x, y, pixels)
	})
}

// A runPainter draws the stripes of a bin over a run of pixels.
type runPainter func(lines []stripe, bin, x, y int, pixels []byte)

func (s *Stripes) upright(canvas *paint.Canvas, bins *rebin.Bins) runPainter {
	period := int(s.Period()) * canvas.Scale
	var side []paint.Slice
	return func(lines []stripe, bin, x, y int, pixels []byte) {
		side = side[:0]
		var end float64
		for _, line := range lines {
			end = min(end+line.width, 1)
			side = append(side, paint.Slice{End: end, Ink: line.ink})
		}
		for i := 0; i < len(pixels); i, x = i+4, x+1 {
			if column := x - bins.Rect.Min.X; y > bins.Rect.Min.Y && int(bins.Row(y - 1)[column]) == bin {
				copy(pixels[i:i+4], canvas.Row(y - 1)[4*column:])
				continue
			}
			ink := paint.Across(side, float64(x%period)/float64(period), float64(x%period+1)/float64(period))
			binary.LittleEndian.PutUint32(pixels[i:], canvas.Flat(bins.Covered(bin, ink)))
		}
	}
}

func (s *Stripes) hatched(canvas *paint.Canvas, bins *rebin.Bins) runPainter {
	period := s.Period() * float64(canvas.Scale)
	// A pixel's place across a class's lines, in periods, is a sum of these.
	type slope struct{ x, y, start float64 }
	slopes := make([]slope, len(s.Classes))
	for c, class := range s.Classes {
		sin, cos := math.Sincos(class.Angle * math.Pi / 180)
		slopes[c] = slope{cos / period, sin / period, -(float64(c) + 0.5) / float64(len(s.Classes))}
	}
	inks := make([]paint.Color, bins.Rect.Dx())
	return func(lines []stripe, bin, x, y int, pixels []byte) {
		run := inks[:len(pixels)/4]
		clear(run)
		for _, line := range lines {
			slope, half := slopes[line.class], line.width*period/2
			rowStart := (float64(y)+0.5)*slope.y + slope.start
			for i := range run {
				across := (float64(x+i)+0.5)*slope.x + rowStart
				away := math.Abs(across-math.RoundToEven(across)) * period
				if away < half+0.5 { // The pixel may also touch the next line.
					cover := paint.Overlap(away-0.5, away+0.5, -half, half) + paint.Overlap(away-0.5, away+0.5, period-half, period)
					run[i] = line.ink.Times(cover).Over(run[i])
				}
			}
		}
		for i, ink := range run {
			binary.LittleEndian.PutUint32(pixels[4*i:], canvas.Flat(bins.Covered(bin, ink)))
		}
	}
}
