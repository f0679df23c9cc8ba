package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"maps"
	"slices"

	"github.com/densitile/densitile/pipeline/internal/build"
	"github.com/densitile/densitile/pipeline/internal/render/figure"
	"github.com/densitile/densitile/pipeline/internal/render/matrix"
)

const (
	defaultMatrixSize = 4000
	largestMatrixSize = 100_000
)

// MatrixOptions are the flags of `densitile matrix`.
type MatrixOptions struct {
	// BuildOptions say how to read the files. Classes has one column at most, and Log names
	// some of the Columns. Those of position, weight, time and binning are ignored.
	BuildOptions
	// Columns are 2 to 12 columns of numbers, dates or times.
	Columns []string
	// Size is the most rows in the sample. If 0 it is 4,000.
	Size int
}

func (o *MatrixOptions) check() error {
	switch {
	case len(o.Columns) < 2 || len(o.Columns) > matrix.MaxDimensions:
		return fmt.Errorf("a matrix has 2 to %d columns, and --columns names %d", matrix.MaxDimensions, len(o.Columns))
	case len(o.Classes) > 1:
		return errors.New("a matrix has one --class")
	case o.Size < 0 || o.Size > largestMatrixSize:
		return fmt.Errorf("--size %d is outside 1..%d", o.Size, largestMatrixSize)
	}
	return nil
}

// reading returns the options that apply to the rows of a matrix.
func (o *MatrixOptions) reading() build.Options {
	all := o.grouped()
	reading := build.Options{Input: all.Input, Strict: o.Strict, Memory: o.Memory, Progress: o.Progress, Notify: o.Notify}
	reading.Columns.Dimensions = o.Columns
	reading.Columns.LogDimensions = o.Log
	reading.Columns.Classes = o.Classes
	reading.Columns.Decimal = o.Decimal
	reading.Columns.DateOrder = o.DateOrder
	reading.Columns.TimeZone = o.TimeZone
	return reading
}

// A Matrix is a sample of a table's rows that keeps its outliers and rare classes, over several columns at once.
type Matrix struct {
	// Rows are whole rows of the inputs, in their order, and Names are those of their columns.
	Names []string
	Rows  [][]string
	// Report accounts for all the rows that were read. It has no ID.
	Report *Report

	dimensions []matrix.Dimension
	classes    *matrix.Classes
	dots       []matrix.Dot
}

// SampleMatrix reads inputs as Build would, and samples their rows with one kd-tree. It holds 34 bytes
// for each row and 8 more for each of its Columns, and fails if that is over the budget of memory.
func SampleMatrix(ctx context.Context, inputs []string, options MatrixOptions) (*Matrix, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	rows, err := build.ReadRows(ctx, inputs, options.reading(), matrix.BytesPerRow)
	if err != nil {
		return nil, err
	}
	defer rows.Close()

	m := &Matrix{Report: newReport(rows.Report), classes: matrix.NewClasses(rows.Class, rows.Counts)}
	for _, dimension := range rows.Dimensions {
		m.dimensions = append(m.dimensions, matrix.Dimension(dimension))
	}
	sampler := matrix.NewSampler(m.dimensions, m.classes, rows.Each)
	m.Report.Hints = append(m.Report.Hints, sampler.Hints()...)
	picked, err := sampler.Pick(ctx, cmp.Or(options.Size, defaultMatrixSize))
	if err != nil {
		return nil, err
	}

	undrawn := maps.Clone(picked) // Equal rows on one line share an id, and are one dot.
	rows.Each(func(id uint64, coordinates []float64, value int) {
		if undrawn[id] {
			delete(undrawn, id)
			m.dots = append(m.dots, matrix.Dot{ID: id, Coordinates: slices.Clone(coordinates), Value: value})
		}
	})
	if m.Names, m.Rows, err = rows.Fetch(picked); err != nil {
		return nil, err
	}
	return m, nil
}

// Figure draws a panel of the sample for each pair of columns, with axes and a key.
// Of the options it takes Title, Scale and SVG.
func (m *Matrix) Figure(ctx context.Context, o FigureOptions) (*Figure, error) {
	page := matrix.Scene(o.Title, m.dimensions, m.classes, m.dots)
	scale := cmp.Or(o.Scale, 1)
	if most := figure.MaxSide / int(max(page.Width, page.Height)); scale < 1 || scale > most {
		return nil, fmt.Errorf("--scale %d is outside 1..%d, for a picture of up to %d pixels", scale, most, figure.MaxSide)
	}
	if o.SVG {
		svg, err := page.SVGAt(ctx, scale)
		return &Figure{SVG: svg}, err
	}
	picture, err := page.RasterContext(ctx, scale)
	return &Figure{Frames: []*image.NRGBA{picture}}, err
}
