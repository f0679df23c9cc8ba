package scene

import (
	"image"
	"math"

	"github.com/paulmach/orb"
	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"

	"golang.org/x/image/math/f64"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// Raster draws the scene at scale device pixels to the screen pixel.
func (s *Scene) Raster(scale int) *image.NRGBA {
	size := image.Pt(int(math.Ceil(s.Width)), int(math.Ceil(s.Height))).Mul(scale)
	r := &rasterizer{paint.Canvas{NRGBA: image.NewNRGBA(image.Rectangle{Max: size}), Scale: scale, Background: s.Background}, float64(scale)}
	r.Clear()
	for _, p := range s.items {
		p.raster(r, p.offset)
	}
	return r.NRGBA
}

type rasterizer struct {
	paint.Canvas
	scale float64
}

func (r *rasterizer) device(x, y float64, offset orb.Point) orb.Point {
	return orb.Point{(x + offset[0]) * r.scale, (y + offset[1]) * r.scale}
}

func (r *rasterizer) pixel(x, y float64, offset orb.Point) image.Point {
	p := r.device(x, y, offset)
	return image.Pt(int(math.Round(p[0])), int(math.Round(p[1])))
}

func (m Mark) raster(r *rasterizer, offset orb.Point) {
	r.Fill(paint.Mark(m).Moved(r.scale, r.device(0, 0, offset)), nil)
}

func (l Line) raster(r *rasterizer, offset orb.Point) {
	near := image.Rectangle{r.pixel(l.From[0], l.From[1], offset), r.pixel(l.To[0], l.To[1], offset)}.Canon()
	part := r.Canvas // A pen costs as much as its canvas is large.
	part.NRGBA = r.SubImage(near.Inset(-int(l.Width*r.scale) - 2)).(*image.NRGBA)
	pen := part.Pen(l.Width)
	pen.Line(r.device(l.From[0], l.From[1], offset), r.device(l.To[0], l.To[1], offset), 1)
	pen.Ink(l.Ink)
}

func (g Gradient) raster(r *rasterizer, offset orb.Point) {
	corner, columns := r.device(g.X, g.Y, offset), g.Width*r.scale
	for x := 0.0; x < columns; x++ {
		r.Fill(paint.Rect(corner[0]+x, corner[1], 1, g.Height*r.scale, g.Ramp.At((x+0.5)/columns)), nil)
	}
}

func (t Text) raster(r *rasterizer, offset orb.Point) {
	face := t.face(r.scale)
	start := fixed.P(-int(t.Anchor*pixels(font.MeasureString(face, t.Words))), int(math.Round(baselineDrop*t.Size*r.scale)))
	ink, _ := font.BoundString(face, t.Words)
	ink = ink.Add(start)
	mask := image.NewAlpha(image.Rect(ink.Min.X.Floor(), ink.Min.Y.Floor(), ink.Max.X.Ceil(), ink.Max.Y.Ceil()).Inset(-1))
	(&font.Drawer{Dst: mask, Src: image.Opaque, Face: face, Dot: start}).DrawString(t.Words)
	origin := r.pixel(t.X, t.Y, offset)
	for i, cover := range mask.Pix {
		p := mask.Rect.Min.Add(image.Pt(i%mask.Stride, i/mask.Stride))
		if t.Upright {
			p = image.Pt(p.Y, -p.X)
		}
		if p = p.Add(origin); cover > 0 && p.In(r.Rect) {
			r.Blend(p.X, p.Y, t.Ink.Times(float64(cover)/255))
		}
	}
}

func (p Picture) raster(r *rasterizer, offset orb.Point) {
	to, from := image.Rectangle{r.pixel(p.X, p.Y, offset), r.pixel(p.X+p.Width, p.Y+p.Height, offset)}, p.Image.Bounds()
	// Scale is the faster, but holds 32 bytes a pixel between its two passes.
	const mostScaled = 4 << 20
	switch {
	case to.Size() == from.Size():
		draw.Draw(r.NRGBA, to, p.Image, from.Min, draw.Over)
	case to.Dx()*from.Dy() <= mostScaled:
		draw.BiLinear.Scale(r.NRGBA, to, p.Image, from, draw.Over, nil)
	default:
		kx, ky := float64(to.Dx())/float64(from.Dx()), float64(to.Dy())/float64(from.Dy())
		stretch := f64.Aff3{kx, 0, float64(to.Min.X) - kx*float64(from.Min.X), 0, ky, float64(to.Min.Y) - ky*float64(from.Min.Y)}
		draw.BiLinear.Transform(r.NRGBA, stretch, p.Image, from, draw.Over, nil)
	}
}
