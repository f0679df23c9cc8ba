package valuemap

import (
	"image/color"
	"iter"
	"math"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
)

// lastLevel is the index of the last colour of a palette. It is even, so that one colour is in the very middle.
const lastLevel = 254

// A Setting is what a Map knows of its layer and zoom.
type Setting struct {
	Formula *Formula
	Look    *grammar.ValueScale
	Units
	// Points is true if the bins may be lone pixels, and Dark if they are meant for a dark base map.
	Points, Dark bool
}

// Units say what the buffers of a zoom's bins hold.
type Units struct {
	// PerAmount turns a numerator into an amount, where spreading has multiplied it.
	PerAmount float64
	// PerWeight turns a weight into the count that a bin rests on.
	PerWeight float64
	// Small is the count of one row, as far as that is known.
	Small float64
	// Smoothed is true if weights trail off towards zero.
	Smoothed bool
}

// Value returns the value of a bin, and whether it has one.
func (s *Setting) Value(bin []float64) (float64, bool) {
	fade := Fade{Least: s.Look.Least}
	if !fade.shows(bin[weight] * s.PerWeight) {
		return 0, false
	}
	return tidy(s.Formula.of(bin, s.PerAmount)), true
}

// A Map is the assembly of a value at one zoom. It never changes, and is safe for concurrent use.
type Map struct {
	Setting
	Scale Scale
	Fade  Fade
	Ramp  paint.Ramp

	// least and greatest are the extremes of the values, or what the value allows if some were not seen.
	least, greatest float64
	// lightest is the least count of a bin that has a value, or 0 if some were not seen.
	lightest float64

	palette [math.MaxUint8 + 1]uint32 // pixels, as paint.SetPixel takes them
	// levels gives a value's place in the palette, by its distance from the scale's origin as a share of reach. The first
	// table is for values above the origin, and the second for those below.
	levels [2]table
	reach  float64
	// opacities gives a bin's opacity, by its count as a share of opaque.
	opacities table
	opaque    float64
}

// NewMap finds the scale and the fade that suit some of a zoom's bins. The map does not keep the bins.
func NewMap(s Setting, bins *scale.Sample) *Map {
	m := &Map{Setting: s}
	var counts, values []entry
	for bin, standsFor := range thinned(bins) {
		counts = append(counts, entry{number: bin[weight] * s.PerWeight, counts: standsFor})
	}
	m.Fade = newFade(s.Look, s.Formula, s.Units, s.Points, sorted(counts))
	for bin, standsFor := range thinned(bins) {
		if v, ok := s.Value(bin); ok {
			values = append(values, entry{number: v, counts: standsFor * m.Fade.Opacity(bin[weight]*s.PerWeight)})
		}
	}
	m.Scale = newScale(s.Look, s.Formula, sorted(values))
	m.Ramp = s.ramp(m.Scale.Diverges)
	m.findExtremes(bins)
	m.fillTables()
	return m
}

// thinned yields as many bins that are not empty as a quantile needs, and how many bins each stands for.
func thinned(bins *scale.Sample) iter.Seq2[[]float64, float64] {
	enough := 1 << 15
	if bins.Quick {
		enough = 1 << 12
	}
	stride := bins.Len()/enough + 1
	return func(yield func([]float64, float64) bool) {
		seen := 0
		for bin, standsFor := range bins.All() {
			if seen%stride == 0 && !yield(bin, standsFor) {
				return
			}
			seen++
		}
	}
}

func (m *Map) findExtremes(bins *scale.Sample) {
	if bins.Partial {
		m.least, m.greatest = m.Formula.limits()
		return
	}
	m.least = math.Inf(1)
	m.greatest = math.Inf(-1)
	m.lightest = math.Inf(1)
	for bin := range bins.All() {
		if count := bin[weight] * m.PerWeight; m.Fade.shows(count) {
			m.lightest = min(m.lightest, count)
			v := m.Formula.of(bin, m.PerAmount)
			m.least = min(m.least, v)
			m.greatest = max(m.greatest, v)
		}
	}
}

// Clips reports whether there may be values beyond each end of the scale, which are drawn as that end is. If borrowed is
// true, the map draws other bins than it was made from.
func (m *Map) Clips(borrowed bool) (low, high bool) {
	least, greatest := m.least, m.greatest
	if borrowed {
		least, greatest = m.Formula.limits()
	}
	const roundingError = 1e-5 // Smoothing is done in float32.
	slack := roundingError * min(m.Scale.Hi-m.Scale.Lo, max(math.Abs(m.Scale.Lo), m.Scale.unit))
	return least < m.Scale.Lo-slack, greatest > m.Scale.Hi+slack
}

// FadeExamples returns a few rising counts that show the fade, or nil if no bin is faded. borrowed is as for Clips.
func (m *Map) FadeExamples(borrowed bool) []float64 {
	if m.lightest >= m.Fade.Full && !borrowed {
		return nil
	}
	return m.Fade.examples()
}

func (m *Map) fillTables() {
	for level := range lastLevel + 1 {
		m.palette[level] = new(paint.Canvas).Flat(m.Ramp.At(float64(level) / lastLevel))
	}
	s := &m.Scale
	m.reach = max(s.Hi-s.Origin, s.Origin-s.Lo)
	m.levels[0].fill(lastLevel, func(x float64) float64 { return s.Position(s.Origin + x*m.reach) })
	m.levels[1].fill(lastLevel, func(x float64) float64 { return s.Position(s.Origin - x*m.reach) })
	m.opaque = max(m.Fade.Full, m.Fade.one)
	m.opacities.fill(math.MaxUint8, func(x float64) float64 { return m.Fade.Opacity(x * m.opaque) })
}

// Legend implements assemble.Assembly. A legend reads the map itself, and so needs no parts.
func (*Map) Legend() assemble.LegendParts { return assemble.LegendParts{} }

// Draw implements assemble.Assembly. It empties the bins that have too few rows, so that they get no outline.
func (m *Map) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	if m.Fade.Least > 0 {
		for bin := range bins.Len {
			if vector := bins.Vector(bin); !m.Fade.shows(vector[weight] * m.PerWeight) {
				clear(vector)
			}
		}
	}
	assemble.Fill(canvas, bins, func(pixels []uint32) {
		m.colorBins(pixels, bins)
		if canvas.Background.A > 0 {
			for bin, p := range pixels {
				ink := color.NRGBA{R: uint8(p), G: uint8(p >> 8), B: uint8(p >> 16), A: uint8(p >> 24)}
				pixels[bin] = canvas.Flat(paint.FromNRGBA(ink))
			}
		}
	})
	return nil
}

// colorBins sets the pixel of each bin, on no background.
func (m *Map) colorBins(pixels []uint32, bins *rebin.Bins) {
	const full, alphaShift = math.MaxUint8, 24
	isRatio := m.Formula.isRatio()
	perReach := 1 / m.reach
	gain := m.PerAmount * perReach
	shift := (m.Formula.origin - m.Scale.Origin) * perReach
	perOpaque := m.PerWeight / m.opaque
	values := bins.Values
	covers := bins.Cover
	for bin := range pixels {
		w := values[buffers*bin+weight]
		if w == 0 {
			pixels[bin] = 0
			continue
		}
		if isRatio {
			gain = perReach / w
		}
		distance := values[buffers*bin+numerator]*gain + shift
		sign := math.Float64bits(distance) >> 63
		ink := m.palette[m.levels[sign].at(distance)]

		cover := uint32(full)
		if bin < len(covers) {
			cover = uint32(covers[bin])
		}
		opacity := uint32(m.opacities.at(w * perOpaque))
		alpha := (ink>>alphaShift*opacity*cover + full*full/2) / (full * full)
		pixel := ink&(1<<alphaShift-1) | alpha<<alphaShift
		if alpha == 0 { // There is only one transparent pixel.
			pixel = 0
		}
		pixels[bin] = pixel
	}
}

// Opacities returns the opacity of the bin at each pixel of some bins that Draw has drawn, row by row.
func (m *Map) Opacities(bins *rebin.Bins) []uint8 {
	opacities := make([]uint8, len(bins.Of))
	perOpaque := m.PerWeight / m.opaque
	for i, bin := range bins.Of {
		if w := bins.Values[buffers*bin+weight]; w > 0 {
			opacities[i] = m.opacities.at(w * perOpaque)
		}
	}
	return opacities
}
