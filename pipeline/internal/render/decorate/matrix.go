package decorate

import (
	"math"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// A Matrix is a scatterplot for each pair of some columns. The panels make a
// triangle, with axes along its left and its bottom, and a key in the corner that it leaves.
type Matrix struct {
	Title string
	Sides []MatrixSide // at least two
	// Attribute names the classes. If it is empty there is one, which the key does not list.
	Attribute string
	Classes   []MatrixClass
	Dots      []MatrixDot // from the bottom of the stack
}

// A MatrixSide is a column, and what its panels cover of it.
type MatrixSide struct {
	Name      string
	Axis      dtile.Axis
	Low, High float64
}

// A MatrixClass is a line of the key.
type MatrixClass struct {
	Name string
	Ink  paint.Color
	Rows int // before sampling
}

// A MatrixDot is a row, which is drawn in every panel.
type MatrixDot struct {
	Coordinates []float64 // one for each side
	Class       int
}

// Scene lays the matrix out on a white page.
func (m *Matrix) Scene() *scene.Scene {
	const (
		triangleWidth  = 900 // unless the panels would be too large or too small
		smallestPanel  = 150
		largestPanel   = 600
		titleHeight    = rowHeight + 10
		keyIndentation = 8
	)
	across := len(m.Sides) - 1
	size := float64(min(max(triangleWidth/across, smallestPanel), largestPanel))
	pitch := size + panelGap
	s := &scene.Scene{Background: paint.RGB(0xffffff)}
	t := themeOn(s.Background)

	var left, below float64
	for y := 1; y <= across; y++ {
		axes := m.axes(0, y)
		axes.YTitle = m.Sides[y].Name
		needsLeft, needsBelow := axes.margins(size)
		left = max(left, pageMargin+needsLeft)
		below = needsBelow
	}
	top := float64(pageMargin)
	if m.Title != "" {
		top += titleHeight
	}
	triangle := area{x: left, y: top, width: float64(across)*pitch - panelGap, height: float64(across)*pitch - panelGap}

	for y := 1; y <= across; y++ {
		for x := range y {
			m.addPanel(s, t, x, y, area{x: left + float64(x)*pitch, y: top + float64(y-1)*pitch, width: size, height: size})
		}
	}

	// The key stands clear of each row of panels that is level with it.
	key := m.key(t)
	rowsBeside := min(math.Ceil(key.Height/pitch), float64(across))
	keyX := max(left+rowsBeside*pitch+keyIndentation, triangle.right()-key.Width)
	s.Place(key, keyX, top)
	s.Width = keyX + key.Width + pageMargin
	s.Height = max(triangle.bottom()+below, top+key.Height) + pageMargin
	if m.Title != "" {
		font := scene.Font{Size: 16, Bold: true}
		s.Add(scene.Text{Font: font, X: left, Y: pageMargin + 9, Words: font.Fit(m.Title, s.Width-left), Ink: t.text})
	}
	return s
}

// axes returns those of the panel that sets side y against side x. The y axis has no title.
func (m *Matrix) axes(x, y int) Axes {
	across, up := m.Sides[x], m.Sides[y]
	box := dtile.Box{West: across.Low, East: across.High, South: up.Low, North: up.High}
	grid := dtile.Grid{Plane: true, Extent: box, Axes: dtile.Axes{X: across.Axis, Y: up.Axis}}
	return Axes{Grid: grid, Box: box, XTitle: across.Name, hasNeighbours: true}
}

// addPanel draws side y against side x, with the axes that are at an edge of the triangle.
func (m *Matrix) addPanel(s *scene.Scene, t theme, x, y int, panel area) {
	const (
		gridOpacity = 0.25
		dotOpacity  = 0.85
	)
	axes := m.axes(x, y)
	faint := t.rule.Times(gridOpacity)
	for _, tick := range axes.xTicks(panel.width) {
		s.Add(scene.Rect(panel.x+tickOffset(tick.share, panel.width), panel.y, ruleWidth, panel.height, faint))
	}
	for _, tick := range axes.yTicks(panel.height) {
		s.Add(scene.Rect(panel.x, panel.y+tickOffset(tick.share, panel.height), panel.width, ruleWidth, faint))
	}
	t.addFrame(s, panel)

	radius := 1 + panel.width/400
	for _, dot := range m.Dots {
		u, v := axes.Grid.Project(dot.Coordinates[x], dot.Coordinates[y])
		ink := m.Classes[dot.Class].Ink.Times(dotOpacity)
		s.Add(scene.Disc(panel.x+u*panel.width, panel.y+v*panel.height, radius, ink))
	}

	if y == len(m.Sides)-1 {
		axes.addXAxis(s, t, panel)
	}
	if x == 0 {
		axes.addYAxis(s, t, panel)
		s.Add(scene.Text{ // All the titles are in line, however wide the labels beside them.
			Font:    labelFont,
			X:       pageMargin + 7,
			Y:       panel.y + panel.height/2,
			Anchor:  scene.Middle,
			Words:   labelFont.Fit(m.Sides[y].Name, panel.height),
			Ink:     t.quiet,
			Upright: true,
		})
	}
}

// key lists the classes, with the dots and the rows of each, and says what the dots are.
func (m *Matrix) key(t theme) *scene.Scene {
	const (
		width      = 260
		dotsRight  = width - 76 // where the numbers of dots end
		nameIndent = 16
		nameWidth  = dotsRight - 48 - nameIndent
		discRadius = 4.5
		noteHeight = 14
	)
	s := &scene.Scene{Width: width}
	y := float64(rowHeight / 2)
	addNumbers := func(dots, rows string) {
		s.Add(
			scene.Text{Font: smallFont, X: dotsRight, Y: y, Anchor: scene.End, Words: dots, Ink: t.quiet},
			scene.Text{Font: smallFont, X: width, Y: y, Anchor: scene.End, Words: rows, Ink: t.quiet},
		)
		y += rowHeight
	}

	dots := make([]int64, len(m.Classes))
	for _, dot := range m.Dots {
		dots[dot.Class]++
	}
	var rows int64
	for _, class := range m.Classes {
		rows += int64(class.Rows)
	}
	if m.Attribute != "" {
		s.Add(scene.Text{Font: titleFont, Y: y, Words: titleFont.Fit(m.Attribute, nameIndent+nameWidth), Ink: t.text})
		addNumbers("dots", "rows")
		for i, class := range m.Classes {
			s.Add(
				scene.Disc(discRadius, y, discRadius, class.Ink),
				scene.Text{Font: labelFont, X: nameIndent, Y: y, Words: labelFont.Fit(class.Name, nameWidth), Ink: t.text},
			)
			addNumbers(humanize.Comma(dots[i]), humanize.Comma(int64(class.Rows)))
		}
		y += 4
	}

	note := humanize.Comma(int64(len(m.Dots))) + " of " + humanize.Comma(rows) + " rows, the same in every panel"
	if int64(len(m.Dots)) < rows {
		note += ", sampled to keep outliers and rare classes"
	}
	for _, line := range smallFont.Wrap(note, width) {
		s.Add(scene.Text{Font: smallFont, Y: y, Words: line, Ink: t.quiet})
		y += noteHeight
	}
	s.Height = y
	return s
}
