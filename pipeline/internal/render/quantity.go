package render

import (
	"fmt"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// localBinNames says what a bin is called, by the value of rebin.type.
var localBinNames = map[string]string{
	"none":     "pixel",
	"square":   "square",
	"rect":     "rectangle",
	"hex":      "hexagon",
	"triangle": "triangle",
	"quadtree": "square",
	"voronoi":  "cell",
}

func (p *plan) binName() string {
	if p.regions != nil {
		return "region"
	}
	return localBinNames[p.spec.Rebin.Type]
}

// quantity says what the value of one of the plan's bins is. r is their recipe.
func (p *plan) quantity(r recipe) decorate.Quantity {
	if p.regions == nil {
		return r.quantity()
	}
	// Regions are made from the finest cells as they are.
	name := r.subject() + " per region"
	if r.aggregation == rebin.Density {
		name = r.subject() + r.perArea()
	} else if r.aggregation != rebin.Sum {
		name = fmt.Sprintf("%s %s per stored cell, by region", r.aggregation, r.subject())
	}
	return decorate.Quantity{Name: name, PerValue: 1, Whole: r.counts()}
}

// quantity says what the value of a local bin is, such as "count per hexagon".
func (r recipe) quantity() decorate.Quantity {
	// A disc gives its whole value to each of its pixels. One such pixel has a count within a distance.
	// Anything that adds several of them up has every point many times over, which is divided out.
	addsPixels := r.smooth > 0 || r.sharesCells() || r.aggregation == rebin.Density
	q := decorate.Quantity{PerValue: 1, Whole: r.whole()}
	if addsPixels && r.spread > 0 {
		q.PerValue = 1 / r.kernel().Gain()
		q.Whole = false
	}

	perPixel := " per " + r.cellName()
	if r.spread > 0 && !addsPixels {
		perPixel = fmt.Sprintf(" within %.2g px", r.spread/float64(r.pixelRatio))
		if r.cellWidth() > 1 {
			perPixel = fmt.Sprintf(" in the %ss%s", r.cellName(), perPixel)
		}
	}
	switch {
	case r.aggregation == rebin.Density:
		q.Name = r.subject() + r.perArea()
	case r.shapes == nil:
		q.Name = r.subject() + perPixel
	case r.aggregation == rebin.Sum:
		q.Name = r.subject() + " per " + localBinNames[r.shapes.Type]
	case r.aggregation == rebin.Mean:
		q.Name = fmt.Sprintf("mean %s per pixel, by %s", r.subject(), localBinNames[r.shapes.Type])
	default:
		q.Name = fmt.Sprintf("%s %s%s, by %s", r.aggregation, r.subject(), perPixel, localBinNames[r.shapes.Type])
	}
	if addsPixels && (r.smooth > 0 || r.spread > 0) {
		q.Name += ", smoothed"
	}
	return q
}

// binNote says how the bins come about, or is "" if their name says enough.
func (r recipe) binNote() string {
	if r.splitting == nil || r.splitting.SmallestAt(r.zoom) == r.splitting.Largest {
		return ""
	}
	capacity := numfmt.Format{}.Text(r.splitting.Capacity)
	return fmt.Sprintf("a square splits, down to %d px, where its %s is over %s",
		1<<r.splitting.SmallestAt(r.zoom), r.data.Meta().Subject(), capacity)
}

// subject says what is counted.
func (r recipe) subject() string {
	switch {
	case r.formula != nil:
		return r.formula.Name()
	case r.classes.Normalized:
		return "share of class"
	default:
		return r.data.Meta().Subject()
	}
}

func (r recipe) perArea() string {
	switch grid := r.grid(); {
	case !grid.Plane:
		return " per km²"
	case grid.Axes == dtile.Axes{}:
		return " per square unit"
	default:
		return " per " + grid.Axes.X.Unit() + " × " + grid.Axes.Y.Unit()
	}
}

// cellWidth returns how many screen pixels wide a stored cell is drawn.
func (r recipe) cellWidth() float64 { return float64(int(1)<<r.magnify()) / float64(r.pixelRatio) }

// cellName names the square that one stored cell is drawn as.
func (r recipe) cellName() string {
	switch width := r.cellWidth(); {
	case width < 1:
		return "@2x pixel"
	case width == 1:
		return "pixel"
	default:
		return fmt.Sprintf("%.0f × %.0f px cell", width, width)
	}
}
