package splatter

import (
	"image"
	"math"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

const (
	// fillOpacity is that of one shape.
	fillOpacity = 0.4
	// overlapLight is the share of the light that each further shape leaves, where several overlap.
	overlapLight = 0.86
	// outlineLight is the share of its class's light that an outline has.
	outlineLight = 0.85
	// OutlineWidth is in world pixels.
	OutlineWidth = 1.25
)

// A stack is the shapes that lie over one pixel. Their order makes no difference.
type stack struct {
	colors  paint.Color // the sum of their colours, each times its cover
	covers  float64     // the sum of their covers
	opacity float64
}

// add adds a shape that covers a share of the pixel.
func (s *stack) add(color paint.Color, cover float64) {
	s.colors = s.colors.Plus(color.Times(cover))
	s.covers += cover
	s.opacity += (1 - s.opacity) * fillOpacity * cover
}

// ink returns the mean of the colours, darkened for each shape after the first.
func (s *stack) ink() paint.Color {
	if s.covers == 0 {
		return paint.Color{}
	}
	const lostLight = 1/overlapLight - 1
	return darkened(s.colors.Times(s.opacity/s.covers), 1/(1+lostLight*max(s.covers-1, 0)))
}

func darkened(c paint.Color, light float64) paint.Color {
	return paint.Color{R: c.R * light, G: c.G * light, B: c.B * light, A: c.A}
}

// Fill returns the ink where the shapes of some classes overlap, away from their outlines.
func (p *Plot) Fill(classes ...int) paint.Color {
	var shapes stack
	for _, class := range classes {
		shapes.add(p.Classes.Classes[class].Color1, 1)
	}
	return shapes.ink()
}

// An edge is a class whose outline may cross the block that is being drawn.
type edge struct {
	color, outline paint.Color
	patch          patch
	row            patchRow // of the pixels that are being drawn
}

// A shapePainter draws the blocks of one canvas.
type shapePainter struct {
	canvas *paint.Canvas
	// weights has an entry for each device pixel across a block.
	weights []weights
	// reach is how many device pixels from the edge of a shape its outline has faded to nothing.
	reach float64
}

// drawShapes draws on a canvas that is clear.
func (p *Plot) drawShapes(canvas *paint.Canvas, d *density) {
	if d.present == 0 {
		return
	}
	depth := p.blockDepth + floorLog2(float64(canvas.PixelRatio))
	painter := shapePainter{canvas: canvas, reach: OutlineWidth*float64(canvas.PixelRatio)/2 + 0.5}
	for i := range 1 << depth {
		painter.weights = append(painter.weights, newWeights(math.Ldexp(float64(i)+0.5, -depth)))
	}

	var edges []edge
	blocks := dtile.Cover(canvas.Rect, depth)
	for y := blocks.Min.Y; y < blocks.Max.Y; y++ {
		for x := blocks.Min.X; x < blocks.Max.X; x++ {
			inside, crossing := d.classesAt(x, y)
			if inside|crossing == 0 {
				continue
			}
			var beneath stack
			for class := range inside.all() {
				beneath.add(p.Classes.Classes[class].Color1, 1)
			}
			edges = edges[:0]
			for class := range crossing.all() {
				color := p.Classes.Classes[class].Color1
				edges = append(edges, edge{color: color, outline: darkened(color, outlineLight), patch: p.patchAt(d, class, x, y)})
			}
			painter.drawBlock(space.Multiplied(image.Rect(x, y, x+1, y+1), 1<<depth), beneath, edges)
		}
	}
}

// drawBlock draws the device pixels of a block, given the shapes that cover it whole and those that may end in it.
func (s *shapePainter) drawBlock(block image.Rectangle, beneath stack, edges []edge) {
	plain := s.canvas.Flat(beneath.ink())
	pixels := block.Intersect(s.canvas.Rect)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for i := range edges {
			edges[i].row = edges[i].patch.row(&s.weights[y-block.Min.Y])
		}
		row := s.canvas.Row(y)
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			pixel := plain
			if len(edges) > 0 {
				pixel = s.pixel(&beneath, plain, edges, &s.weights[x-block.Min.X])
			}
			paint.SetPixel(row, x-s.canvas.Rect.Min.X, pixel)
		}
	}
}

// pixel returns a pixel in the edges' row. plain is the pixel that the shapes beneath make alone.
func (s *shapePainter) pixel(beneath *stack, plain uint32, edges []edge, across *weights) uint32 {
	shapes := *beneath
	var outlines paint.Color
	blockWidth := float64(len(s.weights))
	for i := range edges {
		e := &edges[i]
		height, slopeSquared := e.row.at(across)
		// A height over its slope is a distance into the shape. Comparing squares spares most pixels a root.
		height *= blockWidth
		if height*height >= s.reach*s.reach*slopeSquared {
			if height >= 0 {
				shapes.add(e.color, 1)
			}
			continue
		}
		distance := height / math.Sqrt(slopeSquared)
		shapes.add(e.color, paint.Overlap(0, 1, 0, distance+0.5))
		outlines = e.outline.Times(paint.Overlap(0, 1, 0, s.reach-math.Abs(distance))).Over(outlines)
	}
	if shapes.covers == beneath.covers && outlines.A == 0 {
		return plain
	}
	return s.canvas.Flat(outlines.Over(shapes.ink()))
}
