package scale

import (
	"context"
	"image"
	"sync/atomic"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// An Estimator estimates the distribution of a zoom's values. It cuts the world into
// square patches, and aggregates them as windows are aggregated for drawing until
// its budget is spent. The result depends only on the dataset and the style, and
// is exact if no patch that matters was left out.
//
// It is not safe for concurrent use.
type Estimator struct {
	Data    *dtile.File
	Classes *buffer.Selection
	Zoom    int
	Kernel  *buffer.Kernel // the Tiling's own
	Tiling  rebin.Local
	// MaxGain, if it is not zero, promises that no bin's value is more than MaxGain times
	// the sum of the spots that reach it. Light patches can then be passed over on
	// the way to the maximum.
	MaxGain float64
	// Piles are finest cells that are left out, as if the dataset did not have them.
	Piles []dtile.Cell
	// Quick is true if a Shape or a Sample is to be found from less of a large zoom.
	Quick bool

	source buffer.Source
	budget budget
}

// Run finds what is needed of the distribution.
func (e *Estimator) Run(ctx context.Context, need Need) (*Distribution, error) {
	e.source = e.Classes.In(e.Data)
	e.budget = budgetFor(need, e.Quick)
	d := &Distribution{piled: e.piledShare()}
	if d.piled > 1-sameValue { // A filter has left nothing else to scale by.
		e.Piles = nil
		d.piled = 0
	}
	forMax, forQuantiles, err := e.choosePatches(ctx, need)
	if err != nil {
		return nil, err
	}
	sawAll, err := e.addMax(ctx, d, forMax)
	if err != nil {
		return nil, err
	}
	if need == Quantiles || need == Shape {
		sawAll, err = e.addQuantiles(ctx, d, forQuantiles)
	}
	d.partial = !sawAll || !e.canReadWhole()
	return d, err
}

// choosePatches returns the patches to find the maximum in, and those to find the
// quantiles in. For a small zoom, either is all the patches that have a value.
func (e *Estimator) choosePatches(ctx context.Context, need Need) (forMax, forQuantiles []patch, err error) {
	if e.canReadWhole() {
		all, err := e.readAllPatches()
		if need == Shape {
			return nil, all, err
		}
		return all, all, err
	}
	if need != Shape {
		forMax, err = e.search(ctx, byMass)
	}
	if need != Maximum && err == nil {
		forQuantiles, err = e.search(ctx, byPriority)
	}
	return forMax, forQuantiles, err
}

// canReadWhole reports whether the zoom has few enough cells to hold in memory. A
// magnified cell reaches many patches, and is copied to each. So the limit is
// halved for each zoom of magnification after the first few.
func (e *Estimator) canReadWhole() bool {
	const freeZooms, maxHalvings = 2, 4
	halvings := min(max(e.Kernel.Magnify-freeZooms, 0), maxHalvings)
	meta := e.Data.Meta()
	limit := e.budget.cells
	if e.budget == quickBudget {
		meta = meta.AllTime() // A short range has few cells, but they are scattered over nearly as many patches.
		if e.isSparse(meta) {
			limit = shapeBudget.cells
		}
	}
	return meta.Cells[e.storedZoom()] <= limit>>halvings
}

// isSparse reports whether the patches of a search would hold too few pixels to show the rare large values.
func (e *Estimator) isSparse(meta *dtile.Meta) bool {
	const fewPixels = 16 // to an occupied patch
	pixelLevel := tileDepth + e.storedZoom()
	return meta.Occupied[pixelLevel] < fewPixels*meta.Occupied[pixelLevel-e.budget.patchDepth]
}

// addMax looks for the greatest value, in the heaviest patches first. It reports whether it took them all.
func (e *Estimator) addMax(ctx context.Context, d *Distribution, patches []patch) (complete bool, err error) {
	sortPatches(patches, byMass)
	var w worker
	spent := 0
	for _, p := range patches {
		if spent > e.budget.work || e.cannotChange(d, p) {
			return false, nil
		}
		if err := gate.Pause(ctx); err != nil {
			return false, err
		}
		window := e.window(p)
		if !p.hasSpots() {
			// A search chose the patch for its own spots, whose heaviest bin may belong just outside it.
			window = window.Inset(-e.Tiling.Reach()).Intersect(e.world())
		}
		values, work, err := e.aggregate(ctx, &w, &p, window)
		if err != nil {
			return false, err
		}
		d.Add(values, 0)
		spent += work
	}
	return true, nil
}

// cannotChange reports whether a patch is too light to raise a distribution's
// maximum, when the values are already known to vary.
func (e *Estimator) cannotChange(d *Distribution, p patch) bool {
	// The mass of a patch without spots leaves out its neighbours, so it bounds nothing.
	bounded := e.MaxGain > 0 && p.hasSpots()
	return bounded && d.varied() && p.mass*e.MaxGain <= d.max
}

// addQuantiles adds the values that takePatches finds.
func (e *Estimator) addQuantiles(ctx context.Context, d *Distribution, patches []patch) (complete bool, err error) {
	groups, complete, err := e.takePatches(ctx, patches, 1)
	for _, g := range groups {
		d.Add(g.values, g.weight)
	}
	return complete, err
}

// takePatches takes patches in order of priority until the budget is spent, and returns their values with weights that
// make up for the patches left out. Values are kept or dropped width at a time; see occupied. It reports whether it
// took all the patches.
func (e *Estimator) takePatches(ctx context.Context, patches []patch, width int) (_ []group, complete bool, _ error) {
	sortPatches(patches, byPriority)
	groups := make([]group, len(patches))
	works := make([]int, len(patches))
	var spent, kept atomic.Int64
	err := share(ctx, len(patches), func(w *worker, i int) error {
		values, work, err := e.aggregate(ctx, w, &patches[i], e.window(patches[i]))
		if err != nil {
			return err
		}
		groups[i].values = occupied(values, width)
		works[i] = work
		if e.budget.isSpent(int(spent.Add(int64(work))), int(kept.Add(int64(len(groups[i].values))))) {
			return gate.ErrEnough
		}
		return nil
	})
	if err != nil {
		return nil, false, err
	}

	// Workers may have run past the end of the budget, by chance. Only the patches before it count.
	var taken, work, values int
	for ; taken < len(patches) && !e.budget.isSpent(work, values); taken++ {
		work += works[taken]
		values += len(groups[taken].values)
	}
	for i, p := range keepFirst(patches, taken) {
		groups[i].weight = p.weight
	}
	return groups[:taken], taken == len(patches), nil
}

// storedZoom returns the zoom that the cells are read from.
func (e *Estimator) storedZoom() int { return e.Zoom - e.Kernel.Magnify }

// world returns all the world pixels of the zoom.
func (e *Estimator) world() image.Rectangle {
	size := dtile.TileSize << e.Zoom
	return image.Rect(0, 0, size, size)
}

// window returns the world pixels of a patch.
func (e *Estimator) window(p patch) image.Rectangle {
	return square(p.at, e.patchDepth()).Intersect(e.world())
}
