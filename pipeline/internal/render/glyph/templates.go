package glyph

import (
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// usualFactor is the glyphSpec.factor at which the largest circle just fits.
const usualFactor = 8

// absentBarInk marks the place of a class that has no bar.
var absentBarInk = paint.RGB(0x6b7480).Times(0.45)

// template returns the chart that glyphSpec.template names.
func (d *design) template() *Chart {
	chart := &Chart{Width: d.width, Height: d.height, SizeOf: "radius", Plated: true}
	switch d.spec.Template {
	case "punchcard":
		chart.Marks = d.punchcard
		chart.Size = d.punchRadius
	case "pie":
		chart.Marks = d.pie
		chart.Size = d.pieRadius
		chart.Radius = min(d.width, d.height) / 2 * math.Sqrt(d.spec.Factor/usualFactor)
	default:
		chart.Marks = d.bars
		chart.Size = d.barHeight
		chart.SizeOf = "height"
	}
	return chart
}

func (d *design) barHeight(class int, value float64) float64 {
	return d.scale.Of(class).T(value) * d.height
}

// bars stands a bar for each class on the bottom edge.
func (d *design) bars(values []float64) []paint.Mark {
	// Where there is room, bars are a whole number of pixels wide, and then a pixel apart.
	pitch := d.width / float64(len(values))
	if pitch >= 2 {
		pitch = math.Floor(pitch)
	}
	gap := 0.0
	if pitch >= 4 {
		gap = 1
	}
	span := pitch*float64(len(values)) - gap
	left := math.Floor((d.width - span) / 2)

	marks := make([]paint.Mark, len(values))
	for class, value := range values {
		height := 1.0
		ink := absentBarInk
		if value > 0 {
			height = d.barHeight(class, value)
			ink = d.classes[class].Color1
		}
		marks[class] = paint.Rect(left+pitch*float64(class), d.height-height, pitch-gap, height, ink)
	}
	return marks
}

// radius returns the radius of a circle whose area shows a value, in a square of some width.
func (d *design) radius(class int, value, room float64) float64 {
	return room / 2 * math.Sqrt(d.scale.Of(class).T(value)*d.spec.Factor/usualFactor)
}

// punchGrid returns the squarest grid with a place for each class, and the width of a place.
func (d *design) punchGrid() (columns, rows int, pitch float64) {
	columns = int(math.Ceil(math.Sqrt(float64(len(d.classes)))))
	rows = (len(d.classes) + columns - 1) / columns
	pitch = min(d.width/float64(columns), d.height/float64(rows))
	return columns, rows, pitch
}

func (d *design) punchRadius(class int, value float64) float64 {
	_, _, pitch := d.punchGrid()
	return d.radius(class, value, pitch)
}

// punchcard puts a disc for each class in its place on a grid.
func (d *design) punchcard(values []float64) []paint.Mark {
	columns, rows, pitch := d.punchGrid()
	var marks []paint.Mark
	for class, value := range values {
		if value == 0 {
			continue
		}
		// These count places from the middle of the grid.
		across := float64(class%columns) - float64(columns-1)/2
		down := float64(class/columns) - float64(rows-1)/2
		x := d.width/2 + across*pitch
		y := d.height/2 + down*pitch
		marks = append(marks, paint.Disc(x, y, d.radius(class, value, pitch), d.classes[class].Color1))
	}
	return marks
}

func (d *design) pieRadius(_ int, total float64) float64 {
	return d.radius(0, total, min(d.width, d.height))
}

// pie is one disc, whose area shows the total, with a slice for each class.
func (d *design) pie(values []float64) []paint.Mark {
	total := sum(values)
	pie := paint.Disc(d.width/2, d.height/2, d.pieRadius(0, total), paint.Color{})
	pie.Slices = nil
	var soFar float64
	for class, value := range values {
		soFar += value
		if value > 0 {
			pie.Slices = append(pie.Slices, paint.Slice{End: soFar / total, Ink: d.classes[class].Color1})
		}
	}
	return []paint.Mark{pie}
}
