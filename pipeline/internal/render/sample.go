package render

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
)

const (
	largestRandomSample = 10_000_000
	// widestPart is the most world pixels along a side of a window whose dots are listed at once.
	widestPart = 4 * dtile.TileSize
	// justBelowOne keeps an offset into a sum short of the sum's end, whatever the order of addition.
	justBelowOne = 1 - 1e-9
)

// A Dot is one point of a sample.
type Dot struct {
	// X and Y are the middle of a finest cell, in data coordinates.
	X, Y  float64
	Class string
	Spot  DotSpot
}

// A DotSpot is what SampleMetrics needs to know of a dot.
type DotSpot struct {
	pixel image.Point // a world pixel of the sample's zoom
	class int
}

// Sample calls add with each dot that the style's assembly draws at a zoom, until add fails. It fails if the
// assembly draws no real points. It reads all the finest cells once, and holds the dots of one part at a time.
func (l *Layer) Sample(ctx context.Context, zoom int, add func(Dot) error) error {
	v, err := l.view(ctx, zoom, 1)
	if err != nil {
		return err
	}
	sampler, ok := v.assembly.(assemble.Sampler)
	if !ok {
		return fmt.Errorf("at zoom %d the mix of the style %s is not sample", zoom, l.style.Name())
	}
	parts, err := l.occupiedParts(ctx, zoom)
	if err != nil {
		return err
	}
	for _, finest := range parts {
		dots, err := v.dotsIn(ctx, sampler, finest)
		if err != nil {
			return err
		}
		for _, dot := range dots {
			if err := add(dot); err != nil {
				return err
			}
		}
	}
	return nil
}

// A classPixel is one class at one pixel of a stored zoom.
type classPixel struct {
	pos   cell.Pos
	class int
}

// dotsIn picks a point for each of a sampler's dots in a square of finest pixels. A dot is a class at a pixel,
// which may hold many finest cells. If their values are laid end to end, its point is in the cell at a random offset.
func (v *view) dotsIn(ctx context.Context, sampler assemble.Sampler, finest image.Rectangle) ([]Dot, error) {
	maxZoom := v.grid().MaxZoom
	spots, err := sampler.Dots(atZoom(finest, maxZoom, v.zoom))
	if err != nil {
		return nil, err
	}
	offsets := make(map[classPixel]float64, len(spots))
	for _, spot := range spots {
		pos := cell.At(int(spot.X), int(spot.Y))
		share := noise.Unit(noise.Mix(uint64(pos) + 1))
		offsets[classPixel{pos, int(spot.Class)}] = spot.Value * share * justBelowOne
	}

	dots := make([]Dot, 0, len(spots))
	zoomsOut := max(maxZoom-v.zoom, 0)
	err = v.eachFinestCell(ctx, finest, func(c dtile.Cell, class int, value float64) {
		key := classPixel{c.Pos.Out(zoomsOut), class}
		offset, wanted := offsets[key]
		if !wanted {
			return
		}
		if offset >= value {
			offsets[key] = offset - value
			return
		}
		delete(offsets, key)
		dots = append(dots, v.dot(v.zoom, c, class))
	})
	return dots, err
}

// atZoom turns a rectangle of one zoom's world pixels into another's.
func atZoom(pixels image.Rectangle, from, to int) image.Rectangle {
	return space.Divided(space.Multiplied(pixels, 1<<to), 1<<from)
}

// occupiedParts cuts the occupied part of the world into squares of finest pixels, in the order of the file.
// Each holds a bounded number of the cells of a zoom: it is narrow there, or is one leaf of the file.
func (l *Layer) occupiedParts(ctx context.Context, zoom int) ([]image.Rectangle, error) {
	var parts []image.Rectangle
	var square image.Rectangle // of the node that the walk is in
	descend := func(node dtile.Node) bool {
		square = node.Square
		if atZoom(square, l.grid().MaxZoom, zoom).Dx() <= widestPart {
			parts = append(parts, square)
			return false
		}
		return ctx.Err() == nil
	}
	leaf := func(cell.Batch) { parts = append(parts, square) }
	if err := l.data.Walk(descend, leaf); err != nil {
		return nil, err
	}
	return parts, ctx.Err()
}

// RandomSample calls add with each of size points, drawn evenly from all those
// of the layer with a fixed seed. It reads all the finest cells twice.
func (l *Layer) RandomSample(ctx context.Context, zoom, size int, add func(Dot)) error {
	if err := grammar.CheckZoom(zoom); err != nil {
		return err
	}
	if size < 1 || size > largestRandomSample {
		return fmt.Errorf("a sample of %d is outside 1..%d", size, largestRandomSample)
	}
	p := l.zooms[zoom].plan
	world := dtile.WorldPixels(p.grid().MaxZoom)
	var total float64
	err := p.eachFinestCell(ctx, world, func(_ dtile.Cell, _ int, value float64) { total += value })
	if err != nil {
		return err
	}
	if total == 0 || p.classes.Counts && float64(size) > total {
		return fmt.Errorf("a sample of %d is more than the %.0f points there are", size, total)
	}

	// With all the values laid end to end, a cell has a dot for each offset that lies within it.
	offsets := randomOffsets(size, total, p.classes.Counts)
	var passed float64
	return p.eachFinestCell(ctx, world, func(c dtile.Cell, class int, value float64) {
		passed += value
		for len(offsets) > 0 && offsets[0] < passed {
			add(p.dot(zoom, c, class))
			offsets = offsets[1:]
		}
	})
}

// randomOffsets returns n distinct numbers from 0 up to total, in order. If they
// are whole, each is one point, and so points are drawn without replacement.
func randomOffsets(n int, total float64, whole bool) []float64 {
	random := rand.New(rand.NewPCG(1, 1))
	drawn := map[float64]bool{}
	for len(drawn) < n {
		offset := random.Float64() * total
		if whole {
			offset = math.Floor(offset)
		}
		drawn[offset] = true
	}
	return slices.Sorted(maps.Keys(drawn))
}

// SampleMetrics compares the dots of a zoom with all the points, and returns
// the JSON that docs/sampling.md describes.
func (l *Layer) SampleMetrics(ctx context.Context, zoom int, dots []DotSpot) (json.RawMessage, error) {
	if len(dots) == 0 {
		return nil, errors.New("no points match")
	}
	p := l.zooms[zoom].plan
	comparison := sample.NewComparison(len(p.classes.Classes))
	for _, dot := range dots {
		comparison.AddDot(dot.pixel, dot.class)
	}
	err := p.eachFinestCell(ctx, dtile.WorldPixels(p.grid().MaxZoom), func(c dtile.Cell, class int, value float64) {
		comparison.AddPoints(middlePixel(p.grid(), zoom, c.Pos), class, value)
	})
	if err != nil {
		return nil, err
	}
	metrics, err := comparison.Metrics(ctx)
	if err != nil {
		return nil, err
	}
	return json.Marshal(metrics)
}

// eachFinestCell visits the finest cells that the plan draws in the square of a node, in the order of the file.
func (p *plan) eachFinestCell(
	ctx context.Context, square image.Rectangle, visit func(c dtile.Cell, class int, value float64),
) error {
	descend := func(node dtile.Node) bool { return node.Square.Overlaps(square) && ctx.Err() == nil }
	leaf := func(rows cell.Batch) {
		for _, c := range rows.Cells {
			if class, value, drawn := p.classes.Value(c); drawn {
				visit(c, class, value)
			}
		}
	}
	if err := p.data.Walk(descend, leaf); err != nil {
		return err
	}
	return ctx.Err()
}

// dot returns the dot in the middle of a finest cell.
func (p *plan) dot(zoom int, c dtile.Cell, class int) Dot {
	grid := p.grid()
	finest := c.Pos.Point()
	size := float64(dtile.WorldSize(grid.MaxZoom))
	x, y := grid.Unproject((float64(finest.X)+0.5)/size, (float64(finest.Y)+0.5)/size)
	return Dot{
		X:     x,
		Y:     y,
		Class: p.classes.NameOf(p.data.Meta(), c.Set),
		Spot:  DotSpot{middlePixel(grid, zoom, c.Pos), class},
	}
}

// middlePixel returns the world pixel of a zoom that holds the middle of a finest cell.
func middlePixel(grid dtile.Grid, zoom int, pos cell.Pos) image.Point {
	// One zoom deeper, the middle of a cell has whole coordinates.
	middle := pos.Point().Mul(2).Add(image.Pt(1, 1))
	deeper := grid.MaxZoom + 1
	return image.Pt(middle.X<<zoom>>deeper, middle.Y<<zoom>>deeper)
}
