package splatter

import (
	"image"
	"iter"
	"math"
	"math/bits"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

// A classSet has a bit for each class.
type classSet uint64

func (s classSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(s); rest != 0 && yield(bits.TrailingZeros64(rest)); {
			rest &= rest - 1
		}
	}
}

// A density is the smoothed values of the classes in some blocks.
type density struct {
	// dense has the classes that reach the level in each block, and present those that do in any.
	dense   grid[classSet]
	present classSet
	// planes has the values of each class that is present, for the same blocks.
	planes [buffer.MaxClasses][]float32
	// taken is true for the blocks that are in a shape, or beside one.
	taken grid[bool]

	spots   []buffer.Spot
	scratch buffer.Scratch
}

// findDensity finds all that is needed to draw some blocks, and to tell whether they are taken.
func (p *Plot) findDensity(d *density, blocks image.Rectangle) error {
	// A block is taken if a neighbour is in a shape, which depends on that block's own neighbours.
	known := blocks.Inset(-2)
	if err := p.readBlocks(d, p.kernel.Source(known)); err != nil {
		return err
	}
	d.dense.reset(known)
	d.taken.reset(known)
	d.present = 0

	heavy := p.heavyClasses(d.spots)
	if heavy == 0 {
		return nil
	}
	planeOf := p.kernel.Planes(&d.scratch, buffer.Batch(d.spots), known, len(p.Classes.Classes))
	for class := range heavy.all() {
		d.planes[class] = append(d.planes[class][:0], planeOf(class)...)
		for i, value := range d.planes[class] {
			if value >= p.level {
				d.dense.entries[i] |= 1 << class
				d.present |= 1 << class
			}
		}
	}
	if d.present != 0 {
		p.markTaken(d, blocks.Inset(-1))
	}
	return nil
}

// readBlocks reads the spots of the zoom whose pixels are blocks, or of the finest if that is coarser.
func (p *Plot) readBlocks(d *density, stored image.Rectangle) (err error) {
	zoom := p.Zoom - p.blockDepth - p.kernel.Magnify
	finer := max(-zoom, 0) // No zoom is coarser than 0.
	d.spots, err = p.Classes.Read(d.spots[:0], p.Data, zoom+finer, space.Multiplied(stored, 1<<finer))
	if finer > 0 {
		d.spots = buffer.Coarsen(d.spots, finer)
	}
	return err
}

// heavyClasses returns the classes whose spots add up to enough to reach the level. Sparse windows have none.
func (p *Plot) heavyClasses(spots []buffer.Spot) (heavy classSet) {
	var totals [buffer.MaxClasses]float64
	for _, spot := range spots {
		totals[spot.Class] += spot.Value
	}
	const roundingError = 1e-3 // Smoothing is done in float32.
	enough := float64(p.level) / p.kernel.Peak() * (1 - roundingError)
	for class, total := range totals {
		if total >= enough {
			heavy |= 1 << class
		}
	}
	return heavy
}

// markTaken marks each of some blocks whose centre is in a shape, and its eight neighbours.
func (p *Plot) markTaken(d *density, blocks image.Rectangle) {
	centre := newWeights(0.5)
	for y := blocks.Min.Y; y < blocks.Max.Y; y++ {
		for x := blocks.Min.X; x < blocks.Max.X; x++ {
			inside, crossing := d.classesAt(x, y)
			for class := range crossing.all() {
				patch := p.patchAt(d, class, x, y)
				row := patch.row(&centre)
				if height, _ := row.at(&centre); height >= 0 {
					inside |= 1 << class
				}
			}
			if inside == 0 {
				continue
			}
			for dy := -1; dy <= 1; dy++ {
				copy(d.taken.entries[d.taken.offset(x-1, y+dy):], []bool{true, true, true})
			}
		}
	}
}

// classesAt returns the classes whose shapes cover a whole block, and those whose edges may cross it.
// A patch never goes beyond the range of its nine values, so only they need be looked at.
func (d *density) classesAt(x, y int) (inside, crossing classSet) {
	inside = ^classSet(0)
	var near classSet
	for dy := -1; dy <= 1; dy++ {
		row := d.dense.entries[d.dense.offset(x-1, y+dy):][:3]
		inside &= row[0] & row[1] & row[2]
		near |= row[0] | row[1] | row[2]
	}
	return inside, near &^ inside
}

// A patch is a class's heights at a block and the eight around it, row by row. A quadratic B-spline through them gives
// the height within the block, and joins that of the next with no corner. A shape is where the height is above 0.
type patch [3][3]float64

// patchAt takes heights from the square roots of the values. Those fall less steeply round a heavy point, so
// a height over its slope stays close to the distance from the edge.
func (p *Plot) patchAt(d *density, class, x, y int) (heights patch) {
	for j := range heights {
		for i, value := range d.planes[class][d.dense.offset(x-1, y-1+j):][:3] {
			heights[j][i] = math.Sqrt(float64(value/p.level)) - 1
		}
	}
	return heights
}

// weights are those of three values of a B-spline, for its height and for its slope at one place.
type weights struct{ height, slope [3]float64 }

// newWeights takes how far across the middle block the place is, from 0 to 1.
func newWeights(t float64) weights {
	return weights{
		height: [3]float64{(1 - t) * (1 - t) / 2, 0.5 + t*(1-t), t * t / 2},
		slope:  [3]float64{t - 1, 1 - 2*t, t},
	}
}

// A patchRow is a patch along one line from west to east: the height and the southward slope in each column.
type patchRow struct{ heights, slopes [3]float64 }

func (p *patch) row(down *weights) (row patchRow) {
	for i := range 3 {
		column := [3]float64{p[0][i], p[1][i], p[2][i]}
		row.heights[i] = dot(&column, &down.height)
		row.slopes[i] = dot(&column, &down.slope)
	}
	return row
}

// at returns the height at a place along the row, and the square of the steepest slope there, by the block.
func (r *patchRow) at(across *weights) (height, slopeSquared float64) {
	east := dot(&r.heights, &across.slope)
	south := dot(&r.slopes, &across.height)
	return dot(&r.heights, &across.height), east*east + south*south
}

func dot(a, b *[3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
