package vegalite

import (
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

var (
	// usualColor is that of a mark for which nothing gives one.
	usualColor = paint.RGB(0x4c78a8)
	// blues colour the field value.
	blues = paint.Ramp{paint.RGB(0xcfe1f2), paint.RGB(0x5ba3cf), paint.RGB(0x0a4a90)}
)

// ink returns a row's colour at its opacity.
func (c *Chart) ink(row Row) paint.Color {
	usualOpacity := 1.0
	if c.Mark.IsSymbol() {
		usualOpacity = symbolOpacity
	}
	opacity := amount(c.Encoding.Opacity, c.Mark.Opacity, usualOpacity, opacityRange, row.Value)
	return c.Color(row).Times(min(opacity, 1))
}

// Color returns a row's colour, before its opacity.
func (c *Chart) Color(row Row) paint.Color {
	channel := c.Encoding.Color
	switch {
	case channel.Shows(grammar.CategoryField):
		return row.Ink
	case channel.Shows(grammar.ValueField):
		return blues.At(row.Value)
	case channel != nil:
		return paint.Of(*channel.Value)
	case c.Mark.Color != nil:
		return paint.Of(*c.Mark.Color)
	default:
		return usualColor
	}
}
