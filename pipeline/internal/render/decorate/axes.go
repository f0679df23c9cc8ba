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

// Axes measure a picture in data units.
type Axes struct {
	Grid dtile.Grid
	// Box is what the picture covers. On a map, East may be over 180.
	Box            dtile.Box
	XTitle, YTitle string
}

const tickLength = 4

// An axisTick is a label at a share of the way along a picture's side, from its top left corner.
type axisTick struct {
	share float64
	label string
}

func (a *Axes) ticks(width, height float64) (xs, ys []axisTick) {
	west, north := a.Grid.Project(a.Box.West, a.Box.North)
	east, south := a.Grid.Project(a.Box.East, a.Box.South)
	for _, x := range a.roundNumbers(a.Box.West, a.Box.East, width/70) {
		u, _ := a.Grid.Project(x, a.Box.North)
		xs = append(xs, axisTick{(u - west) / (east - west), a.label(x, "W", "E")})
	}
	for _, y := range a.roundNumbers(a.Box.South, a.Box.North, height/45) {
		_, v := a.Grid.Project(a.Box.West, y)
		ys = append(ys, axisTick{(v - north) / (south - north), a.label(y, "S", "N")})
	}
	return xs, ys
}

// roundNumbers returns up to about most of them, from lo to hi.
func (a *Axes) roundNumbers(lo, hi, most float64) (numbers []float64) {
	step := numfmt.Ceil((hi - lo) / max(most, 2.5))
	if !a.Grid.Plane && step >= 50 {
		step = 30 * math.Ceil(step/50)
	}
	for i := range 1000 {
		if v := (math.Ceil(lo/step-1e-9) + float64(i)) * step; v <= hi+step*1e-9 {
			numbers = append(numbers, numfmt.Round(v, 14)+0) // Adding 0 turns -0 into 0.
		}
	}
	return numbers
}

func (a *Axes) label(v float64, negative, positive string) string {
	if a.Grid.Plane {
		if size := math.Abs(v); size >= 1e9 || size > 0 && size < 1e-5 {
			return strconv.FormatFloat(v, 'g', -1, 64)
		}
		return strings.Replace(humanize.Commaf(v), "-", "−", 1)
	}
	v = numfmt.Round(math.Remainder(v, 360), 12)
	side := positive
	if v == 0 || math.Abs(v) == 180 {
		side = ""
	} else if v < 0 {
		side = negative
	}
	return strconv.FormatFloat(math.Abs(v), 'f', -1, 64) + "°" + side
}

// margins returns the room that the axes need beside a picture of about this size.
func (a *Axes) margins(width, height float64) (left, bottom float64) {
	_, ys := a.ticks(width, height)
	for _, tick := range ys {
		left = max(left, smallFont.Width(tick.label))
	}
	left, bottom = math.Ceil(left)+tickLength+6, tickLength+16
	if a.YTitle != "" {
		left += rowHeight + 2
	}
	if a.XTitle != "" {
		bottom += rowHeight
	}
	return left, bottom
}

// draw adds the axes of the picture at (x, y), whose left margin is left.
func (a *Axes) draw(s *scene.Scene, t theme, x, y, width, height, left float64) {
	xs, ys := a.ticks(width, height)
	var labels []scene.Text
	for _, tick := range xs {
		labels = append(labels, scene.Text{Font: smallFont, X: x + math.Round(tick.share*(width-1)), Y: y + height + tickLength + 10, Anchor: 0.5, Words: tick.label, Ink: t.text})
	}
	for _, label := range spaced(labels) {
		s.Add(scene.Rect(label.X, y+height+1, 1, tickLength, t.quiet), label)
	}
	for _, tick := range ys {
		at := y + math.Round(tick.share*(height-1))
		s.Add(scene.Rect(x-1-tickLength, at, tickLength, 1, t.quiet),
			scene.Text{Font: smallFont, X: x - tickLength - 4, Y: at, Anchor: 1, Words: tick.label, Ink: t.text})
	}
	s.Add(
		scene.Text{Font: labelFont, X: x + width/2, Y: y + height + tickLength + 28, Anchor: 0.5, Words: labelFont.Fit(a.XTitle, width), Ink: t.quiet},
		scene.Text{Font: labelFont, X: x - left + 7, Y: y + height/2, Anchor: 0.5, Words: labelFont.Fit(a.YTitle, height), Ink: t.quiet, Upright: true},
	)
}
