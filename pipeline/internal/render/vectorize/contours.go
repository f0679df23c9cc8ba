package vectorize

import (
	"image"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/internal/vector/polygon"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/splatter"
)

// ContourLayer describes contours, and the outlines of a splatterplot's shapes.
var ContourLayer = &vector.Layer{
	Name:        vector.Contours,
	Description: "Lines of equal density, for each class and level",
	Geometry:    vector.LineGeometry,
	Fields:      []vector.Field{text("color"), text("class"), number("level"), number("width")},
}

// A contour is the line of one class at one level.
type contour struct {
	ink          paint.Color
	class        string
	level, width float64
}

// addContours adds the lines along which a plane has some heights. describe takes the index of a height.
func (t *Tile) addContours(window image.Rectangle, plane, heights []float32, describe func(level int) contour) {
	segments := make([][]segment, len(heights))
	round := func(p space.DevicePoint) image.Point { return polygon.Round(t.units(space.DeviceToPixel(p, 1))) }
	decorate.Trace(window, plane, heights, func(level int, a, b space.DevicePoint) {
		segments[level] = append(segments[level], segment{round(a), round(b)})
	})
	for level := range segments {
		lines := join(segments[level])
		if len(lines) == 0 {
			continue
		}
		c := describe(level)
		values := []vector.Value{
			vector.Text(c.ink.String()), vector.Text(c.class), vector.Number(c.level), vector.Number(c.width),
		}
		t.Add(&vector.Feature{Layer: ContourLayer, Paths: lines, Values: values})
	}
}

// Contours are the contours of one zoom.
type Contours struct {
	Source  buffer.Source
	Buffers *rebin.Pixels
	Lines   *decorate.Contours
	Classes []buffer.Class
}

// Read implements Part. The first class is added last, on top.
func (c *Contours) Read(t *Tile) error {
	window := t.Pixels.Inset(-c.Lines.Margin())
	spots := t.Spots(c.Source, t.Zoom, c.Buffers.Source(window))
	planeOf := c.Buffers.Planes(t.Scratch, spots, window)
	for i, class := range slices.Backward(c.Classes) {
		plane := planeOf(i)
		if plane == nil {
			continue
		}
		lines := c.Lines.Of(i)
		t.addContours(window, plane, lines.PlaneLevels, func(level int) contour {
			return contour{
				ink:   class.Color1.Times(lines.Opacities[level]),
				class: class.Name,
				level: lines.Levels[level] * c.Lines.Quantity.PerValue,
				width: c.Lines.Width,
			}
		})
	}
	return nil
}

// Outlines are the edges of a splatterplot's shapes.
type Outlines struct{ Plot *splatter.Plot }

// Read implements Part.
func (o Outlines) Read(t *Tile) error {
	window := t.Pixels.Inset(-overhang)
	return o.Plot.Heights(window, func(class int, ink paint.Color, plane []float32) {
		t.addContours(window, plane, []float32{splatter.EdgeHeight}, func(int) contour {
			name := o.Plot.Classes.Classes[class].Name
			return contour{ink: ink, class: name, level: o.Plot.Threshold, width: splatter.OutlineWidth}
		})
	})
}
