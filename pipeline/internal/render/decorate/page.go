package decorate

import (
	"image"
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	pageMargin = 16
	panelGap   = 16
)

// A Page is the layout of a figure: one picture or a grid of them, with their
// axes, and the legend to the right. With nothing but one picture it has no margin.
type Page struct {
	Backdrop paint.Color
	// Natural is the width of a picture before it is stretched.
	Natural int
	Legend  *Legend // or nil
	Axes    *Axes   // or nil
	// Titles has one for each picture, or is nil if there is one picture with none.
	Titles []string
}

// A layout is the places of a page's parts, for pictures of one size.
type layout struct {
	margin, title, left, bottom float64
	columns, rows               int
	legend                      *scene.Scene
}

func (p *Page) layout(width, height float64) layout {
	l := layout{columns: 1, rows: 1, legend: new(scene.Scene)}
	if p.Legend != nil || p.Axes != nil || p.Titles != nil {
		l.margin = pageMargin
	}
	if n := len(p.Titles); n > 0 {
		l.title, l.columns = rowHeight+4, int(math.Ceil(math.Sqrt(float64(n))))
		l.rows = (n + l.columns - 1) / l.columns
	}
	if p.Axes != nil {
		l.left, l.bottom = p.Axes.margins(width, height)
	}
	if p.Legend != nil {
		l.legend = p.Legend.scene(width / float64(p.Natural))
	}
	return l
}

// Size returns that of the page round pictures of a size, and how many lie side by side.
func (p *Page) Size(picture image.Point) (page image.Point, columns int) {
	width, height := float64(picture.X), float64(picture.Y)
	l := p.layout(width, height)
	page.X = int(2*l.margin + float64(l.columns)*(l.left+width+panelGap) - panelGap + l.legend.Width)
	page.Y = int(max(2*l.margin+float64(l.rows)*(l.title+height+l.bottom+panelGap)-panelGap, l.legend.Height+l.margin))
	return page, l.columns
}

// Draw stretches each picture to a size, on a page that is width wide.
func (p *Page) Draw(pictures []*image.NRGBA, size image.Point, width, scale int) *image.NRGBA {
	page, _ := p.Size(size)
	s := &scene.Scene{Width: float64(width), Height: float64(page.Y), Background: p.Backdrop}
	w, h, t := float64(size.X), float64(size.Y), themeOn(p.Backdrop)
	l := p.layout(w, h)
	for i, picture := range pictures {
		x := l.margin + l.left + float64(i%l.columns)*(l.left+w+panelGap)
		y := l.margin + l.title + float64(i/l.columns)*(l.title+h+l.bottom+panelGap)
		s.Add(scene.Picture{X: x, Y: y, Width: w, Height: h, Image: picture})
		if l.margin > 0 {
			t.frame(s, x, y, w, h)
		}
		if p.Titles != nil {
			s.Add(scene.Text{Font: titleFont, X: x, Y: y - 13, Words: titleFont.Fit(p.Titles[i], w), Ink: t.text})
		}
		if p.Axes != nil {
			p.Axes.draw(s, t, x, y, w, h, l.left)
		}
	}
	s.Place(l.legend, s.Width-l.legend.Width-l.margin/4, l.margin-padding)
	return s.Raster(scale)
}
