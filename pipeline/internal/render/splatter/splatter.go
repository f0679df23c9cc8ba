// Package splatter draws a splatterplot (Mayorga and Gleicher, 2013). Where a class is
// dense it is a smooth filled shape with an outline, and where shapes overlap they are
// darker. Outside them all, real points are drawn, thinned so that none is near another.
//
// Every length is in world pixels, so zooming in breaks shapes up and uncovers points.
// All that is drawn depends only on the cells near it, and so is the same in every window.
package splatter

import (
	"image"
	"math"
	"math/bits"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Setting is what a Plot draws, and how.
type Setting struct {
	Data    *dtile.File
	Classes *buffer.Selection
	Zoom    int
	// Sigma is the standard deviation of the Gaussian that turns points into a density.
	Sigma float64
	// Threshold is the value, to the world pixel, from which a class is dense. It is above 0.
	Threshold float64
	// Radius is that of a dot, and Spacing is the least distance between the centres of two.
	Radius, Spacing float64
}

// A Plot is the splatterplot of one zoom. It is safe for concurrent use.
type Plot struct {
	Setting
	// A density is smooth, so it is found only for blocks, which are 2^blockDepth world pixels wide.
	blockDepth int
	// kernel smooths the blocks, and level is Threshold in the unit of its result.
	kernel *buffer.Kernel
	level  float32
	// squareDepth is the base-2 logarithm of the width of the squares that each put forward one point.
	squareDepth int
}

// New returns a Plot. It reads no cells.
func New(s Setting) *Plot {
	// Counting by blocks and interpolating between them add this much variance, in square blocks.
	const blockVariance = 1.0/12 + 1.0/4
	p := &Plot{Setting: s, blockDepth: blockDepthFor(s.Sigma), squareDepth: floorLog2(s.Spacing)}

	sigma := math.Ldexp(s.Sigma, -p.blockDepth)
	magnify := max(s.Zoom-p.blockDepth-s.Data.Meta().Grid.MaxZoom, 0)
	p.kernel = buffer.NewKernel(magnify, 0, math.Sqrt(max(sigma*sigma-blockVariance, 0)))
	// Each block of a magnified cell has the whole cell's value.
	p.level = float32(math.Ldexp(s.Threshold, 2*(p.blockDepth+magnify)))
	return p
}

// blockDepthFor returns the depth of the largest blocks that still follow a Gaussian well.
func blockDepthFor(sigma float64) int {
	const leastBlocksPerSigma = 1.5
	return max(floorLog2(sigma/leastBlocksPerSigma), 1)
}

// ShapeReach returns how many world pixels from a cell its shape may have ink, however heavy the cell is.
func ShapeReach(sigma float64) int {
	const beyondKernel = 2 // blocks: the cell's own, and one that is interpolated
	depth := blockDepthFor(sigma)
	return (buffer.NewKernel(0, 0, math.Ldexp(sigma, -depth)).Reach() + beyondKernel) << depth
}

// floorLog2 returns the base-2 logarithm of a number, rounded down, or 0 if that is negative.
func floorLog2(v float64) int { return max(bits.Len(uint(v))-1, 0) }

// scratch is the memory that drawing reuses.
type scratch struct {
	density
	candidates
}

var scratches = pool.New[scratch]()

// Draw sets every pixel of a canvas.
func (p *Plot) Draw(canvas *paint.Canvas) error {
	work := scratches.Get()
	defer scratches.Put(work)

	window := dtile.Cover(canvas.Rect, floorLog2(float64(canvas.PixelRatio)))
	const softEdge = 1
	shown := dtile.Cover(window.Inset(-int(math.Ceil(p.Radius))-softEdge), p.squareDepth)
	if err := p.survey(work, shown); err != nil {
		return err
	}
	canvas.Clear()
	p.drawShapes(canvas, &work.density)
	p.drawDots(canvas, &work.candidates, shown)
	return nil
}

// survey finds all that is needed to draw some squares: their candidates, the rivals of those, and the density there.
func (p *Plot) survey(work *scratch, squares image.Rectangle) error {
	rivals := squares.Inset(-p.rivalReach())
	blocks := dtile.Cover(space.Multiplied(rivals, 1<<p.squareDepth), p.blockDepth)
	if err := p.findDensity(&work.density, blocks); err != nil {
		return err
	}
	return p.findCandidates(&work.candidates, &work.density, rivals)
}

// A grid has an entry for each square of a rectangle.
type grid[T any] struct {
	rect    image.Rectangle
	entries []T // row by row
}

// reset gives the grid a rectangle, and zeroes it.
func (g *grid[T]) reset(rect image.Rectangle) {
	g.rect = rect
	g.entries = append(g.entries[:0], make([]T, rect.Dx()*rect.Dy())...)
}

func (g *grid[T]) offset(x, y int) int { return (y-g.rect.Min.Y)*g.rect.Dx() + x - g.rect.Min.X }

func (g *grid[T]) at(x, y int) *T { return &g.entries[g.offset(x, y)] }
