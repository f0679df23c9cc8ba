package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/store"
)

const (
	// DefaultMemory is the budget of a build, in bytes.
	DefaultMemory = 1 << 30

	// workerMemory is the part of the budget that makes room for each worker.
	workerMemory = 64 << 20
)

// BuildOptions are the flags of `densitile build`, which docs/input.md
// describes. The zero value detects all that it can.
type BuildOptions struct {
	// Columns are given by name, or by number from 1.
	X, Y, Geometry string
	// Classes are attributes, each COLUMN or COLUMN:CUT.
	Classes []string
	// ClassColumns are those of a wide table, each holding the count of one class.
	ClassColumns []string
	Weight       string
	Measures     []string

	// CRS is "4326", "3857" or "plane". By default it is what a file declares, or else 4326.
	CRS string
	// Extent leaves out the points beyond it. On a plane it is also what the
	// world covers, and by default fits the points.
	Extent *store.Box
	// MaxZoom is the zoom of the finest cells. If nil it is 16, or less if
	// the data is coarse.
	MaxZoom *int
	// Pixels says that x and y are already world pixels at MaxZoom.
	Pixels bool
	// Binning is "standard" (the default), "random" or "area".
	Binning string
	// Resolution, if not nil, states the steps that x and y are rounded to.
	Resolution *[2]float64

	// These override what is detected.
	Format, Delimiter, Decimal, Encoding string
	Order, DateOrder, Layer              string
	NoHeader                             bool

	// Strict fails on the first bad row. Rejects is a CSV file to write bad rows to.
	Strict  bool
	Rejects string
	// Memory is the budget in bytes, beyond which sorted cells go to TempDir,
	// by default the output's folder.
	Memory  uint64
	TempDir string

	// Attribution is the credit that clients show, in HTML.
	Attribution string
	// Stream, if not nil, is read in place of standard input, and called StreamName.
	Stream     io.Reader
	StreamName string
	// Progress, if set, is called as each stage advances, by one goroutine at
	// a time. A total of -1 is unknown.
	Progress func(stage string, done, total int64)
}

// withDefaults takes the path that is to be written, or "" if there is none.
func (o BuildOptions) withDefaults(output string) BuildOptions {
	o.Memory, o.Binning = min(cmp.Or(o.Memory, DefaultMemory), math.MaxInt), cmp.Or(o.Binning, "standard")
	if output != "" {
		o.TempDir = cmp.Or(o.TempDir, filepath.Dir(output)) // The system's own may be held in memory.
	}
	o.TempDir = cmp.Or(o.TempDir, os.TempDir())
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	return o
}

func (o *BuildOptions) workers() int {
	return min(runtime.GOMAXPROCS(0), int(max(o.Memory/workerMemory, 2)))
}

var unitsOfCRS = map[string]input.Units{"": input.Degrees, "4326": input.Degrees, "3857": input.Metres, "plane": input.Plane}

// resolveGrid checks the options that place points.
func (o *BuildOptions) resolveGrid() (input.Units, dtile.Grid, error) {
	units, known := unitsOfCRS[strings.TrimPrefix(strings.ToLower(o.CRS), "epsg:")]
	grid := dtile.Grid{Plane: units == input.Plane, MaxZoom: *cmp.Or(o.MaxZoom, new(dtile.DefaultMaxZoom))}
	if grid.Plane && o.Extent != nil {
		grid.Extent = *o.Extent
	}
	var err error
	switch e := grid.Extent; {
	case !known:
		err = fmt.Errorf("--crs %s is not 4326, 3857 or plane; convert the data with `ogr2ogr -t_srs EPSG:4326`", o.CRS)
	case grid.MaxZoom < 0 || grid.MaxZoom > dtile.MaxZoom:
		err = fmt.Errorf("--max-zoom %d is outside 0..%d", grid.MaxZoom, dtile.MaxZoom)
	case grid.Plane && o.Extent != nil && (e.West >= e.East || e.South >= e.North):
		err = errors.New("--extent has no area; the order is west,south,east,north")
	case grid.Plane && o.Extent == nil && o.Pixels:
		err = errors.New("a plane that is binned elsewhere needs --extent")
	}
	return units, grid, err
}

// resolve checks the options, and parts them into how to read and where to bin.
func (o *BuildOptions) resolve() (input.Spec, dtile.Grid, error) {
	units, grid, err := o.resolveGrid()
	if o.Pixels {
		units = input.Pixels
	}
	_, noDir := os.Stat(o.TempDir)
	switch {
	case err != nil:
	case noDir != nil:
		err = fmt.Errorf("--tmp-dir: %w", noDir)
	case !slices.Contains([]string{"standard", "random", "area"}, o.Binning):
		err = fmt.Errorf("--binning %s is not standard, random or area", o.Binning)
	case o.Pixels && (o.Binning != "standard" || o.Resolution != nil):
		err = errors.New("pixels are already binned; leave out --binning and --resolution")
	case o.Resolution != nil && !(min(o.Resolution[0], o.Resolution[1]) >= 0):
		err = errors.New("--resolution is two steps, each 0 or more")
	case len(o.Measures) > dtile.MaxMeasures:
		err = fmt.Errorf("%d measures are over the limit of %d", len(o.Measures), dtile.MaxMeasures)
	}
	return input.Spec{
		X: o.X, Y: o.Y, Geometry: o.Geometry, Classes: o.Classes, ClassColumns: o.ClassColumns, Weight: o.Weight, Measures: o.Measures,
		Domain: input.Domain{Units: units, Extent: o.Extent, World: math.Ldexp(dtile.TileSize, grid.MaxZoom)}, Stated: o.CRS != "" || o.Pixels,
		Format: o.Format, Delimiter: o.Delimiter, Decimal: o.Decimal, Encoding: o.Encoding,
		Order: o.Order, DateOrder: o.DateOrder, Layer: o.Layer, NoHeader: o.NoHeader,
		Strict: o.Strict, TempDir: o.TempDir, Stream: o.Stream, StreamName: o.StreamName, Progress: o.Progress,
	}, grid, err
}
