package scene

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// SVG writes the scene. Text stays text, so any script shows in a font that has it.
func (s *Scene) SVG() []byte {
	var w svgWriter
	w.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" font-family="Go, Helvetica, Arial, sans-serif">`,
		math.Ceil(s.Width), math.Ceil(s.Height))
	w.printf(`<rect width="100%%" height="100%%" %s/>`, ink("fill", s.Background))
	for _, p := range s.items {
		if p.offset == (orb.Point{}) {
			p.svg(&w)
			continue
		}
		w.printf(`<g transform="translate(%.6g %.6g)">`, p.offset[0], p.offset[1])
		p.svg(&w)
		w.printf(`</g>`)
	}
	w.printf("</svg>")
	return w.Bytes()
}

type svgWriter struct{ bytes.Buffer }

func (w *svgWriter) printf(format string, args ...any) { fmt.Fprintf(&w.Buffer, format+"\n", args...) }

// ink writes a colour as two attributes, which older programs need.
func ink(role string, c paint.Color) string {
	p := c.NRGBA()
	colorName := role
	if role == "stop" {
		colorName = "stop-color"
	}
	return fmt.Sprintf(`%s="#%02x%02x%02x" %s-opacity="%.3g"`, colorName, p.R, p.G, p.B, role, c.A)
}

func (m Mark) svg(w *svgWriter) {
	b, c := m.Box, m.Box.Center()
	radius := c[0] - b.Min[0]
	switch {
	case !m.Round:
		w.printf(`<rect x="%.6g" y="%.6g" width="%.6g" height="%.6g" %s/>`, b.Min[0], b.Min[1], b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], ink("fill", m.Slices[0].Ink))
	case len(m.Slices) == 1:
		w.printf(`<circle cx="%.6g" cy="%.6g" r="%.6g" %s/>`, c[0], c[1], radius, ink("fill", m.Slices[0].Ink))
	default:
		rim := func(turn float64) string {
			sin, cos := math.Sincos(2 * math.Pi * turn)
			return fmt.Sprintf("%.6g %.6g", c[0]+radius*sin, c[1]-radius*cos)
		}
		var start float64
		for _, s := range m.Slices {
			w.printf(`<path d="M%.6g %.6gL%sA%.6g %.6[4]g 0 %d 1 %sZ" %s/>`, c[0], c[1], rim(start), radius, int(s.End-start+0.5), rim(s.End), ink("fill", s.Ink))
			start = s.End
		}
	}
}

func (l Line) svg(w *svgWriter) {
	w.printf(`<path d="M%.6g %.6gL%.6g %.6g" stroke-width="%.6g" stroke-linecap="round" %s/>`, l.From[0], l.From[1], l.To[0], l.To[1], l.Width, ink("stroke", l.Ink))
}

func (g Gradient) svg(w *svgWriter) {
	// Naming it by its colours keeps several legends in one page apart.
	id := crc32.ChecksumIEEE(fmt.Append(nil, g.Ramp))
	w.printf(`<linearGradient id="ramp-%x">`, id)
	for i, stop := range g.Ramp {
		if stop.A < 0.01 { // SVG does not premultiply, so a clear stop must have its neighbour's hue.
			stop = g.Ramp[max(i-1, 1)].Times(0.02)
		}
		w.printf(`<stop offset="%.4g" %s/>`, float64(i)/float64(len(g.Ramp)-1), ink("stop", stop))
	}
	w.printf(`</linearGradient><rect x="%.6g" y="%.6g" width="%.6g" height="%.6g" fill="url(#ramp-%x)"/>`, g.X, g.Y, g.Width, g.Height, id)
}

func (t Text) svg(w *svgWriter) {
	var words bytes.Buffer
	_ = xml.EscapeText(&words, []byte(t.Words)) // Writing to memory cannot fail.
	extra := map[float64]string{0.5: ` text-anchor="middle"`, 1: ` text-anchor="end"`}[t.Anchor]
	if t.Bold {
		extra += ` font-weight="bold"`
	}
	if t.Upright {
		extra += fmt.Sprintf(` transform="rotate(-90 %.6g %.6g)"`, t.X, t.Y)
	}
	w.printf(`<text x="%.6g" y="%.6g" font-size="%g"%s %s>%s</text>`, t.X, t.Y+baselineDrop*t.Size, t.Size, extra, ink("fill", t.Ink), words.Bytes())
}

func (Picture) svg(*svgWriter) {}
