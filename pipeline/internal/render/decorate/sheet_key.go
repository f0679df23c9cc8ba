package decorate

// This file lays out the parts of a legend that tell classes apart.

import (
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// An entry of a key is a symbol, and then a label. Both distances are from the entry's left edge.
const (
	symbolCentre = 6
	labelIndent  = 18
)

// addKey lists each class's symbol, label and total, in as many columns as they need.
func (s *sheet) addKey() {
	const (
		maxRows = 22
		gutter  = 16 // between columns, and between a label and its total
	)
	classes := s.legend.Classes
	columns := divideUp(len(classes), maxRows)
	rows := divideUp(len(classes), columns)

	labels := make([]string, len(classes))
	totals := make([]string, len(classes))
	var widestLabel, widestTotal float64
	for i, class := range classes {
		labels[i] = labelFont.Fit(class.Label, maxLabelWidth)
		totals[i] = strings.TrimSpace(numfmt.Format{}.Text(class.Total) + " " + s.legend.Unit)
		widestLabel = max(widestLabel, labelFont.Width(labels[i]))
		widestTotal = max(widestTotal, smallFont.Width(totals[i]))
	}
	needed := labelIndent + widestLabel + gutter + widestTotal
	available := (s.width+gutter)/float64(columns) - gutter
	columnWidth := math.Ceil(max(needed, available))

	for i, class := range classes {
		x := legendPadding + float64(i/rows)*(columnWidth+gutter)
		y := s.y + (float64(i%rows)+0.5)*rowHeight
		s.addClassSymbol(class, x+symbolCentre, y)
		s.addLabel(labelFont, x+labelIndent, y, labels[i])
		s.addText(scene.Text{
			Font:   smallFont,
			X:      x + columnWidth,
			Y:      y,
			Anchor: scene.End,
			Words:  totals[i],
			Ink:    s.theme.quiet,
		})
	}
	s.y += float64(rows) * rowHeight
}

// addClassSymbol draws a disc round (x, y), or a dash at the angle of the class's hatching.
func (s *sheet) addClassSymbol(class Class, x, y float64) {
	const (
		discRadius = 5.5
		dashReach  = 5 // from its middle to either end
		dashWidth  = 3.5
	)
	if class.Angle == nil {
		s.scene.Add(scene.Disc(x, y, discRadius, class.Color))
		return
	}
	sin, cos := math.Sincos(*class.Angle * math.Pi / 180) // clockwise from vertical
	s.scene.Add(scene.Line{
		From:  orb.Point{x - dashReach*sin, y + dashReach*cos},
		To:    orb.Point{x + dashReach*sin, y - dashReach*cos},
		Width: dashWidth,
		Ink:   class.Color,
	})
}

// addTexture lists the values of the second attribute, each with a patch of its lines or dots.
func (s *sheet) addTexture() {
	s.addHeading(s.legend.Texture.By + ", " + s.legend.Texture.Shows)
	for _, value := range s.legend.Texture.Values {
		y := s.y + rowHeight/2
		if value.Angle != nil {
			s.addLinePatch(legendPadding+symbolCentre, y, *value.Angle)
		} else {
			s.addDotPatch(legendPadding+symbolCentre, y, *value.Opacity)
		}
		s.addLabel(labelFont, legendPadding+labelIndent, y, labelFont.Fit(value.Value, maxLabelWidth))
		s.y += rowHeight
	}
}

// patchOffsets are where a patch's lines, or its rows and columns of dots, lie from its centre.
var patchOffsets = [...]float64{-4, 0, 4}

// addLinePatch draws parallel lines round (x, y), at an angle in degrees up from horizontal.
func (s *sheet) addLinePatch(x, y, angle float64) {
	const reach = 5 // from a line's middle to either end
	sin, cos := math.Sincos(angle * math.Pi / 180)
	for _, offset := range patchOffsets {
		// Through the centres of pixels, a level or upright line is sharp.
		midX := x + offset*sin + 0.5
		midY := y + offset*cos + 0.5
		s.scene.Add(scene.Line{
			From:  orb.Point{midX - reach*cos, midY + reach*sin},
			To:    orb.Point{midX + reach*cos, midY - reach*sin},
			Width: ruleWidth,
			Ink:   s.theme.text,
		})
	}
}

// addDotPatch draws a grid of dots round (x, y).
func (s *sheet) addDotPatch(x, y, opacity float64) {
	const radius = 1.3
	ink := s.theme.text.Times(opacity)
	for _, across := range patchOffsets {
		for _, down := range patchOffsets {
			s.scene.Add(scene.Disc(x+across, y+down, radius, ink))
		}
	}
}

// addSquare shows how the first two classes mix, with an arrow for the way that each grows.
func (s *sheet) addSquare() {
	const (
		cellSize     = 5
		side         = cellSize * squareCells
		gap          = 2 // above the square and below it
		indent       = side + 10
		labelInset   = 7 // from the top or bottom of the square to the middle of a label
		minLabelRoom = 100
	)
	s.addHeading("where two classes meet")
	square := area{x: legendPadding + ruleWidth, y: s.y + gap, width: side, height: side}
	for row, inks := range s.legend.Square {
		for column, ink := range inks {
			s.scene.Add(scene.Swatch{
				X:      square.x + float64(column*cellSize),
				Y:      square.y + float64(row*cellSize),
				Width:  cellSize,
				Height: cellSize,
				Ink:    ink,
			})
		}
	}
	s.theme.addFrame(s.scene, square)

	room := max(s.width-indent, minLabelRoom)
	upward := smallFont.Fit("↑ "+s.legend.Classes[1].Label, room)
	rightward := smallFont.Fit("→ "+s.legend.Classes[0].Label, room)
	s.addLabel(smallFont, legendPadding+indent, square.y+labelInset, upward)
	s.addLabel(smallFont, legendPadding+indent, square.bottom()-labelInset, rightward)
	s.y = square.bottom() + gap
}
