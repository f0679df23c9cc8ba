package decorate

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	pageMargin       = 16
	panelGap         = 16
	panelTitleHeight = rowHeight + 4
)

// A Page is the layout of a figure: a grid of panels, the legend to their right, a title above
// and the scale bar and the credit below. A panel is a picture with its title and axes.
// A page that is only a picture has no margin, and nothing below it.
type Page struct {
	Backdrop paint.Color
	// NaturalWidth is the width of a picture before it is stretched, in screen pixels.
	NaturalWidth int
	Legend       *Legend // or nil
	Axes         *Axes   // or nil
	// Titles has a title for each picture. It is nil if there is one picture, with no title.
	Titles []string
	// Title is that of the whole page, and Credit is plain text. Either may be empty.
	Title, Credit string
	Clock         *Clock // or nil
	// Ground is the part of the earth that a picture covers, for the scale bar, or nil.
	Ground *dtile.Box
}

// A Map is a picture, and what is drawn over it, from its top left corner, once it is stretched.
type Map struct {
	Picture *image.NRGBA
	Overlay *scene.Scene
}

// Size returns the size of the page round pictures of a size, and how many lie side by side.
func (p *Page) Size(picture image.Point) (page image.Point, columns int) {
	layout := p.layOut(picture)
	return layout.size(), layout.columns
}

// Scene stretches each picture to a size, on a page that is width wide. Both are in screen pixels.
func (p *Page) Scene(maps []Map, size image.Point, width int) *scene.Scene {
	layout := p.layOut(size)
	t := themeOn(p.Backdrop)
	s := &scene.Scene{Width: float64(width), Height: float64(layout.size().Y), Background: p.Backdrop}
	for i, m := range maps {
		at := layout.pictureArea(i)
		s.Add(scene.Picture{X: at.x, Y: at.y, Width: at.width, Height: at.height, Image: m.Picture})
		s.Place(m.Overlay, at.x, at.y)
		if p.isDecorated() {
			t.addFrame(s, at)
		}
		if p.Titles != nil {
			title := titleFont.Fit(p.Titles[i], at.width)
			s.Add(scene.Text{Font: titleFont, X: at.x, Y: at.y - 13, Words: title, Ink: t.text})
		}
		if p.Axes != nil {
			p.Axes.addTo(s, t, at)
		}
	}
	// The legend's own padding counts toward the page's margin.
	inset := layout.margin - legendPadding
	s.Place(layout.legend, s.Width-layout.legend.Width-inset, layout.header.Height+inset)
	s.Place(layout.header, layout.margin, layout.margin)
	_, gridHeight := layout.gridSize()
	s.Place(layout.footer, layout.margin+layout.left, layout.margin+layout.header.Height+gridHeight)
	return s
}

// isDecorated reports whether the page has anything but a picture on it.
func (p *Page) isDecorated() bool {
	return p.Legend != nil || p.Axes != nil || p.Titles != nil || p.Title != "" || p.Clock != nil
}

// A pageLayout places the parts of a page, for pictures of one size.
type pageLayout struct {
	margin        float64
	columns, rows int
	// Each of these is empty if the page lacks it.
	legend, header, footer *scene.Scene

	// A panel is a picture, with room above it for a title, and to its left and below it for axes.
	pictureWidth, pictureHeight float64
	above, left, below          float64
}

func (p *Page) layOut(picture image.Point) pageLayout {
	layout := pageLayout{
		columns:       1,
		rows:          1,
		legend:        new(scene.Scene),
		header:        new(scene.Scene),
		footer:        new(scene.Scene),
		pictureWidth:  float64(picture.X),
		pictureHeight: float64(picture.Y),
	}
	if p.isDecorated() {
		layout.margin = pageMargin
	}
	if panels := len(p.Titles); panels > 0 {
		layout.above = panelTitleHeight
		layout.columns = int(math.Ceil(math.Sqrt(float64(panels))))
		layout.rows = divideUp(panels, layout.columns)
	}
	if p.Axes != nil {
		layout.left, layout.below = p.Axes.margins(layout.pictureHeight)
	}
	if p.Legend != nil {
		layout.legend = p.Legend.scene(layout.pictureWidth / float64(p.NaturalWidth))
	}
	if p.isDecorated() {
		gridWidth, _ := layout.gridSize()
		layout.header = p.header(gridWidth+layout.legend.Width, layout.left, gridWidth)
		layout.footer = p.footer(gridWidth-layout.left, layout.pictureWidth)
	}
	return layout
}

// pitch returns the distances from a panel to the next one across, and to the next one down.
func (l pageLayout) pitch() (across, down float64) {
	across = l.left + l.pictureWidth + panelGap
	down = l.above + l.pictureHeight + l.below + panelGap
	return across, down
}

// gridSize returns the size of all the panels together.
func (l pageLayout) gridSize() (width, height float64) {
	across, down := l.pitch()
	return float64(l.columns)*across - panelGap, float64(l.rows)*down - panelGap
}

// size returns the size of the whole page.
func (l pageLayout) size() image.Point {
	gridWidth, gridHeight := l.gridSize()
	width := 2*l.margin + gridWidth + l.legend.Width
	height := l.header.Height + max(2*l.margin+gridHeight+l.footer.Height, l.margin+l.legend.Height)
	return image.Pt(int(width), int(height))
}

// pictureArea returns where picture i lies. Panels fill the grid row by row.
func (l pageLayout) pictureArea(i int) area {
	across, down := l.pitch()
	return area{
		x:      l.margin + l.left + float64(i%l.columns)*across,
		y:      l.margin + l.header.Height + l.above + float64(i/l.columns)*down,
		width:  l.pictureWidth,
		height: l.pictureHeight,
	}
}

// divideUp returns a / b, rounded up.
func divideUp(a, b int) int { return (a + b - 1) / b }
