package splatter

import (
	"image"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// List visits, one at a time, the dots whose centres are in a window of world pixels.
func (p *Plot) List(window image.Rectangle, visit func(paint.Dots)) error {
	work := scratches.Get()
	defer scratches.Put(work)
	squares := dtile.Cover(window, p.squareDepth)
	if err := p.survey(work, squares); err != nil {
		return err
	}
	for c := range p.winners(&work.candidates, squares) {
		if image.Pt(int(c.x), int(c.y)).In(window) {
			ink := p.Classes.Classes[c.class].Color1
			visit(paint.Dots{Centres: []space.PixelPoint{{c.x, c.y}}, Class: c.class, Ink: ink, Radius: p.Radius})
		}
	}
	return nil
}

// EdgeHeight is the height, in the planes of Heights, of the edge of a shape.
const EdgeHeight = 1

// Heights visits each class that has a shape near a window of world pixels, with the colour of its outline and its height
// at each pixel, row by row. No height is negative. A plane is valid only during the call.
func (p *Plot) Heights(window image.Rectangle, visit func(class int, outline paint.Color, plane []float32)) error {
	work := scratches.Get()
	defer scratches.Put(work)
	blocks := dtile.Cover(window, p.blockDepth)
	if err := p.findDensity(&work.density, blocks); err != nil || work.present == 0 {
		return err
	}
	var heights grid[float32]
	for class := range work.present.all() {
		heights.reset(window)
		for y := blocks.Min.Y; y < blocks.Max.Y; y++ {
			for x := blocks.Min.X; x < blocks.Max.X; x++ {
				p.setHeights(&heights, &work.density, class, image.Pt(x, y))
			}
		}
		visit(class, darkened(p.Classes.Classes[class].Color1, outlineLight), heights.entries)
	}
	return nil
}

// setHeights sets a class's heights in one block, unless its shape is nowhere near.
func (p *Plot) setHeights(heights *grid[float32], d *density, class int, block image.Point) {
	if inside, crossing := d.classesAt(block.X, block.Y); (inside|crossing)>>class&1 == 0 {
		return
	}
	patch := p.patchAt(d, class, block.X, block.Y)
	whole := space.Multiplied(image.Rect(0, 0, 1, 1).Add(block), 1<<p.blockDepth)
	weightsAt := func(pixel int) weights { return newWeights((float64(pixel) + 0.5) / float64(whole.Dx())) }
	pixels := whole.Intersect(heights.rect)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		down := weightsAt(y - whole.Min.Y)
		row := patch.row(&down)
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			across := weightsAt(x - whole.Min.X)
			*heights.at(x, y) = float32(max(EdgeHeight+dot(&row.heights, &across.height), 0))
		}
	}
}
