package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/loss"
	"github.com/densitile/densitile/pipeline/internal/build/point"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// AdviceOptions are pipeline.AdviceOptions.
type AdviceOptions struct {
	Options
	// BinSize, if not nil, asks about one more grid. Origin, if not nil, is a corner of that grid.
	BinSize, Origin *[2]float64
	// Units says whether those of a plane's axes are the same or different. If it is "", they are judged.
	Units string
}

// The values of --units.
const (
	sameUnits      = "same"
	differentUnits = "different"
)

var errAdviceOnLines = errors.New("advice measures how far binning moves points, and these are lines; " +
	"a build chooses their finest zoom from their length")

func (o *AdviceOptions) checkUnits() error {
	if o.Units != "" && o.Units != sameUnits && o.Units != differentUnits {
		return fmt.Errorf("--units %s is not same or different", o.Units)
	}
	return nil
}

// unitsDiffer reports whether the axes of a plane are to be standardised. No file states
// its units, so unless the user has, it goes by the kinds of the axes and by their spreads.
func (o *AdviceOptions) unitsDiffer(axes dtile.Axes, deviations [2]float64) bool {
	const alikeWithin = 2 // times
	switch {
	case o.Units != "":
		return o.Units == differentUnits
	case o.Aspect == equalAspect:
		return false
	}
	wider, narrower := max(deviations[0], deviations[1]), min(deviations[0], deviations[1])
	return axes.X.Unit() != axes.Y.Unit() || wider > alikeWithin*narrower
}

func (o *AdviceOptions) checkBins() error {
	if o.BinSize == nil && o.Origin != nil {
		return errors.New("--origin needs --bin-size")
	}
	if o.BinSize != nil && !(o.BinSize[0] > 0 && o.BinSize[1] > 0) {
		return errors.New("--bin-size is a width and a height, each above 0")
	}
	return nil
}

// Advise finds what binning would lose of every point in some files, within a build's budget
// of memory. It reads the files for their footprint, again for the zooms, and again for any BinSize.
func Advise(ctx context.Context, paths []string, options AdviceOptions) (*Findings, error) {
	if err := cmp.Or(options.checkBins(), options.checkUnits()); err != nil {
		return nil, err
	}
	if len(options.Log) > 0 {
		return nil, errors.New("advice measures distances, which differ along a log axis; leave out --log")
	}
	if options.Input.Lines || options.Columns.Track != "" {
		return nil, errAdviceOnLines
	}
	options.Binning = standardBinning
	options.setDefaults("")
	b, err := start(ctx, paths, options.Options)
	if err != nil {
		return nil, err
	}
	defer b.reader.Close()
	var spread loss.Spread
	footprint, err := b.fitGridForAdvice(&spread)
	if err != nil {
		return nil, err
	}

	found := &Findings{Resolution: footprint.Steps, Plane: b.grid.Plane}
	if err := found.chooseUnits(&options, b.grid.Axes, spread.Deviations()); err != nil {
		return nil, err
	}
	countsByZoom, err := b.findZoomLosses(found)
	if err != nil {
		return nil, err
	}
	var counts *loss.Counts
	if options.BinSize != nil {
		found.gridLoss, counts, err = b.findGridLoss(footprint, *options.BinSize, options.Origin, found.Units())
		if err != nil {
			return nil, err
		}
	} else {
		zoom := overviewZoom(b.grid, footprint, len(countsByZoom)-1)
		found.FrequencyZoom = &zoom
		counts = countsByZoom[zoom]
	}
	found.Frequency = counts.Frequencies()
	found.Rescale = counts.Rescale()
	found.recommendBinning(b.grid, footprint)
	return found, nil
}

// chooseUnits sets Deviations if spatial loss is to be measured in them, as section 4.1 advises.
func (f *Findings) chooseUnits(options *AdviceOptions, axes dtile.Axes, deviations [2]float64) error {
	if !f.Plane {
		if options.Units == differentUnits {
			return errors.New("--units different is for the axes of a plane, and this is a map; give --crs plane")
		}
		return nil
	}
	canDivide := func(deviation float64) bool { return deviation > 0 && !math.IsInf(deviation, 0) }
	switch {
	case canDivide(deviations[0]) && canDivide(deviations[1]):
		if options.unitsDiffer(axes, deviations) {
			f.Deviations = &deviations
		}
	case options.Units == differentUnits:
		return fmt.Errorf("x and y cannot be standardised: their standard deviations are %v and %v",
			deviations[0], deviations[1])
	}
	return nil
}

// fitGridForAdvice gives b the grid that a build would have. Unlike fitGrid, it needs the footprint on a map too.
// It adds the points to spread as it reads them.
func (b *build) fitGridForAdvice(spread *loss.Spread) (bin.Footprint, error) {
	if err := b.keepRows("advice needs the points"); err != nil {
		return bin.Footprint{}, err
	}
	b.skipsLines = true
	if err := b.prepare(); err != nil {
		return bin.Footprint{}, err
	}
	footprint, err := b.findFootprint(spread.NewSink)
	if errors.Is(err, scan.ErrNoPoints) {
		return bin.Footprint{}, errAdviceOnLines
	}
	if err != nil {
		return bin.Footprint{}, err
	}
	if b.needsExtent() {
		return footprint, b.fitPlane(footprint)
	}
	return footprint, b.applyAspect(0)
}

// findZoomLosses bins the points as finely as can be, and measures each zoom from those
// cells. It sets the Total, Skipped and Zooms of found, and returns each zoom's counts.
func (b *build) findZoomLosses(found *Findings) ([]*loss.Counts, error) {
	fine := dtile.Schema{Grid: b.grid}
	fine.Grid.MaxZoom = dtile.MaxZoom
	runs := b.newRuns(cell.Shape{})
	defer runs.Close()
	scanned, err := b.scan("reading", "", func() point.Sink { return runs.Binner(fine.Grid) })
	if err != nil {
		return nil, err
	}
	for _, skip := range scanned.Skipped {
		found.Skipped += skip.Rows
	}
	if err := runs.Finish(&fine); err != nil {
		return nil, err
	}

	deepest := min(b.grid.MaxZoom, dtile.DefaultMaxZoom) // Deeper pixels are too few cells wide to measure.
	meters := make([]*loss.Zoom, deepest+1)
	for zoom := range meters {
		meters[zoom] = loss.NewZoom(found.Units().Of(pixelSize(b.grid, zoom)), dtile.MaxZoom-zoom)
	}
	found.Total, err = b.feedMeters(meters, runs.Cells(&fine, scanned.Renumber, b.stage("comparing")), fine)
	if err != nil {
		return nil, err
	}
	if found.Total == 0 {
		return nil, errors.New("every weight rounds to zero; scale the --weight column up")
	}

	var countsByZoom []*loss.Counts
	for zoom, meter := range meters {
		spatial, counts := meter.Finish()
		found.Zooms = append(found.Zooms, zoomLoss{Zoom: zoom, Pixel: pixelSize(b.grid, zoom), Spatial: spatial})
		countsByZoom = append(countsByZoom, counts)
	}
	return countsByZoom, nil
}

// feedMeters gives each batch of cells to all the meters in parallel, and returns the cells' total weight.
func (b *build) feedMeters(meters []*loss.Zoom, batches bin.Cells, schema dtile.Schema) (weight float64, err error) {
	var total uint64
	for cells, err := range batches {
		if err != nil {
			return 0, err
		}
		var feeding errgroup.Group
		for _, meter := range meters {
			feeding.Go(func() error {
				for _, c := range cells.Cells {
					meter.Add(c.Pos, schema.Amount(c.Count))
				}
				return b.ctx.Err()
			})
		}
		for _, c := range cells.Cells {
			total += c.Count
		}
		if err := feeding.Wait(); err != nil {
			return 0, err
		}
	}
	return schema.Amount(total), nil
}

// pixelSize returns the width and height of a zoom's pixels, in a plane's units or in Web Mercator metres.
func pixelSize(grid dtile.Grid, zoom int) [2]float64 {
	width, height := 2*space.MaxMetres, 2*space.MaxMetres
	if grid.Plane {
		width = grid.Extent.East - grid.Extent.West
		height = grid.Extent.North - grid.Extent.South
	}
	pixels := math.Ldexp(dtile.TileSize, zoom)
	return [2]float64{width / pixels, height / pixels}
}

// findGridLoss measures bins of one size. If origin is nil, they start half a step below the least values.
func (b *build) findGridLoss(
	footprint bin.Footprint, binSize [2]float64, origin *[2]float64, units loss.Units,
) (*gridLoss, *loss.Counts, error) {
	least := [2]float64{footprint.Box.West, footprint.Box.South}
	if origin == nil {
		origin = &[2]float64{least[0] - footprint.Steps[0]/2, least[1] - footprint.Steps[1]/2}
	}
	grid := loss.NewGrid(binSize, *origin, least, units)
	// One sink means one goroutine, so that random binning falls the same way each time.
	if _, err := b.reader.Scan(b.ctx, "binning", []point.Sink{grid}, nil); err != nil {
		return nil, nil, err
	}
	spatial, counts, occupied := grid.Finish()
	return &gridLoss{BinSize: binSize, Origin: *origin, Spatial: spatial, Bins: occupied}, counts, nil
}

// overviewZoom returns the last zoom, up to deepest, at which all the points fit on a screen.
func overviewZoom(grid dtile.Grid, footprint bin.Footprint, deepest int) int {
	const screenPixels = 1024
	left, top := bin.Project(grid, footprint.Units, footprint.Box.West, footprint.Box.North)
	right, bottom := bin.Project(grid, footprint.Units, footprint.Box.East, footprint.Box.South)
	pixelsAtZoom0 := dtile.TileSize * max(right-left, bottom-top)
	zoom := math.Log2(screenPixels / pixelsAtZoom0)
	return int(max(0, min(zoom, float64(deepest))))
}

// recommendBinning sets Flags, and StripesFrom if standard binning would show the steps of the data.
func (f *Findings) recommendBinning(grid dtile.Grid, footprint bin.Footprint) {
	zoom, striped := stripesFrom(grid, footprint)
	if !striped {
		f.Flags = []string{"--binning", standardBinning, "--max-zoom", strconv.Itoa(grid.MaxZoom)}
		return
	}
	f.StripesFrom = &zoom
	resolution := words.Number(footprint.Steps[0]) + "," + words.Number(footprint.Steps[1])
	f.Flags = []string{"--binning", areaBinning, "--resolution", resolution}
}
