package decorate

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// Axes measure a picture in data units, along its bottom and left sides.
type Axes struct {
	Grid dtile.Grid
	// Box is what the picture covers. On a map, East may be over 180.
	Box            dtile.Box
	XTitle, YTitle string

	// hasNeighbours is true of a picture in a row of others, whose labels its own must not reach.
	hasNeighbours bool
}

// The least distances between ticks.
const (
	xTickSpacing = 70
	yTickSpacing = 45
)

// An axisTick is a label on one side of a picture.
type axisTick struct {
	share float64 // of the way along the side, from the picture's top left corner
	label string
}

// xTicks returns the ticks under a picture of some width.
func (a *Axes) xTicks(width float64) []axisTick {
	project := func(x float64) float64 {
		u, _ := a.Grid.Project(x, a.Box.North)
		return u
	}
	left, right := project(a.Box.West), project(a.Box.East)
	var ticks []axisTick
	for _, m := range a.marks(a.Grid.Axes.X, a.Box.West, a.Box.East, width/xTickSpacing, "WE") {
		ticks = append(ticks, axisTick{share: (project(m.value) - left) / (right - left), label: m.label})
	}
	return ticks
}

// yTicks returns the ticks beside a picture of some height.
func (a *Axes) yTicks(height float64) []axisTick {
	project := func(y float64) float64 {
		_, v := a.Grid.Project(a.Box.West, y)
		return v
	}
	top, bottom := project(a.Box.North), project(a.Box.South)
	var ticks []axisTick
	for _, m := range a.marks(a.Grid.Axes.Y, a.Box.South, a.Box.North, height/yTickSpacing, "SN") {
		ticks = append(ticks, axisTick{share: (project(m.value) - top) / (bottom - top), label: m.label})
	}
	return ticks
}

// marks returns round values from lo to hi, with at most about maxSteps steps between
// them. hemispheres has the letters that stand, on a map, for a minus and a plus.
func (a *Axes) marks(axis dtile.Axis, lo, hi, maxSteps float64, hemispheres string) []mark {
	if a.Grid.Plane {
		marks := planeMarks(axis, lo, hi, maxSteps)
		if a.hasNeighbours && len(marks) < 2 { // Panels are small, and one mark gives no scale.
			return planeMarks(axis, lo, hi, 2*max(maxSteps, minSteps))
		}
		return marks
	}
	step := numfmt.Ceil((hi - lo) / max(maxSteps, minSteps))
	if step >= 50 {
		step = 30 * math.Ceil(step/50) // Large steps of degrees are 30 and 60, not 50 and 100.
	}
	var marks []mark
	for _, value := range multiples(lo, hi, step) {
		marks = append(marks, mark{value: value, label: degreeLabel(value, hemispheres[:1], hemispheres[1:])})
	}
	return marks
}

// degreeLabel writes a longitude or a latitude, with the letter of a hemisphere for its sign.
func degreeLabel(value float64, negative, positive string) string {
	const exactDigits = 12 // Taking off whole turns leaves an error in later digits.
	degrees := numfmt.Round(math.Remainder(value, 360), exactDigits)
	label := strconv.FormatFloat(math.Abs(degrees), 'f', -1, 64) + "°"
	switch {
	case degrees == 0 || math.Abs(degrees) == 180:
		return label
	case degrees < 0:
		return label + negative
	default:
		return label + positive
	}
}

// planeLabel writes a number with commas and a true minus sign, or with an exponent if it is huge or tiny.
func planeLabel(value float64) string {
	size := math.Abs(value)
	if size >= 1e9 || (size > 0 && size < 1e-5) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strings.Replace(humanize.Commaf(value), "-", "−", 1)
}

// margins returns the room that the axes need to the left of a picture of some height, and below it.
func (a *Axes) margins(height float64) (left, bottom float64) {
	var widestLabel float64
	for _, tick := range a.yTicks(height) {
		widestLabel = max(widestLabel, smallFont.Width(tick.label))
	}
	left = math.Ceil(widestLabel) + tickLength + 6
	if a.YTitle != "" {
		left += rowHeight + 2
	}
	bottom = tickLength + 16
	if a.XTitle != "" {
		bottom += rowHeight
	}
	return left, bottom
}

// addTo draws the axes in the margins of a framed picture.
func (a *Axes) addTo(s *scene.Scene, t theme, picture area) {
	a.addXAxis(s, t, picture)
	a.addYAxis(s, t, picture)
}

func (a *Axes) addXAxis(s *scene.Scene, t theme, picture area) {
	labelY := picture.bottom() + tickLength + 10
	var labels []scene.Text
	for _, tick := range a.xTicks(picture.width) {
		label := scene.Text{
			Font:   smallFont,
			X:      picture.x + tickOffset(tick.share, picture.width),
			Y:      labelY,
			Anchor: scene.Middle,
			Words:  tick.label,
			Ink:    t.text,
		}
		left, right := label.Span()
		if a.hasNeighbours && max(picture.x-left, right-picture.right()) > panelGap/2 {
			continue
		}
		if right > picture.right()+pageMargin {
			label.Anchor = scene.End // Centred, it could run off the page.
		}
		labels = append(labels, label)
	}
	for _, label := range dropCrowded(labels) {
		s.Add(scene.Rect(label.X, picture.bottom()+ruleWidth, ruleWidth, tickLength, t.quiet), label)
	}
	s.Add(scene.Text{
		Font:   labelFont,
		X:      picture.x + picture.width/2,
		Y:      labelY + rowHeight,
		Anchor: scene.Middle,
		Words:  labelFont.Fit(a.XTitle, picture.width),
		Ink:    t.quiet,
	})
}

func (a *Axes) addYAxis(s *scene.Scene, t theme, picture area) {
	tickX := picture.x - ruleWidth - tickLength
	for _, tick := range a.yTicks(picture.height) {
		y := picture.y + tickOffset(tick.share, picture.height)
		s.Add(
			scene.Rect(tickX, y, tickLength, ruleWidth, t.quiet),
			scene.Text{Font: smallFont, X: tickX - 4, Y: y, Anchor: scene.End, Words: tick.label, Ink: t.text},
		)
	}
	margin, _ := a.margins(picture.height)
	s.Add(scene.Text{
		Font:    labelFont,
		X:       picture.x - margin + 7,
		Y:       picture.y + picture.height/2,
		Anchor:  scene.Middle,
		Words:   labelFont.Fit(a.YTitle, picture.height),
		Ink:     t.quiet,
		Upright: true,
	})
}

// tickOffset returns where a tick starts, at a share of the way along a side.
// It is a whole number, so the tick is sharp, and the last tick ends with the side.
func tickOffset(share, length float64) float64 {
	return math.Round(share * (length - ruleWidth))
}
