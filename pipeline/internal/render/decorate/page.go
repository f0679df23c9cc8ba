package decorate

import (
	"image"
	"math"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

const (
	pageMargin       = 16
	panelGap         = 16
	panelTitleHeight = rowHeight + 4
)

// A Page is the layout of a figure: a grid of panels, and the legend to their right.
// A panel is a picture with its title and axes. A page that is only a picture has no margin.
type Page struct {
	Backdrop paint.Color
	// NaturalWidth is the width of a picture before it is stretched, in screen pixels.
	NaturalWidth int
	Legend       *Legend // or nil
	Axes         *Axes   // or nil
	// Titles has a title for each picture. It is nil if there is one picture, with no title.
	Titles []string
}

// Size returns the size of the page round pictures of a size, and how many lie side by side.
func (p *Page) Size(picture image.Point) (page image.Point, columns int) {
	layout := p.layOut(picture)
	return layout.size(), layout.columns
}

// Draw stretches each picture to a size, on a page that is width wide. Both are in
// screen pixels, and the result has pixelRatio device pixels to the screen pixel.
func (p *Page) Draw(pictures []*image.NRGBA, size image.Point, width, pixelRatio int) *image.NRGBA {
	layout := p.layOut(size)
	t := themeOn(p.Backdrop)
	s := &scene.Scene{Width: float64(width), Height: float64(layout.size().Y), Background: p.Backdrop}
	for i, picture := range pictures {
		at := layout.pictureArea(i)
		s.Add(scene.Picture{X: at.x, Y: at.y, Width: at.width, Height: at.height, Image: picture})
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
	s.Place(layout.legend, s.Width-layout.legend.Width-inset, inset)
	return s.Raster(pixelRatio)
}

// isDecorated reports whether the page has anything but a picture on it.
func (p *Page) isDecorated() bool {
	return p.Legend != nil || p.Axes != nil || p.Titles != nil
}

// A pageLayout places the parts of a page, for pictures of one size.
type pageLayout struct {
	margin        float64
	columns, rows int
	legend        *scene.Scene // empty if the page has no legend

	// A panel is a picture, with room above it for a title, and to its left and below it for axes.
	pictureWidth, pictureHeight float64
	above, left, below          float64
}

func (p *Page) layOut(picture image.Point) pageLayout {
	layout := pageLayout{
		columns:       1,
		rows:          1,
		legend:        new(scene.Scene),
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
	return layout
}

// pitch returns the distances from a panel to the next one across, and to the next one down.
func (l pageLayout) pitch() (across, down float64) {
	across = l.left + l.pictureWidth + panelGap
	down = l.above + l.pictureHeight + l.below + panelGap
	return across, down
}

// size returns the size of the whole page.
func (l pageLayout) size() image.Point {
	across, down := l.pitch()
	gridWidth := float64(l.columns)*across - panelGap
	gridHeight := float64(l.rows)*down - panelGap
	width := 2*l.margin + gridWidth + l.legend.Width
	height := max(2*l.margin+gridHeight, l.margin+l.legend.Height)
	return image.Pt(int(width), int(height))
}

// pictureArea returns where picture i lies. Panels fill the grid row by row.
func (l pageLayout) pictureArea(i int) area {
	across, down := l.pitch()
	return area{
		x:      l.margin + l.left + float64(i%l.columns)*across,
		y:      l.margin + l.above + float64(i/l.columns)*down,
		width:  l.pictureWidth,
		height: l.pictureHeight,
	}
}

// divideUp returns a / b, rounded up.
func divideUp(a, b int) int { return (a + b - 1) / b }
