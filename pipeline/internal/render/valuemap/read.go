package valuemap

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A pixel is the terms of all the cells at one position.
type pixel struct {
	pos cell.Pos
	terms
}

// A reader is the memory that Scan reuses.
type reader struct {
	pixels []pixel // of one batch
	since  []pixel // all those of a change's second operand
	merged []pixel
	spots  []buffer.Spot
}

var readers = pool.New[reader]()

// Buffers implements buffer.Source.
func (*Formula) Buffers() int { return buffers }

// Sum implements buffer.Source. A numerator that is not a measure's is never greater than its weight.
func (f *Formula) Sum() float64 {
	if f.readsMeasure() {
		return math.Inf(1)
	}
	var sum float64
	for _, o := range f.operands {
		for set, total := range o.data.Meta().Totals {
			sum += float64(total) * o.sets[set].weight
		}
	}
	return sum
}

// Scan implements buffer.Source.
func (f *Formula) Scan(zoom int, pixels image.Rectangle, visit func([]buffer.Spot)) error {
	r := readers.Get()
	defer readers.Put(r)
	for shift := range buffer.WorldCopies(f.meta().Grid, dtile.TileSize<<zoom, pixels) {
		err := f.scanWorld(r, zoom, pixels.Sub(image.Pt(shift, 0)), func(some []pixel) {
			r.spots = spotsOf(r.spots, some, shift)
			visit(r.spots)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// scanWorld visits the pixels of a rectangle in order, each once, with the terms of every operand added up.
func (f *Formula) scanWorld(r *reader, zoom int, pixels image.Rectangle, visit func([]pixel)) error {
	r.since = r.since[:0]
	for _, o := range f.operands[1:] {
		err := o.data.ScanSums(zoom, pixels, func(b cell.Batch) { r.since = f.appendPixels(r.since, o, b) })
		if err != nil {
			return err
		}
	}
	waiting := r.since
	err := f.operands[0].data.ScanSums(zoom, pixels, func(b cell.Batch) {
		r.pixels = f.appendPixels(r.pixels[:0], f.operands[0], b)
		if len(waiting) == 0 {
			visit(r.pixels)
			return
		}
		r.merged, waiting = merge(r.merged[:0], r.pixels, waiting)
		visit(r.merged)
	})
	for some := range slices.Chunk(waiting, cell.BlockSize) {
		visit(some)
	}
	return err
}

// merge appends to dst some sorted pixels, and those of others that come no later. It returns the rest of the others.
func merge(dst, pixels, others []pixel) (merged, rest []pixel) {
	for _, p := range pixels {
		for len(others) > 0 && others[0].pos < p.pos {
			dst = append(dst, others[0])
			others = others[1:]
		}
		if len(others) > 0 && others[0].pos == p.pos {
			p.weight += others[0].weight
			p.numerator += others[0].numerator
			others = others[1:]
		}
		dst = append(dst, p)
	}
	return dst, others
}

// appendPixels appends the pixels of some sorted cells.
func (f *Formula) appendPixels(dst []pixel, o operand, b cell.Batch) []pixel {
	if len(b.Cells) == 0 {
		return dst
	}
	start := len(dst)
	dst = slices.Grow(dst, len(b.Cells))
	pixels := dst[start : start+len(b.Cells)]
	if f.readsMeasure() {
		return dst[:start+addUpSums(pixels, o.sets, b, f.origin)]
	}
	return dst[:start+addUpCounts(pixels, o.sets, b.Cells)]
}

// A run adds up the terms of sorted cells, a pixel at a time. Where a pixel ends is too hard to predict for a branch,
// so the sum is written out after every cell, and multiplied by 0 before the first cell of a pixel.
type run struct {
	pixel
	index int // of the pixel
}

var carries = [2]float64{1, 0}

func (r run) add(pos cell.Pos, weight, numerator float64) run {
	starts := 0
	if pos != r.pos {
		starts = 1
	}
	carry := carries[starts]
	return run{pixel{pos, terms{r.weight*carry + weight, r.numerator*carry + numerator}}, r.index + starts}
}

// addUpCounts writes the pixels of one or more cells, and returns how many they are.
//
// It is not inlined, so that its loop has every register to itself.
//
//go:noinline
func addUpCounts(pixels []pixel, sets []terms, cells []dtile.Cell) int {
	r := run{pixel: pixel{pos: cells[0].Pos}}
	for i := range cells {
		c := &cells[i]
		set := &sets[c.Set]
		count := float64(int64(c.Count)) // A signed integer converts in one instruction.
		r = r.add(c.Pos, count*set.weight, count*set.numerator)
		pixels[r.index] = r.pixel
	}
	return r.index + 1
}

// spotsOf returns two spots for each pixel that has a weight, moved shift pixels east, in the memory of dst.
func spotsOf(dst []buffer.Spot, pixels []pixel, shift int) []buffer.Spot {
	dst = slices.Grow(dst[:0], buffers*len(pixels))[:buffers*len(pixels)]
	n := 0
	for i := range pixels {
		p := &pixels[i]
		at := p.pos.Point()
		x := int32(at.X + shift)
		y := int32(at.Y)
		pair := (*[buffers]buffer.Spot)(dst[n:])
		pair[weight] = buffer.Spot{X: x, Y: y, Class: weight, Value: p.weight}
		pair[numerator] = buffer.Spot{X: x, Y: y, Class: numerator, Value: p.numerator}
		if math.Float64bits(p.weight) != 0 {
			n += buffers
		}
	}
	return dst[:n]
}

// barelyAny is far less than the least weight of a row.
const barelyAny = 1e-30

// AddUpRegions returns the weight and the numerator of each region.
func (f *Formula) AddUpRegions(ctx context.Context, regions *boundary.Regions) (*rebin.Totals, error) {
	t := &rebin.Totals{Regions: regions, Classes: buffers, Values: make([]float64, buffers*regions.Len())}
	var pixels []pixel
	for i, o := range f.operands {
		err := regions.Assign(ctx, o.data, true, func(region int, cells cell.Batch) {
			pixels = f.appendPixels(pixels[:0], o, cells)
			for _, p := range pixels {
				if region != boundary.None {
					t.Vector(region)[weight] += p.weight
					t.Vector(region)[numerator] += p.numerator
				} else if i == 0 {
					t.Outside += p.weight
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for region, divisor := range f.divisors {
		if divisor == 0 {
			clear(t.Vector(region))
		} else {
			t.Vector(region)[numerator] /= divisor
			// No rows make a rate of 0, which is a value. Any weight above zero has it drawn.
			t.Vector(region)[weight] = max(t.Vector(region)[weight], barelyAny)
		}
	}
	return t, nil
}
