package decorate

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	// The size of a chart's plot, inside its frame.
	plotWidth  = 280
	plotHeight = 220

	// chartHeader is the height of a chart's title and key, which lie above its plot.
	chartHeader = 2*rowHeight + 6
)

// A Chart is a few curves over rising whole numbers, on an axis from zero.
type Chart struct {
	Title, XTitle, YTitle string
	// Curves has the name of each curve.
	Curves []string

	xs []float64
	ys [][]float64 // ys[i][curve] is a curve's value at xs[i].
}

// Add gives each curve its value at the next x.
func (c *Chart) Add(x int, ys ...float64) {
	c.xs = append(c.xs, float64(x))
	c.ys = append(c.ys, ys)
}

// DrawCharts puts charts side by side on a white page. Each must have a value.
func DrawCharts(charts ...Chart) *image.NRGBA {
	page := &scene.Scene{Width: pageMargin, Background: paint.RGB(0xffffff)}
	for _, chart := range charts {
		panel := chart.scene(themeOn(page.Background))
		page.Place(panel, page.Width, pageMargin)
		page.Width += panel.Width + pageMargin
		page.Height = max(page.Height, panel.Height+2*pageMargin)
	}
	return page.Raster(1)
}

// scene lays the chart out.
func (c *Chart) scene(t theme) *scene.Scene {
	axes, yUnit := c.axes()
	left, bottom := axes.margins(plotHeight)
	plot := area{x: left, y: chartHeader, width: plotWidth, height: plotHeight}

	s := &scene.Scene{Width: plot.right(), Height: plot.bottom() + bottom}
	s.Add(scene.Text{Font: titleFont, X: plot.x, Y: 7, Words: c.Title, Ink: t.text})
	c.addKey(s, t, plot.x)
	t.addFrame(s, plot)
	axes.addTo(s, t, plot)
	for curve := range c.Curves {
		points := make([]orb.Point, len(c.xs))
		for i, x := range c.xs {
			u, v := axes.Grid.Project(x, c.ys[i][curve]/yUnit)
			points[i] = orb.Point{plot.x + u*plot.width, plot.y + v*plot.height}
		}
		addCurve(s, points, curveInk(curve))
	}
	return s
}

// axes returns axes that hold every value. To keep its labels short, the y axis
// counts in yUnit, a power of 1,000.
func (c *Chart) axes() (axes Axes, yUnit float64) {
	const (
		minXSpan     = 4    // A shorter span would have ticks at fractions.
		xPadding     = 0.3  // keeps the first and last dots off the frame
		headroom     = 1.05 // keeps the highest dot off the frame
		maxYInLabels = 1e5
	)
	highest := slices.Max(slices.Concat(c.ys...))
	if highest == 0 {
		highest = 1
	}
	first, last := c.xs[0], c.xs[len(c.xs)-1]
	box := dtile.Box{
		West:  first - xPadding,
		East:  max(last, first+minXSpan) + xPadding,
		North: headroom * highest,
	}

	yUnit = 1
	yTitle := c.YTitle
	if box.North >= maxYInLabels {
		exponent := 3 * int(math.Log10(box.North/10)/3) // This leaves the top from 10 up to 10,000.
		yUnit = math.Pow10(exponent)
		yTitle += fmt.Sprintf(", in units of 1e%d", exponent)
		box.North /= yUnit
	}
	return Axes{Grid: dtile.Grid{Plane: true, Extent: box}, Box: box, XTitle: c.XTitle, YTitle: yTitle}, yUnit
}

// addKey names the curves in a row under the title, starting at x.
func (c *Chart) addKey(s *scene.Scene, t theme, x float64) {
	const (
		y          = rowHeight + 9
		dashLength = 14
		dashWidth  = 3
		nameIndent = dashLength + 4
		gutter     = 12
	)
	for curve, name := range c.Curves {
		s.Add(
			scene.Rect(x, y-1, dashLength, dashWidth, curveInk(curve)),
			scene.Text{Font: smallFont, X: x + nameIndent, Y: y, Words: name, Ink: t.text},
		)
		x += nameIndent + math.Ceil(smallFont.Width(name)) + gutter
	}
}

// addCurve draws a dot at each point, and lines between them.
func addCurve(s *scene.Scene, points []orb.Point, ink paint.Color) {
	const (
		lineWidth = 1.5
		dotRadius = 2.5
	)
	for i, point := range points {
		if i > 0 {
			s.Add(scene.Line{From: points[i-1], To: point, Width: lineWidth, Ink: ink})
		}
		s.Add(scene.Disc(point[0], point[1], dotRadius, ink))
	}
}

func curveInk(curve int) paint.Color {
	return paint.Of(grammar.Color(palette.Clear.Color(curve)))
}
