package scale

import (
	"cmp"
	"context"
	"image"

	"github.com/densitile/densitile/internal/gate"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// The budget is counted in work and not in time, so that every machine finds the
// same scale. A unit of work is about one pixel or one spot.
const (
	maxCellsToRead = 1 << 20  // A zoom with more cells than this is searched, and not read whole.
	maxWork        = 32 << 20 // for the maximum, and as much again for the quantiles
	maxValues      = 3 << 20  // kept for the quantiles

	// shapeShrink is how much smaller the budget is for a Shape, which needs no exact quantile.
	shapeShrink = 4

	emptyPatchWork = 16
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

	source  buffer.Source
	scratch rebin.Scratch
	spots   []buffer.Spot
}

// Run finds what is needed of the distribution.
func (e *Estimator) Run(ctx context.Context, need Need) (*Distribution, error) {
	e.source = e.Classes.In(e.Data)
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
	switch {
	case err != nil:
		return nil, err
	case need == Quantiles:
		sawAll, err = e.addQuantiles(ctx, d, forQuantiles, 1)
	case need == Shape:
		sawAll, err = e.addQuantiles(ctx, d, forQuantiles, shapeShrink)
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
	return e.Data.Meta().Cells[e.storedZoom()] <= maxCellsToRead>>halvings
}

// addMax looks for the greatest value, in the heaviest patches first. It reports whether it took them all.
func (e *Estimator) addMax(ctx context.Context, d *Distribution, patches []patch) (complete bool, err error) {
	sortPatches(patches, byMass)
	spent := 0
	for _, p := range patches {
		if spent > maxWork || e.cannotChange(d, p) {
			return false, nil
		}
		window := e.window(p)
		if !p.hasSpots() {
			// A search chose the patch for its own spots, whose heaviest bin may belong just outside it.
			window = window.Inset(-e.Tiling.Reach()).Intersect(e.world())
		}
		values, work, err := e.aggregate(ctx, p, window)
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
func (e *Estimator) addQuantiles(
	ctx context.Context, d *Distribution, patches []patch, shrink int,
) (complete bool, err error) {
	groups, complete, err := e.takePatches(ctx, patches, shrink, 1)
	for _, g := range groups {
		d.Add(g.values, g.weight)
	}
	return complete, err
}

// takePatches takes patches in order of priority until the budget is spent, and returns their values with weights that
// make up for the patches left out. The budget is divided by shrink. Values are kept or dropped width at a time; see
// appendOccupied. It reports whether it took all the patches.
func (e *Estimator) takePatches(
	ctx context.Context, patches []patch, shrink, width int,
) (groups []group, complete bool, err error) {
	sortPatches(patches, byPriority)
	var kept []float64 // the values of all the patches taken
	var ends []int     // where each patch's values end in kept
	spent := 0
	for _, p := range patches {
		if spent > maxWork/shrink || len(kept) > maxValues/shrink {
			break
		}
		values, work, err := e.aggregate(ctx, p, e.window(p))
		if err != nil {
			return nil, false, err
		}
		kept = appendOccupied(kept, values, width)
		ends = append(ends, len(kept))
		spent += work
	}

	// The weights depend on where the budget ran out, so they are known only now.
	start := 0
	for i, p := range keepFirst(patches, len(ends)) {
		groups = append(groups, group{values: kept[start:ends[i]], weight: p.weight})
		start = ends[i]
	}
	return groups, len(ends) == len(patches), nil
}

// aggregate returns the values of the bins that belong to a patch's window of
// world pixels, and the work that they took. They are valid until the next call.
func (e *Estimator) aggregate(ctx context.Context, p patch, window image.Rectangle) ([]float64, int, error) {
	if err := gate.Pause(ctx); err != nil {
		return nil, 0, err
	}
	spots, err := e.spotsFor(p, window)
	if err != nil {
		return nil, 0, err
	}
	e.scratch.Done = ctx.Done()
	values, work := e.Tiling.Values(&e.scratch, spots, window)
	if err := cmp.Or(e.scratch.ReadErr, ctx.Err()); err != nil { // The tiling may have stopped early, with wrong values.
		return nil, 0, err
	}
	return values, emptyPatchWork + e.Kernel.Work(len(spots), work, e.source.Buffers()), nil
}

// spotsFor returns the spots that reach a patch's window. They are valid until the next call, or the next read.
func (e *Estimator) spotsFor(p patch, window image.Rectangle) ([]buffer.Spot, error) {
	if !p.hasSpots() {
		return e.read(e.storedZoom(), e.Tiling.Source(window))
	}
	e.spots = append(e.spots[:0], p.own...)
	e.spots = append(e.spots, p.nearby...)
	return e.spots, nil
}

// read returns the spots in a rectangle of pixels at a stored zoom. They are valid until the next call.
func (e *Estimator) read(zoom int, pixels image.Rectangle) ([]buffer.Spot, error) {
	var err error
	e.spots, err = e.appendSpots(e.spots[:0], zoom, pixels)
	return e.spots, err
}

// appendSpots appends to an empty slice the spots in a rectangle of pixels at a stored zoom, less the piles.
func (e *Estimator) appendSpots(spots []buffer.Spot, zoom int, pixels image.Rectangle) ([]buffer.Spot, error) {
	err := e.source.Scan(zoom, pixels, func(batch []buffer.Spot) { spots = append(spots, batch...) })
	return e.withoutPiles(spots, zoom), err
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
	return square(p.at, PatchDepth(e.Tiling)).Intersect(e.world())
}
