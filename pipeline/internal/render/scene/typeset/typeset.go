// Package typeset measures and draws a line of text in any script. It joins
// letters and orders right-to-left text as the script requires.
//
// The embedded Go fonts come first, so Latin, Greek and Cyrillic are the same on
// every machine. Any other character is drawn in a font of the system.
package typeset

import (
	"image"
	"math"
	"slices"
	"sync"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// shapedSize is the size, in pixels, at which text is shaped. It is scaled from there, since the shaper rounds sizes.
const shapedSize = 64

// missingGlyph is the box that a font draws for a character that it lacks.
const missingGlyph font.GID = 0

// A typesetter shapes text in one weight.
type typesetter struct {
	mu        sync.Mutex // guards the rest, and the faces, which all keep scratch memory
	fonts     *fontChoice
	segmenter shaping.Segmenter
	shaper    shaping.HarfbuzzShaper
	wrapper   shaping.LineWrapper
}

// typesetters has one for regular text and one for bold, each made on first use.
var typesetters = map[bool]func() *typesetter{
	false: sync.OnceValue(func() *typesetter { return &typesetter{fonts: newFontChoice(false)} }),
	true:  sync.OnceValue(func() *typesetter { return &typesetter{fonts: newFontChoice(true)} }),
}

// Width returns the length of a line of text, as a multiple of its size.
func Width(text string, bold bool) float64 {
	return typesetters[bold]().set(text, func(*font.Face, font.GID, float64, float64) {})
}

// Mask returns the cover of a line of text that is size pixels high. The line starts at (start, 0), on its baseline.
func Mask(text string, bold bool, size, start float64) *image.Alpha {
	var outline []font.Segment // in pixels, with y downward
	var bounds image.Rectangle
	typesetters[bold]().set(text, func(face *font.Face, glyph font.GID, x, y float64) {
		shape, _ := face.GlyphDataOutline(glyph) // A glyph with no outline leaves a gap.
		perUnit := size / float64(face.Upem())
		for _, segment := range shape.Segments {
			for i, p := range segment.ArgsSlice() {
				across := start + x*size + float64(p.X)*perUnit
				down := -y*size - float64(p.Y)*perUnit
				segment.Args[i] = font.SegmentPoint{X: float32(across), Y: float32(down)}
				pixel := image.Pt(int(math.Floor(across)), int(math.Floor(down)))
				bounds = bounds.Union(image.Rect(0, 0, 1, 1).Add(pixel))
			}
			outline = append(outline, segment)
		}
	})
	return fill(outline, bounds)
}

// set calls place with each glyph of a line, from left to right, and returns the line's
// width. Lengths are multiples of the text's size, and y runs upward.
func (t *typesetter) set(text string, place func(face *font.Face, glyph font.GID, x, y float64)) (width float64) {
	inSizes := func(v fixed.Int26_6) float64 { return float64(v) / float64(fixed.I(shapedSize)) }
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, run := range t.shape(text) {
		for _, g := range run.Glyphs {
			place(run.Face, g.GlyphID, width+inSizes(g.XOffset), inSizes(g.YOffset))
			if g.GlyphID == missingGlyph {
				width++ // The reader of an SVG may have the character, and the widest are square.
			} else {
				width += inSizes(g.Advance)
			}
		}
	}
	return width
}

// shape returns the runs of a text, each of one face and direction, from left to right.
func (t *typesetter) shape(text string) []shaping.Output {
	runes := []rune(norm.NFC.String(text)) // The embedded fonts have accented letters, but no loose accents.
	if len(runes) == 0 {
		return nil
	}
	whole := shaping.Input{Text: runes, RunEnd: len(runes), Direction: direction(runes), Size: fixed.I(shapedSize)}
	var runs []shaping.Output
	for _, part := range t.segmenter.Split(whole, t.fonts) {
		runs = append(runs, t.shaper.Shape(part))
	}
	if len(runs) == 1 {
		return runs
	}
	// The wrapper is what knows the order of runs. It is given room enough not to wrap.
	config := shaping.WrapConfig{Direction: whole.Direction, DisableTrailingWhitespaceTrim: true}
	lines, _ := t.wrapper.WrapParagraph(config, math.MaxInt32, runes, shaping.NewSliceIterator(runs))
	for _, line := range lines {
		slices.SortFunc(line, func(a, b shaping.Output) int { return int(a.VisualIndex - b.VisualIndex) })
	}
	return slices.Concat(lines...)
}

// direction returns that of the first letter of a text.
func direction(text []rune) di.Direction {
	for _, r := range text {
		properties, _ := bidi.LookupRune(r)
		class := properties.Class()
		if class == bidi.R || class == bidi.AL {
			return di.DirectionRTL
		}
		if class == bidi.L {
			break
		}
	}
	return di.DirectionLTR
}

// fill returns the cover of an outline that lies within some pixels.
func fill(outline []font.Segment, bounds image.Rectangle) *image.Alpha {
	mask := image.NewAlpha(bounds)
	if bounds.Empty() {
		return mask
	}
	pen := vector.NewRasterizer(bounds.Dx(), bounds.Dy())
	for _, segment := range outline {
		p := segment.Args
		for i := range p {
			p[i].Move(-float32(bounds.Min.X), -float32(bounds.Min.Y))
		}
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			pen.ClosePath()
			pen.MoveTo(p[0].X, p[0].Y)
		case opentype.SegmentOpLineTo:
			pen.LineTo(p[0].X, p[0].Y)
		case opentype.SegmentOpQuadTo:
			pen.QuadTo(p[0].X, p[0].Y, p[1].X, p[1].Y)
		case opentype.SegmentOpCubeTo:
			pen.CubeTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
		}
	}
	pen.ClosePath()
	pen.Draw(mask, bounds, image.Opaque, image.Point{})
	return mask
}

// Halo returns the cover of all that lies within a radius, in pixels, of a mask's ink.
func Halo(mask *image.Alpha, radius float64) *image.Alpha {
	reach := int(math.Ceil(radius))
	halo := image.NewAlpha(mask.Rect.Inset(-reach))
	for dy := -reach; dy <= reach; dy++ {
		for dx := -reach; dx <= reach; dx++ {
			// A pixel's ink reaches about as far from its centre as it covers, which keeps the halo's edge smooth.
			spare := int(255 * (radius - math.Hypot(float64(dx), float64(dy))))
			for y := mask.Rect.Min.Y; y < mask.Rect.Max.Y; y++ {
				to := halo.Pix[halo.PixOffset(mask.Rect.Min.X+dx, y+dy):]
				for x, cover := range mask.Pix[mask.PixOffset(mask.Rect.Min.X, y):][:mask.Rect.Dx()] {
					if cover > 0 {
						to[x] = uint8(max(int(to[x]), min(spare+int(cover), 255)))
					}
				}
			}
		}
	}
	return halo
}
