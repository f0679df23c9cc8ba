// Package vegalite lays out the part of Vega-Lite that [grammar.VegaLite] names, with the defaults of Vega-Lite 6.
//
// A chart on its own would fit its scales to its data. Glyphs are compared across a map, so here the domain of the
// field value is always 0 to 1: the normalized count of Jo et al., which the zoom's scale gives.
package vegalite

import (
	"math"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// The defaults of Vega-Lite. A symbol's size is the area of the square round it.
const (
	barPadding    = 0.1 // the share of a band that a bar leaves empty
	symbolSize    = 30
	symbolOpacity = 0.7
	ringWidth     = 2
)

var (
	sizeRange    = [2]float64{4, 361}
	opacityRange = [2]float64{0.3, 0.8}
)

// A Row is one class of a bin.
type Row struct {
	// Value is from 0 to 1. Share is the class's part of the bin's total; a row with none has no mark.
	Value, Share float64
	// Ink is the class's colour.
	Ink paint.Color
}

// A Chart lays out the rows of any bin. Its lengths are in screen pixels.
type Chart struct {
	*grammar.VegaLite
	Width, Height float64
}

// Marks returns the marks of a bin, from the chart's top left corner. There is
// a row for each class. total, from 0 to 1, is the length of a stack of them all.
func (c *Chart) Marks(rows []Row, total float64) []paint.Mark {
	if c.Mark.Type == "arc" {
		return []paint.Mark{c.arcs(rows)}
	}
	across := newAxis(c.Encoding.X, c.Encoding.Y, len(rows), total)
	up := newAxis(c.Encoding.Y, c.Encoding.X, len(rows), total)
	up.isVertical = true
	up.firstAtEnd = c.Encoding.Color.Shows(grammar.CategoryField)

	marks := make([]paint.Mark, 0, len(rows))
	var before float64 // the shares of the rows so far
	for class, row := range rows {
		if row.Share == 0 {
			continue
		}
		x := across.place(class, row, before).times(c.Width)
		y := up.place(class, row, before).times(c.Height)
		before += row.Share
		if c.Mark.IsSymbol() {
			marks = append(marks, c.symbol(x.point, y.point, row))
			continue
		}
		if c.Mark.Type == "bar" {
			x = c.narrowed(x, across, up)
			y = c.narrowed(y, up, across)
		}
		marks = append(marks, paint.Rect(x.from, y.from, x.to-x.from, y.to-y.from, c.ink(row)))
	}
	return marks
}

// narrowed returns a bar's place on one axis, less the padding of its band if it has one there.
func (c *Chart) narrowed(p place, own, other axis) place {
	isBand := own.field == grammar.CategoryField || own.field == "" && other.field == grammar.ValueField
	if !isBand {
		return p
	}
	thickness := amount(c.Encoding.Size, c.Mark.Size, (p.to-p.from)*(1-barPadding), sizeRange, 0)
	return place{from: p.point - thickness/2, to: p.point + thickness/2}
}

// symbol returns a circle, a square or a point round a centre.
func (c *Chart) symbol(x, y float64, row Row) paint.Mark {
	radius := math.Sqrt(amount(c.Encoding.Size, c.Mark.Size, symbolSize, sizeRange, row.Value)) / 2
	isRing := c.Mark.Type == "point" && (c.Mark.Filled == nil || !*c.Mark.Filled)
	switch {
	case c.Mark.Type == "square":
		return paint.Rect(x-radius, y-radius, 2*radius, 2*radius, c.ink(row))
	case isRing:
		outer := radius + ringWidth/2
		ring := paint.Disc(x, y, outer, c.ink(row))
		ring.Hole = max(outer-ringWidth, 0) / outer
		return ring
	default:
		return paint.Disc(x, y, radius, c.ink(row))
	}
}

// arcs returns all the arcs as one disc, so that no hairline shows between them.
func (c *Chart) arcs(rows []Row) paint.Mark {
	radius := min(c.Width, c.Height) / 2
	disc := paint.Disc(c.Width/2, c.Height/2, radius, paint.Color{})
	disc.Hole = c.Mark.InnerRadius / radius
	disc.Slices = make([]paint.Slice, 0, len(rows))
	var end float64
	for _, row := range rows {
		turn := row.Share
		if c.Encoding.Theta.Shows(grammar.CategoryField) {
			turn = 1 / float64(len(rows))
		}
		end += turn
		switch {
		case row.Share > 0:
			disc.Slices = append(disc.Slices, paint.Slice{End: end, Ink: c.ink(row)})
		case turn > 0: // An absent class keeps its place.
			disc.Slices = append(disc.Slices, paint.Slice{End: end})
		}
	}
	return disc
}

// amount returns the size or the opacity of a row with a value: by its channel, or else its mark's, or else a default.
func amount(channel *grammar.VegaAmount, ofMark *float64, usual float64, usualRange [2]float64, value float64) float64 {
	switch {
	case channel.Shows(grammar.ValueField):
		ends := usualRange
		if channel.Scale.Range != nil {
			ends = *channel.Scale.Range
		}
		return ends[0] + (ends[1]-ends[0])*value
	case channel != nil:
		return *channel.Value
	case ofMark != nil:
		return *ofMark
	default:
		return usual
	}
}
