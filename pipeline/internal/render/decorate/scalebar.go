package decorate

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// The ellipsoid of WGS 84.
const (
	equatorMetres       = 2 * math.Pi * 6378137
	eccentricitySquared = 0.00669438
)

const (
	longestScaleBar = 140 // in screen pixels
	// evenScale is how much the scale may differ between two parts of a map for one bar to hold for both.
	evenScale = 1.02
)

// A scaleBar is a round distance, and its length on a page.
type scaleBar struct {
	length float64
	label  string
}

// newScaleBar measures a Web Mercator map of a box that is drawn width wide. The
// scale grows toward the poles, so a tall map's bar names the latitude where it holds.
func newScaleBar(box dtile.Box, width float64) scaleBar {
	var grid dtile.Grid
	_, top := grid.Project(0, box.North)
	_, bottom := grid.Project(0, box.South)
	_, latitude := grid.Unproject(0, (top+bottom)/2)

	where := ""
	longest := parallelMetres(max(box.South, min(0, box.North)))
	shortest := min(parallelMetres(box.South), parallelMetres(box.North))
	if longest > evenScale*shortest {
		step := max(roundDown((box.North-box.South)/10), 1) // in degrees
		latitude = step * math.Round(latitude/step)
		where = " at " + parallelName(latitude)
	}

	metresPerPixel := parallelMetres(latitude) * (box.East - box.West) / 360 / width
	metres := roundDown(metresPerPixel * min(longestScaleBar, width/3))
	return scaleBar{length: metres / metresPerPixel, label: distanceLabel(metres) + where}
}

// parallelMetres returns the length of the circle of a latitude.
func parallelMetres(latitude float64) float64 {
	sin, cos := math.Sincos(latitude * math.Pi / 180)
	return equatorMetres * cos / math.Sqrt(1-eccentricitySquared*sin*sin)
}

func parallelName(latitude float64) string {
	switch {
	case latitude > 0:
		return fmt.Sprintf("%g°N", latitude)
	case latitude < 0:
		return fmt.Sprintf("%g°S", -latitude)
	default:
		return "the equator"
	}
}

// roundDown returns the greatest of 1, 2 and 5 times a power of ten that is at most v.
func roundDown(v float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, digit := range []float64{5, 2} {
		if digit*power <= v {
			return digit * power
		}
	}
	return power
}

func distanceLabel(metres float64) string {
	if metres >= 1000 {
		return humanize.Commaf(metres/1000) + " km"
	}
	return fmt.Sprintf("%.3g m", metres)
}

// scene draws the bar, with its label to the right, in one row.
func (b scaleBar) scene(ink paint.Color) *scene.Scene {
	const (
		middle = rowHeight / 2
		gap    = 6
	)
	length := math.Round(b.length)
	label := scene.Text{Font: smallFont, X: length + gap, Y: middle, Words: b.label, Ink: ink}
	_, right := label.Span()
	s := &scene.Scene{Width: right, Height: rowHeight}
	s.Add(
		scene.Rect(0, middle+2, length, ruleWidth, ink),
		scene.Rect(0, middle-3, ruleWidth, 5, ink),
		scene.Rect(length-ruleWidth, middle-3, ruleWidth, 5, ink),
		label,
	)
	return s
}
