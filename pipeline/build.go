// Package pipeline is the Class Buffer model of Jo et al. (2019). Build bins
// points into a dataset once; a Layer then draws any window of that dataset
// through a style.
package pipeline

import (
	"context"
	"io"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/pipeline/internal/build"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/store"
)

// DefaultMemory is the budget of a build, in bytes.
const DefaultMemory = build.DefaultMemory

// Build bins the points in some files and folders ("-" is standard input) into
// a dataset at output, on all cores. If it fails, output is left as it was.
func Build(ctx context.Context, output string, inputs []string, options BuildOptions) (*Report, error) {
	built, err := build.Run(ctx, output, inputs, options.grouped())
	if err != nil {
		return nil, err
	}
	return newReport(built), nil
}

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
	// Time is the column that says when each row was, or DATE+CLOCK for two. It may
	// end with the unit to keep, as in "pickup:hour"; by default that suits the span.
	Time string
	// Track is a column of ids. The rows of each are joined into a line, in order of Time, or else of the files.
	Track string
	// MaxGap breaks a track at a longer pause or jump, as in "30min", "5km", "30min,5km" or "none".
	// By default it suits the data.
	MaxGap string
	// Lines reads the lines of input that has points or polygons too, and GPX tracks
	// and GTFS shapes as lines. Input that has only lines is read so without it.
	Lines bool

	// CRS is an EPSG code, such as "27700" or "EPSG:27700", or "plane".
	// By default it is what a file declares, or else 4326.
	CRS string
	// Extent leaves out the points beyond it. On a plane it is also what the
	// world covers, and by default fits the points.
	Extent *store.Box
	// Log lists the axes of a plane, "x" or "y", that are logarithmic.
	Log []string
	// Aspect, if it is "equal", makes a unit as long on both axes of a plane.
	Aspect string
	// MaxZoom is the zoom of the finest cells. If nil it is 16, or less if
	// the data is coarse.
	MaxZoom *int
	// Pixels says that x and y are already world pixels at MaxZoom.
	Pixels bool
	// Binning is "standard" (the default), "random" or "area".
	Binning string
	// Resolution, if not nil, states the steps that x and y are rounded to.
	Resolution *[2]float64
	// MaxDots bounds the dots that the counts of polygons are scattered as. If 0 it is 50 million.
	MaxDots int64

	// TimeZone is the IANA name of the zone in which times are cut, such as "Europe/Paris".
	TimeZone string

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
	// Notify, if set, is told of long work before it starts, in a sentence for a person.
	Notify func(message string)
}

// grouped sorts the options by the step of a build that uses them.
func (o *BuildOptions) grouped() build.Options {
	return build.Options{
		Input: input.Options{
			Options: table.Options{
				Format:    o.Format,
				Delimiter: o.Delimiter,
				Encoding:  o.Encoding,
				Layer:     o.Layer,
				NoHeader:  o.NoHeader,
				Lines:     o.Lines,
				TempDir:   o.TempDir,
			},
			Stream:     o.Stream,
			StreamName: o.StreamName,
		},
		Columns: columns.Flags{
			X:            o.X,
			Y:            o.Y,
			Geometry:     o.Geometry,
			Classes:      o.Classes,
			ClassColumns: o.ClassColumns,
			Weight:       o.Weight,
			Measures:     o.Measures,
			Time:         o.Time,
			Track:        o.Track,
			Decimal:      o.Decimal,
			Order:        o.Order,
			DateOrder:    o.DateOrder,
			TimeZone:     o.TimeZone,
		},
		CRS:         o.CRS,
		Pixels:      o.Pixels,
		Extent:      o.Extent,
		Log:         o.Log,
		Aspect:      o.Aspect,
		MaxZoom:     o.MaxZoom,
		Binning:     o.Binning,
		Resolution:  o.Resolution,
		Strict:      o.Strict,
		Rejects:     o.Rejects,
		Memory:      o.Memory,
		Attribution: o.Attribution,
		Progress:    o.Progress,
		Notify:      o.Notify,
		MaxDots:     o.MaxDots,
		MaxGap:      o.MaxGap,
	}
}
