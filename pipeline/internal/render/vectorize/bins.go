package vectorize

import (
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// Properties say what a bin's feature has besides its shape.
type Properties struct {
	// Layer is from BinLayer.
	Layer *vector.Layer
	// Resolution is a number that makes every count whole. It lets the errors of adding up fractions be undone.
	Resolution float64
	// Value returns the value of a bin from its buffers, and whether it has one. It is nil unless a value is shown.
	Value func(buffers []float64) (float64, bool)
	// Fill gives each bin one colour. It is nil if the bins have no ink.
	Fill assemble.Assembly
}

// A tally is the numbers of some bins.
type tally struct {
	counts *rebin.Bins
	values *rebin.Bins // the buffers of the value, or nil
	drawn  *rebin.Bins // what the colours follow
}

// occupied reports whether a bin has rows. For a change, they may be in the earlier range alone.
func (n *tally) occupied(bin int) bool {
	return !n.counts.Empty(bin) || n.values != nil && !n.values.Empty(bin)
}

// A describer writes the properties of some bins of a tally.
type describer struct {
	*Properties
	*tally
	colors *paint.Canvas     // a pixel for each of the bins
	names  map[uint32]string // of the pixels that have been met
}

// describe has the assembly draw some bins side by side, a pixel for each.
func (p *Properties) describe(n *tally, bins []int32, frame int) (*describer, error) {
	row := image.Rect(0, 0, len(bins), 1)
	colors := &paint.Canvas{NRGBA: image.NewNRGBA(row), PixelRatio: 1, Frame: frame}
	d := &describer{Properties: p, tally: n, colors: colors, names: map[uint32]string{}}
	if p.Fill == nil || len(bins) == 0 {
		return d, nil
	}
	drawn := &rebin.Bins{Rect: row, Classes: n.drawn.Classes, Len: 1 + len(bins), Of: make([]int32, len(bins))}
	drawn.Values = make([]float64, drawn.Classes, drawn.Len*drawn.Classes) // bin 0
	for i, bin := range bins {
		drawn.Of[i] = int32(1 + i)
		drawn.Values = append(drawn.Values, n.drawn.Vector(int(bin))...)
	}
	if err := p.Fill.Draw(colors, drawn); err != nil || n.drawn.Cover == nil {
		return d, err
	}
	for i, bin := range bins {
		ink := paint.FromNRGBA(colors.NRGBAAt(i, 0))
		colors.SetNRGBA(i, 0, n.drawn.Covered(int(bin), ink).NRGBA())
	}
	return d, nil
}

// appendValues appends the properties of a bin, which is the i'th of those that are described.
func (d *describer) appendValues(dst []vector.Value, i, bin int) []vector.Value {
	counts := d.counts.Vector(bin)
	var total float64
	for _, count := range counts {
		total += count
	}
	dst = append(dst, vector.Text(d.color(i)), d.count(total))
	for _, count := range counts {
		dst = append(dst, d.count(count))
	}
	if d.Value == nil {
		return dst
	}
	if value, ok := d.Value(d.values.Vector(bin)); ok {
		return append(dst, vector.Number(value))
	}
	return append(dst, vector.Value{})
}

func (d *describer) count(sum float64) vector.Value {
	return vector.Number(math.Round(sum*d.Resolution) / d.Resolution)
}

func (d *describer) color(i int) string {
	pixel := paint.Pixel(d.colors.Pix, i)
	name, known := d.names[pixel]
	if !known {
		name = paint.CSS(d.colors.NRGBAAt(i, 0))
		d.names[pixel] = name
	}
	return name
}

// kept returns the values of some bins in memory of their own.
func kept(bins *rebin.Bins) *rebin.Bins {
	return &rebin.Bins{Classes: bins.Classes, Len: bins.Len, Values: slices.Clone(bins.Values)}
}
