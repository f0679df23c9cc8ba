package build

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const (
	// DefaultMemory is the budget of a build, in bytes.
	DefaultMemory = 1 << 30

	// workerMemory is the part of the budget that makes room for each worker.
	workerMemory = 64 << 20
)

// The values of --binning.
const (
	standardBinning = "standard"
	randomBinning   = "random"
	areaBinning     = "area"
)

// equalAspect is the value of --aspect that makes a unit as long on both axes.
const equalAspect = "equal"

// Options are pipeline.BuildOptions, grouped by the step that uses them.
type Options struct {
	// Input says how files are opened. Its TempDir is also where sorted cells spill.
	Input input.Options
	// Columns says how rows are read. Its coordinates are set from CRS and Pixels.
	Columns columns.Flags

	CRS        string
	Pixels     bool
	Extent     *dtile.Box
	Log        []string
	Aspect     string
	MaxZoom    *int
	Binning    string
	Resolution *[2]float64
	MaxDots    int64
	MaxGap     string

	Strict      bool
	Rejects     string
	Memory      uint64
	Attribution string
	Progress    func(stage string, done, total int64)
	Notify      func(message string)
}

// setDefaults takes the path that is to be written, or "" if there is none.
func (o *Options) setDefaults(output string) {
	o.Memory = min(cmp.Or(o.Memory, DefaultMemory), math.MaxInt)
	o.Binning = cmp.Or(o.Binning, standardBinning)
	if output != "" { // The system's own folder may be held in memory.
		o.Input.TempDir = cmp.Or(o.Input.TempDir, filepath.Dir(output))
	}
	o.Input.TempDir = cmp.Or(o.Input.TempDir, os.TempDir())
	o.MaxDots = cmp.Or(o.MaxDots, point.DefaultMaxDots)
	if o.Notify == nil {
		o.Notify = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
}

func (o *Options) workers() int {
	return min(runtime.GOMAXPROCS(0), int(max(o.Memory/workerMemory, 2)))
}

// resolve checks the options, sets the coordinates of the columns, and returns the grid
// that the options give. The files may have more to say of it.
func (o *Options) resolve() (dtile.Grid, error) {
	if err := cmp.Or(o.resolveCoordinates(), o.resolveAxes()); err != nil {
		return dtile.Grid{}, err
	}
	grid := dtile.Grid{MaxZoom: dtile.DefaultMaxZoom}
	if o.MaxZoom != nil {
		grid.MaxZoom = *o.MaxZoom
	}
	if o.Columns.Coordinates.Units == point.Plane {
		o.setPlane(&grid)
	}
	if o.Pixels {
		o.Columns.Coordinates = columns.Coordinates{Units: point.Pixels}
	}
	return grid, cmp.Or(o.checkGrid(grid), o.check())
}

func (o *Options) resolveCoordinates() (err error) {
	o.Columns.UnitsStated = o.CRS != "" || o.Pixels
	if o.CRS == "" {
		return nil
	}
	var system *crs.System
	o.Columns.Coordinates, system, err = columns.ParseCoordinates(o.CRS)
	columns.HintAtCaveat(o.Input.Hints, system)
	if errors.Is(err, crs.ErrNotCovered) {
		return fmt.Errorf("--crs: %w\nconvert the data with `ogr2ogr -s_srs EPSG:%s -t_srs EPSG:4326 converted.gpkg FILE`",
			err, strings.TrimPrefix(strings.ToUpper(o.CRS), "EPSG:"))
	}
	if err != nil {
		return fmt.Errorf("--crs: %w; give an EPSG code, or plane", err)
	}
	return nil
}

func (o *Options) resolveAxes() error {
	for _, name := range o.Log {
		switch name {
		case "x":
			o.Columns.Axes.X = dtile.Log
		case "y":
			o.Columns.Axes.Y = dtile.Log
		default:
			return fmt.Errorf("--log %s is not x or y", name)
		}
	}
	if o.Aspect != "" && o.Aspect != equalAspect {
		return fmt.Errorf("--aspect %s is unknown; give equal, or leave it out", o.Aspect)
	}
	return nil
}

// shapesAxes reports whether there is a flag that only a plane of points has a use for.
func (o *Options) shapesAxes() bool { return len(o.Log) > 0 || o.Aspect != "" }

func (o *Options) setPlane(grid *dtile.Grid) {
	grid.Plane = true
	if o.Extent != nil {
		grid.Extent = *o.Extent
	}
}

func (o *Options) checkGrid(grid dtile.Grid) error {
	extent := grid.Extent
	hasExtent := o.Extent != nil || extent != dtile.Box{}
	hasArea := extent.West < extent.East && extent.South < extent.North
	switch {
	case grid.MaxZoom < 0 || grid.MaxZoom > dtile.MaxZoom:
		return fmt.Errorf("--max-zoom %d is outside 0..%d", grid.MaxZoom, dtile.MaxZoom)
	case grid.Plane && hasExtent && !hasArea:
		return errors.New("--extent has no area; the order is west,south,east,north")
	}
	return nil
}

func (o *Options) check() error {
	_, tempDirErr := os.Stat(o.Input.TempDir)
	switch {
	case o.MaxDots < 0:
		return errors.New("--max-dots is negative")
	case tempDirErr != nil:
		return fmt.Errorf("--tmp-dir: %w", tempDirErr)
	case o.Binning != standardBinning && o.Binning != randomBinning && o.Binning != areaBinning:
		return fmt.Errorf("--binning %s is not standard, random or area", o.Binning)
	case o.Pixels && (o.Binning != standardBinning || o.Resolution != nil):
		return errors.New("pixels are already binned; leave out --binning and --resolution")
	case o.Pixels && o.shapesAxes():
		return errors.New("pixels are already binned; leave out --log and --aspect")
	case o.Resolution != nil && !(o.Resolution[0] >= 0 && o.Resolution[1] >= 0):
		return errors.New("--resolution is two steps, each 0 or more")
	case o.Columns.Track == "" && o.MaxGap != "":
		return errors.New("--max-gap breaks the tracks of --track, which is not given; " +
			"for GPX, give --track track --time time in place of --lines")
	case o.Columns.Track != "" && o.Input.Lines:
		return errors.New("--track joins points, and --lines reads lines; give one of them")
	case len(o.Columns.Measures) > dtile.MaxMeasures:
		return fmt.Errorf("%d measures are over the limit of %d", len(o.Columns.Measures), dtile.MaxMeasures)
	}
	return o.Columns.Check()
}
