package decorate

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	padding     = 12
	legendWidth = 172 // of its contents, at least
	widestLabel = 240
	rowHeight   = 18
	longestKey  = 22 // rows, before it takes another column
)

// SVG returns the legend as an SVG document.
func (l *Legend) SVG() []byte { return l.scene(1).SVG() }

// Picture draws the legend at scale device pixels to the screen pixel.
func (l *Legend) Picture(scale int) *image.NRGBA { return l.scene(1).Raster(scale) }

// A sheet is a legend being laid out, from the top down.
type sheet struct {
	*Legend
	theme
	scene.Scene
	stretch  float64
	y, width float64 // of the next part, and of the widest so far
}

// scene takes how much the map is stretched, so that samples are as large as its marks.
func (l *Legend) scene(stretch float64) *scene.Scene {
	s := &sheet{Legend: l, theme: themeOn(l.background), y: padding, width: legendWidth, stretch: stretch}
	if l.Title != "" && l.hasKey() {
		s.line(titleFont, s.text, l.Title)
		s.y += 3
	}
	if len(l.Classes) == 0 {
		s.line(labelFont, s.quiet, "No points match")
	} else if l.hasKey() {
		s.key()
	}
	if l.Scale != nil {
		s.ramps()
	}
	if l.Sizes != nil {
		s.sizes()
	}
	if l.Dot != nil {
		s.dot()
	}
	if l.Contours != nil || l.Fill != nil {
		s.contours()
	}
	if l.Texture != nil {
		s.texture()
	}
	if l.Note != "" {
		s.heading(l.Note)
	}
	if l.Square != nil {
		s.square()
	}
	s.Width, s.Height, s.Background = math.Ceil(s.width+2*padding), math.Ceil(s.y+padding), l.background
	return &s.Scene
}

func (s *sheet) words(font scene.Font, ink paint.Color, x, y, anchor float64, words string) {
	s.Add(scene.Text{Font: font, X: x, Y: y, Anchor: anchor, Words: words, Ink: ink})
	s.width = max(s.width, x+(1-anchor)*font.Width(words)-padding)
}

func (s *sheet) line(font scene.Font, ink paint.Color, words string) {
	s.words(font, ink, padding, s.y+rowHeight/2-1, 0, font.Fit(words, widestLabel))
	s.y += rowHeight
}

func (s *sheet) heading(words string) {
	if s.y > padding {
		s.y += 10
	}
	s.line(smallFont, s.quiet, words)
}

func (s *sheet) key() {
	const swatch, gutter = 18, 16
	columns := (len(s.Classes) + longestKey - 1) / longestKey
	rows := (len(s.Classes) + columns - 1) / columns
	var widest, totals float64
	for _, c := range s.Classes {
		widest = max(widest, labelFont.Width(labelFont.Fit(c.Label, widestLabel)))
		totals = max(totals, smallFont.Width(numfmt.Format{}.Text(c.Total)))
	}
	width := math.Ceil(max(swatch+widest+gutter+totals, (s.width+gutter)/float64(columns)-gutter))
	for i, c := range s.Classes {
		x, y := padding+float64(i/rows)*(width+gutter), s.y+(float64(i%rows)+0.5)*rowHeight
		if c.Angle == nil {
			s.Add(scene.Mark(paint.Disc(x+6, y, 5.5, c.Color)))
		} else {
			sin, cos := math.Sincos(*c.Angle * math.Pi / 180)
			s.Add(scene.Line{From: orb.Point{x + 6 - 5*sin, y + 5*cos}, To: orb.Point{x + 6 + 5*sin, y - 5*cos}, Width: 3.5, Ink: c.Color})
		}
		s.words(labelFont, s.text, x+swatch, y, 0, labelFont.Fit(c.Label, widestLabel))
		s.words(smallFont, s.quiet, x+width, y, 1, numfmt.Format{}.Text(c.Total))
	}
	s.y += float64(rows) * rowHeight
}

func (s *sheet) ramps() {
	s.heading(s.Quantity)
	shown := s.Classes[:min(len(s.Classes), 10)] // More would blur into grey.
	width, height := math.Floor(s.width), math.Floor(min(48/float64(len(shown)), 14))
	for _, c := range shown {
		if s.Scale.Stepped {
			edge := func(i int) float64 { return math.Round(width * float64(i) / float64(len(c.Ramp))) }
			for i, ink := range c.Ramp {
				s.Add(scene.Rect(padding+edge(i), s.y, edge(i+1)-edge(i), height, ink))
			}
		} else {
			s.Add(scene.Gradient{X: padding, Y: s.y, Width: width, Height: height, Ramp: c.Ramp})
		}
		s.y += height
	}
	var labels []scene.Text
	for _, tick := range s.Scale.Ticks {
		label := scene.Text{Font: smallFont, X: padding + math.Round(tick.Position*(width-1)), Y: s.y + 12, Anchor: 0.5, Words: tick.Label, Ink: s.text}
		if half := smallFont.Width(tick.Label) / 2; label.X-half < padding-4 {
			label.Anchor = 0
		} else if label.X+half > padding+width+4 {
			label.Anchor = 1
		}
		labels = append(labels, label)
	}
	for _, label := range spaced(labels) {
		s.Add(scene.Rect(label.X, s.y, 1, 4, s.quiet), label)
	}
	s.y += rowHeight
}

// sizes draws samples in a row, each as large as on the map, and then a whole glyph.
func (s *sheet) sizes() {
	const largest = 120 // Beyond this, a sample is no use in a legend.
	if s.Sizes.shares {
		s.heading("share of the bin")
	} else {
		s.heading(s.Quantity)
	}
	mark := func(size float64) paint.Mark {
		size = min(size, largest)
		switch s.Sizes.Of {
		case "height":
			return paint.Rect(0, 0, 6, size, s.quiet)
		case "radius":
			return paint.Disc(size, size, size, s.quiet)
		}
		return paint.Rect(0, 0, size, 14, s.quiet)
	}
	groups, labels := [][]paint.Mark{}, []string{}
	for _, sample := range s.Sizes.Samples {
		groups, labels = append(groups, []paint.Mark{mark(sample.Size * s.stretch)}), append(labels, sample.Label)
	}
	if len(s.glyph) > 0 && len(s.Classes) > 1 {
		var glyph []paint.Mark
		for _, m := range s.glyph {
			glyph = append(glyph, m.Moved(s.stretch, orb.Point{}))
		}
		groups, labels = append(groups, glyph), append(labels, "by class")
	}
	var tallest float64
	for _, group := range groups {
		tallest = max(tallest, bound(group).Max[1]-bound(group).Min[1])
	}
	x, floor := float64(padding), s.y+math.Ceil(tallest)+2
	for i, group := range groups {
		b := bound(group)
		room := max(b.Max[0]-b.Min[0], smallFont.Width(labels[i]), 20)
		for _, m := range group {
			s.Add(scene.Mark(m.Moved(1, orb.Point{math.Round(x + room/2 - b.Center()[0]), floor - b.Max[1]})))
		}
		s.words(smallFont, s.text, x+room/2, floor+11, 0.5, labels[i])
		s.width, x = max(s.width, x+room-padding), x+room+14
	}
	s.y = floor + rowHeight
}

func bound(marks []paint.Mark) orb.Bound {
	b := marks[0].Box
	for _, m := range marks {
		b = b.Union(m.Box)
	}
	return b
}

func (s *sheet) dot() {
	s.y += 8
	dot, height := s.glyph[0], max(s.Dot.Size, rowHeight)
	dot.Slices = []paint.Slice{{End: 1, Ink: s.text}}
	s.Add(scene.Mark(dot.Moved(1, orb.Point{padding + math.Floor(max(6-s.Dot.Size/2, 0)), s.y + math.Floor((height-s.Dot.Size)/2)})))
	s.words(labelFont, s.text, padding+max(s.Dot.Size+6, 18), s.y+height/2, 0, "1 dot = "+s.Dot.Label)
	s.y += height
}

func (s *sheet) contours() {
	s.heading("contours, per smoothed pixel")
	const most = 8
	ink, height := s.Classes[0].Color, max(15, s.lineWidth+4)
	every := (len(s.Contours) + most - 1) / most
	for i, level := range s.Contours {
		if fromTop := len(s.Contours) - 1 - i; fromTop%every == 0 {
			y := s.y + math.Floor(height/2) + 0.5
			s.Add(scene.Rect(padding, y-s.lineWidth/2, 24, s.lineWidth, ink.Times(level.Opacity)))
			s.words(smallFont, s.text, padding+32, y, 0, level.Label)
			s.y += height
		}
	}
	if s.Fill != nil {
		s.Add(scene.Rect(padding, s.y+2, 24, 12, ink.Times(s.Fill.Opacity)))
		s.words(smallFont, s.text, padding+32, s.y+8, 0, "over "+s.Fill.Label)
		s.y += rowHeight
	}
}

func (s *sheet) texture() {
	s.heading(s.Texture.By)
	for _, v := range s.Texture.Values {
		x, y := float64(padding+6), s.y+rowHeight/2
		for _, step := range [...]float64{-4, 0, 4} {
			if v.Angle != nil {
				sin, cos := math.Sincos(*v.Angle * math.Pi / 180)
				cx, cy := x+step*sin+0.5, y+step*cos+0.5
				s.Add(scene.Line{From: orb.Point{cx - 5*cos, cy + 5*sin}, To: orb.Point{cx + 5*cos, cy - 5*sin}, Width: 1, Ink: s.text})
				continue
			}
			for _, down := range [...]float64{-4, 0, 4} {
				s.Add(scene.Mark(paint.Disc(x+step, y+down, 1.3, s.text.Times(*v.Opacity))))
			}
		}
		s.words(labelFont, s.text, padding+18, y, 0, labelFont.Fit(v.Value, widestLabel))
		s.y += rowHeight
	}
}

func (s *sheet) square() {
	const cell, side = 5, 5 * squareCells
	s.heading("where two classes meet")
	s.y += 2
	for row, colors := range s.Square {
		for column, ink := range colors {
			s.Add(scene.Rect(padding+1+float64(column*cell), s.y+float64(row*cell), cell, cell, ink))
		}
	}
	s.frame(&s.Scene, padding+1, s.y, side, side)
	room := max(s.width-side-10, 100)
	s.words(smallFont, s.text, padding+side+10, s.y+7, 0, smallFont.Fit("↑ "+s.Classes[1].Label, room))
	s.words(smallFont, s.text, padding+side+10, s.y+side-7, 0, smallFont.Fit("→ "+s.Classes[0].Label, room))
	s.y += side + 2
}
