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

// Options are pipeline.BuildOptions, grouped by the step that uses them.
type Options struct {
	// Input says how files are opened. Its TempDir is also where sorted cells spill.
	Input input.Options
	// Columns says how rows are read. Its units are set from CRS and Pixels.
	Columns columns.Flags

	CRS        string
	Pixels     bool
	Extent     *dtile.Box
	MaxZoom    *int
	Binning    string
	Resolution *[2]float64

	Strict      bool
	Rejects     string
	Memory      uint64
	Attribution string
	Progress    func(stage string, done, total int64)
}

// setDefaults takes the path that is to be written, or "" if there is none.
func (o *Options) setDefaults(output string) {
	o.Memory = min(cmp.Or(o.Memory, DefaultMemory), math.MaxInt)
	o.Binning = cmp.Or(o.Binning, standardBinning)
	if output != "" { // The system's own folder may be held in memory.
		o.Input.TempDir = cmp.Or(o.Input.TempDir, filepath.Dir(output))
	}
	o.Input.TempDir = cmp.Or(o.Input.TempDir, os.TempDir())
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
}

func (o *Options) workers() int {
	return min(runtime.GOMAXPROCS(0), int(max(o.Memory/workerMemory, 2)))
}

var unitsOfCRS = map[string]point.Units{
	"":      point.Degrees,
	"4326":  point.Degrees,
	"3857":  point.Metres,
	"plane": point.Plane,
}

// resolve checks the options, sets the units of the columns, and returns the grid
// that the options give. The extent of a plane may still have to come from the data.
func (o *Options) resolve() (dtile.Grid, error) {
	units, known := unitsOfCRS[strings.TrimPrefix(strings.ToLower(o.CRS), "epsg:")]
	if !known {
		return dtile.Grid{}, fmt.Errorf(
			"--crs %s is not 4326, 3857 or plane; convert the data with `ogr2ogr -t_srs EPSG:4326`", o.CRS)
	}
	grid := dtile.Grid{Plane: units == point.Plane, MaxZoom: dtile.DefaultMaxZoom}
	if o.MaxZoom != nil {
		grid.MaxZoom = *o.MaxZoom
	}
	if grid.Plane && o.Extent != nil {
		grid.Extent = *o.Extent
	}

	o.Columns.Units = units
	if o.Pixels {
		o.Columns.Units = point.Pixels
	}
	o.Columns.UnitsStated = o.CRS != "" || o.Pixels
	return grid, o.check(grid)
}

func (o *Options) check(grid dtile.Grid) error {
	extent := grid.Extent
	_, tempDirErr := os.Stat(o.Input.TempDir)
	switch {
	case grid.MaxZoom < 0 || grid.MaxZoom > dtile.MaxZoom:
		return fmt.Errorf("--max-zoom %d is outside 0..%d", grid.MaxZoom, dtile.MaxZoom)
	case grid.Plane && o.Extent != nil && (extent.West >= extent.East || extent.South >= extent.North):
		return errors.New("--extent has no area; the order is west,south,east,north")
	case grid.Plane && o.Extent == nil && o.Pixels:
		return errors.New("a plane that is binned elsewhere needs --extent")
	case tempDirErr != nil:
		return fmt.Errorf("--tmp-dir: %w", tempDirErr)
	case o.Binning != standardBinning && o.Binning != randomBinning && o.Binning != areaBinning:
		return fmt.Errorf("--binning %s is not standard, random or area", o.Binning)
	case o.Pixels && (o.Binning != standardBinning || o.Resolution != nil):
		return errors.New("pixels are already binned; leave out --binning and --resolution")
	case o.Resolution != nil && !(o.Resolution[0] >= 0 && o.Resolution[1] >= 0):
		return errors.New("--resolution is two steps, each 0 or more")
	case len(o.Columns.Measures) > dtile.MaxMeasures:
		return fmt.Errorf("%d measures are over the limit of %d", len(o.Columns.Measures), dtile.MaxMeasures)
	}
	return o.Columns.Check()
}
