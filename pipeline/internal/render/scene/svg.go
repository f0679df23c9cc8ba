package scene

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

const fontFamily = "Go, Helvetica, Arial, sans-serif"

// SVG writes the scene. Text stays text, so any script shows in a font that has it.
func (s *Scene) SVG() []byte { return s.svg(1, func() bool { return false }) }

// SVGAt is SVG with pixelRatio device pixels to the screen pixel in its pictures.
// It stops when ctx ends.
func (s *Scene) SVGAt(ctx context.Context, pixelRatio int) ([]byte, error) {
	document := s.svg(pixelRatio, stopper(ctx))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return document, nil
}

func (s *Scene) svg(pixelRatio int, stopped func() bool) []byte {
	width, height := math.Ceil(s.Width), math.Ceil(s.Height)
	size := fmt.Sprintf(`width="%g" height="%g" viewBox="0 0 %g %g"`, width, height, width, height)

	w := svgWriter{background: s.Background, pixelRatio: pixelRatio, stopped: stopped}
	w.linef(`<svg xmlns="http://www.w3.org/2000/svg" %s font-family="%s">`, size, fontFamily)
	w.linef(`<rect width="100%%" height="100%%" %s/>`, fill(s.Background))
	for _, placed := range s.items {
		if stopped() {
			break
		}
		if placed.offset == (orb.Point{}) {
			placed.writeSVG(&w)
			continue
		}
		w.linef(`<g transform="translate(%s)">`, coordinates(placed.offset))
		placed.writeSVG(&w)
		w.linef(`</g>`)
	}
	w.linef("</svg>")
	return w.Bytes()
}

// An svgWriter gathers a document a line at a time.
type svgWriter struct {
	bytes.Buffer
	background paint.Color
	pixelRatio int
	stopped    func() bool // see stopper
}

func (w *svgWriter) linef(format string, args ...any) {
	fmt.Fprintf(&w.Buffer, format+"\n", args...)
}

// coordinates writes a point as paths and transforms take it.
func coordinates(p orb.Point) string {
	return fmt.Sprintf("%.6g %.6g", p[0], p[1])
}

// box writes the attributes that place a rectangle.
func box(x, y, width, height float64) string {
	return fmt.Sprintf(`x="%.6g" y="%.6g" width="%.6g" height="%.6g"`, x, y, width, height)
}

// colorAttributes writes a colour and its opacity apart, because older programs cannot read #rrggbbaa.
func colorAttributes(colorName, opacityName string, ink paint.Color) string {
	pixel := ink.NRGBA()
	return fmt.Sprintf(`%s="#%02x%02x%02x" %s="%.3g"`, colorName, pixel.R, pixel.G, pixel.B, opacityName, ink.A)
}

func fill(ink paint.Color) string { return colorAttributes("fill", "fill-opacity", ink) }

func (m Mark) writeSVG(w *svgWriter) {
	corner := m.Box.Min
	centre := m.Box.Center()
	radius := centre[0] - corner[0]
	switch {
	case !m.Round:
		width := m.Box.Max[0] - corner[0]
		height := m.Box.Max[1] - corner[1]
		w.linef(`<rect %s %s/>`, box(corner[0], corner[1], width, height), fill(m.Slices[0].Ink))
	case m.Hole > 0:
		m.writeRing(w, centre, radius)
	case len(m.Slices) == 1:
		w.linef(`<circle cx="%.6g" cy="%.6g" r="%.6g" %s/>`, centre[0], centre[1], radius, fill(m.Slices[0].Ink))
	default:
		var start float64
		for _, slice := range m.Slices {
			w.linef(`<path d="%s" %s/>`, wedge(centre, radius, start, slice.End), fill(slice.Ink))
			start = slice.End
		}
	}
}

// writeRing writes each slice of a disc with a hole as one dash of a thick circle.
func (m Mark) writeRing(w *svgWriter, centre orb.Point, outer float64) {
	radius := outer * (1 + m.Hole) / 2
	round := 2 * math.Pi * radius
	var start float64
	for _, slice := range m.Slices {
		w.linef(`<circle cx="%.6g" cy="%.6g" r="%.6g" fill="none" stroke-width="%.6g" `+
			`stroke-dasharray="%.6g %.6g" transform="rotate(%.6g %.6g %.6g)" %s/>`,
			centre[0], centre[1], radius, outer*(1-m.Hole),
			(slice.End-start)*round, round, 360*start-90, centre[0], centre[1],
			colorAttributes("stroke", "stroke-opacity", slice.Ink))
		start = slice.End
	}
}

// wedge returns the path of a slice of a pie. Its start and end are in turns, clockwise from the top.
func wedge(centre orb.Point, radius, start, end float64) string {
	rim := func(turn float64) string {
		sin, cos := math.Sincos(2 * math.Pi * turn)
		return coordinates(orb.Point{centre[0] + radius*sin, centre[1] - radius*cos})
	}
	largeArc := 0
	if end-start >= 0.5 {
		largeArc = 1
	}
	arc := fmt.Sprintf("A%.6g %.6g 0 %d 1 %s", radius, radius, largeArc, rim(end))
	return "M" + coordinates(centre) + "L" + rim(start) + arc + "Z"
}

func (s Swatch) writeSVG(w *svgWriter) {
	w.linef(`<rect %s %s/>`, box(s.X, s.Y, s.Width, s.Height), fill(s.Ink))
}

func (g Gradient) writeSVG(w *svgWriter) {
	const (
		invisible = 0.01 // the opacity below which a stop has no hue to speak of
		faint     = 0.02
	)
	// Naming a gradient by its colours keeps several legends in one page apart.
	id := fmt.Sprintf("ramp-%x", crc32.ChecksumIEEE(fmt.Append(nil, g.Ramp)))
	w.linef(`<linearGradient id="%s">`, id)
	for i, stop := range g.Ramp {
		// SVG blends stops without premultiplying, so a clear stop, which is
		// black, would turn the ramp grey. It borrows a neighbour's hue.
		if stop.A < invisible {
			stop = g.Ramp[max(i-1, 1)].Times(faint)
		}
		offset := float64(i) / float64(len(g.Ramp)-1)
		w.linef(`<stop offset="%.4g" %s/>`, offset, colorAttributes("stop-color", "stop-opacity", stop))
	}
	w.linef(`</linearGradient><rect %s fill="url(#%s)"/>`, box(g.X, g.Y, g.Width, g.Height), id)
}

func (l Line) writeSVG(w *svgWriter) {
	path := "M" + coordinates(l.From) + "L" + coordinates(l.To)
	stroke := colorAttributes("stroke", "stroke-opacity", l.Ink)
	w.linef(`<path d="%s" stroke-width="%.6g" stroke-linecap="round" %s/>`, path, l.Width, stroke)
}

func (l Lines) writeSVG(w *svgWriter) {
	var steps []byte
	for _, path := range l.Paths {
		verb := 'M'
		for _, p := range thinned(path) {
			steps = fmt.Appendf(steps, "%c%.1f %.1f", verb, p[0], p[1])
			verb = 'L'
		}
	}
	stroke := colorAttributes("stroke", "stroke-opacity", l.Ink)
	w.linef(`<path d="%s" fill="none" stroke-width="%.6g" stroke-linejoin="round" %s/>`, steps, l.Width, stroke)
}

func (t Text) writeSVG(w *svgWriter) {
	attributes := fmt.Sprintf(`x="%.6g" y="%.6g" font-size="%g"`, t.X, t.Y+baselineDrop*t.Size, t.Size)
	switch t.Anchor {
	case Middle:
		attributes += ` text-anchor="middle"`
	case End:
		attributes += ` text-anchor="end"`
	}
	if t.Bold {
		attributes += ` font-weight="bold"`
	}
	if t.Upright {
		attributes += fmt.Sprintf(` transform="rotate(-90 %s)"`, coordinates(orb.Point{t.X, t.Y}))
	}
	if t.Halo.A > 0 {
		attributes += fmt.Sprintf(` %s stroke-width="%g" stroke-linejoin="round" paint-order="stroke"`,
			colorAttributes("stroke", "stroke-opacity", t.Halo), 2*HaloWidth)
	}
	var words bytes.Buffer
	_ = xml.EscapeText(&words, []byte(t.Words)) // Writing to memory cannot fail.
	w.linef(`<text %s %s>%s</text>`, attributes, fill(t.Ink), words.Bytes())
}
