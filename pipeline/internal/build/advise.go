package build

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/loss"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// AdviceOptions are those of pipeline.AdviceOptions.
type AdviceOptions struct {
	Options
	BinSize, Origin *[2]float64
}

// Advise reads inputs as Build would, and measures every point within the same budget of memory.
func Advise(ctx context.Context, inputs []string, options AdviceOptions) (*Findings, error) {
	switch size := options.BinSize; {
	case size == nil && options.Origin != nil:
		return nil, errors.New("--origin needs --bin-size")
	case size != nil && !(min(size[0], size[1]) > 0):
		return nil, errors.New("--bin-size is a width and a height, each above 0")
	}
	options.Binning = "standard"
	options.setDefaults("")
	b, err := start(ctx, inputs, options.Options)
	if err != nil {
		return nil, err
	}
	defer b.files.Close()
	m, err := b.measureForAdvice()
	if err != nil {
		return nil, err
	}
	a := &Findings{Resolution: m.Steps, Plane: b.grid.Plane}
	byZoom, err := b.measureZooms(a)
	if err != nil {
		return nil, err
	}
	var counts *loss.Counts
	if options.BinSize == nil {
		a.FrequencyZoom = new(overviewZoom(b.grid, m, len(byZoom)-1))
		counts = byZoom[*a.FrequencyZoom]
	} else if a.gridLoss, counts, err = b.measureGrid(m, *options.BinSize, options.Origin); err != nil {
		return nil, err
	}
	a.Frequency, a.Rescale = counts.Frequencies(), counts.Rescale()
	a.Flags = []string{"--binning", "standard", "--max-zoom", strconv.Itoa(b.grid.MaxZoom)}
	if from, striped := stripesFrom(b.grid, m); striped {
		a.StripesFrom = &from
		a.Flags = []string{"--binning", "area", "--resolution", words.Number(m.Steps[0]) + "," + words.Number(m.Steps[1])}
	}
	return a, nil
}

// measureForAdvice finds the extent and steps of the points, and the grid that Build would give them.
func (b *build) measureForAdvice() (m bin.Measurement, err error) {
	if err := b.files.Keep(); err != nil {
		return m, err
	}
	if buffers, err := b.files.Buffers(); buffers != nil || err != nil {
		return m, cmp.Or(err, errors.New("data buffers are already binned; advice needs the points"))
	}
	if m, err = b.measure(); err == nil && b.grid.Plane && b.Extent == nil {
		err = b.fitPlane(m)
	}
	return m, err
}

// measureZooms sorts the points as finely as can be, and passes them by a meter for each zoom.
func (b *build) measureZooms(a *Findings) (counts []*loss.Counts, err error) {
	runs, fine := b.newRuns(), dtile.Schema{Grid: b.grid}
	defer runs.Close()
	fine.Grid.MaxZoom = dtile.MaxZoom
	scanned, err := b.scan("reading", "", func() point.Sink { return runs.Binner(fine.Grid) })
	if err != nil {
		return nil, err
	}
	for _, skip := range scanned.Skipped {
		a.Skipped += skip.Rows
	}
	if fine.Decimals, err = runs.Finish(); err != nil {
		return nil, err
	}
	world := [2]float64{2 * point.MaxMetres, 2 * point.MaxMetres}
	if e := b.grid.Extent; b.grid.Plane {
		world = [2]float64{e.East - e.West, e.North - e.South}
	}
	var meters []*loss.Zoom
	for zoom := range min(b.grid.MaxZoom, dtile.DefaultMaxZoom) + 1 { // Deeper pixels are too few cells wide.
		across := math.Ldexp(dtile.TileSize, zoom)
		a.Zooms = append(a.Zooms, zoomLoss{Zoom: zoom, Pixel: [2]float64{world[0] / across, world[1] / across}})
		meters = append(meters, loss.NewZoom(a.Zooms[zoom].Pixel, dtile.MaxZoom-zoom))
	}
	var total uint64
	for cells, err := range runs.Cells(scanned.Renumber, b.stage("comparing")) {
		if err != nil {
			return nil, err
		}
		var work errgroup.Group
		for _, meter := range meters {
			work.Go(func() error {
				for _, c := range cells {
					meter.Add(c.Pos, fine.Amount(c.Count))
				}
				return b.ctx.Err()
			})
		}
		for _, c := range cells {
			total += c.Count
		}
		if err := work.Wait(); err != nil {
			return nil, err
		}
	}
	if a.Total = fine.Amount(total); total == 0 {
		return nil, errors.New("every weight rounds to zero; scale the --weight column up")
	}
	counts = make([]*loss.Counts, len(meters))
	for zoom, meter := range meters {
		a.Zooms[zoom].Spatial, counts[zoom] = meter.Finish()
	}
	return counts, nil
}

// measureGrid reads on one goroutine, so that random binning falls the same way each time.
func (b *build) measureGrid(m bin.Measurement, size [2]float64, origin *[2]float64) (g *gridLoss, counts *loss.Counts, err error) {
	g = &gridLoss{BinSize: size, Origin: *cmp.Or(origin, &[2]float64{m.Box.West - m.Steps[0]/2, m.Box.South - m.Steps[1]/2})}
	grid := loss.NewGrid(size, g.Origin, [2]float64{m.Box.West, m.Box.South})
	if _, err := b.reader.Scan(b.ctx, "binning", []point.Sink{grid}, nil); err != nil {
		return nil, nil, err
	}
	g.Spatial, counts, g.Bins = grid.Finish()
	return g, counts, nil
}

// overviewZoom returns the deepest zoom at which all the points fit on a screen.
func overviewZoom(grid dtile.Grid, m bin.Measurement, deepest int) int {
	const screen = 1024
	left, top := bin.Project(grid, m.Units, m.Box.West, m.Box.North)
	right, bottom := bin.Project(grid, m.Units, m.Box.East, m.Box.South)
	return int(max(0, min(math.Log2(screen/(dtile.TileSize*max(right-left, bottom-top))), float64(deepest))))
}
