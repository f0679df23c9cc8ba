package decorate

import (
	"cmp"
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

const chartWidth, chartHeight = 280, 220

// A Chart is a few curves over rising whole numbers, on an axis from zero.
type Chart struct {
	Title, XTitle, YTitle string
	Curves                []string

	xs []float64
	ys [][]float64
}

// Add gives each curve its next value.
func (c *Chart) Add(x int, ys ...float64) { c.xs, c.ys = append(c.xs, float64(x)), append(c.ys, ys) }

// DrawCharts puts charts side by side. Each must have a value.
func DrawCharts(charts ...Chart) *image.NRGBA {
	page := &scene.Scene{Width: pageMargin, Background: paint.RGB(0xffffff)}
	for _, c := range charts {
		s := c.scene(themeOn(page.Background))
		page.Place(s, page.Width, pageMargin)
		page.Width, page.Height = page.Width+s.Width+pageMargin, s.Height+2*pageMargin
	}
	return page.Raster(1)
}

func (c *Chart) scene(t theme) *scene.Scene {
	const top, leastSpan, spare = 2*rowHeight + 6, 4, 0.3 // A shorter span would have ticks at fractions.
	box := dtile.Box{
		West: c.xs[0] - spare, East: max(c.xs[len(c.xs)-1], c.xs[0]+leastSpan) + spare,
		North: 1.05 * cmp.Or(slices.Max(slices.Concat(c.ys...)), 1),
	}
	unit, title := 1.0, c.YTitle
	if box.North >= 1e5 {
		exponent := 3 * int(math.Log10(box.North/10)/3)
		unit, title = math.Pow10(exponent), fmt.Sprintf("%s, in units of 1e%d", title, exponent)
		box.North /= unit
	}
	axes := Axes{Grid: dtile.Grid{Plane: true, Extent: box}, Box: box, XTitle: c.XTitle, YTitle: title}
	left, bottom := axes.margins(chartWidth, chartHeight)
	s := &scene.Scene{Width: left + chartWidth, Height: top + chartHeight + bottom}
	s.Add(scene.Text{Font: titleFont, X: left, Y: 7, Words: c.Title, Ink: t.text})
	t.frame(s, left, top, chartWidth, chartHeight)
	axes.draw(s, t, left, top, chartWidth, chartHeight, left)
	key := left
	for curve, name := range c.Curves {
		ink := paint.Of(grammar.Color(palette.Qualitative(curve)))
		s.Add(scene.Rect(key, rowHeight+8, 14, 3, ink), scene.Text{Font: smallFont, X: key + 18, Y: rowHeight + 9, Words: name, Ink: t.text})
		key += math.Ceil(smallFont.Width(name)) + 30
		var last orb.Point
		for i, x := range c.xs {
			u, v := axes.Grid.Project(x, c.ys[i][curve]/unit)
			at := orb.Point{left + u*chartWidth, top + v*chartHeight}
			if i > 0 {
				s.Add(scene.Line{From: last, To: at, Width: 1.5, Ink: ink})
			}
			s.Add(scene.Mark(paint.Disc(at[0], at[1], 2.5, ink)))
			last = at
		}
	}
	return s
}
