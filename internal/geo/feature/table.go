package feature

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

var (
	errNoGeometry = errors.New("it has no column of polygons or lines")
	errNoHeader   = errors.New("its first row is a region, and not a header")
)

// shapeColumns are where the shapes of a table are: in a geometry, or if that is -1 in x and y.
type shapeColumns struct{ geometry, x, y int }

// A columnFinder returns the columns that features are made from, or says what the table lacks.
type columnFinder func(*table.Header) (shapeColumns, error)

// findPaths is the columnFinder of boundaries.
func findPaths(header *table.Header) (shapeColumns, error) {
	column := geometryColumn(header, hasPaths)
	if column < 0 {
		return shapeColumns{}, errNoGeometry
	}
	return shapeColumns{geometry: column}, nil
}

// readTable returns a feature for each row of a table that package input opens.
func readTable(path string, options input.Options, find columnFinder) (*Collection, error) {
	options.NamesPosition = func(header *table.Header) bool {
		_, err := find(header)
		return err == nil && !slices.ContainsFunc(header.Names, hasPaths)
	}
	collection, err := readOnlyTable(path, options, find)
	if errors.Is(err, errNoHeader) {
		options.NoHeader = true
		collection, err = readOnlyTable(path, options, find)
	}
	if err != nil { // Boundaries have no --layer.
		const choose = `give as "feature" in a style, or after # in --regions,`
		return nil, reworded{err, strings.ReplaceAll(err.Error(), "give --layer", choose)}
	}
	return collection, nil
}

func readOnlyTable(path string, options input.Options, find columnFinder) (*Collection, error) {
	if path == "-" {
		path = "./-" // It is not standard input.
	}
	files, err := input.Find([]string{path}, options)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	if len(files.List) != 1 {
		var names []string
		for _, file := range files.List {
			names = append(names, strings.TrimLeft(strings.TrimPrefix(file.Name, path), `/\`))
		}
		return nil, fmt.Errorf("it has several files; give --layer one of: %s", words.List(names))
	}
	opened, err := files.List[0].Open(nil)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	return readRows(opened, find)
}

// geometryColumn returns the column that a table declares to be its geometry, or else the first that has a wanted
// value in its preview, or else -1.
func geometryColumn(header *table.Header, wanted func(value string) bool) int {
	if header.Geometry != "" {
		return slices.Index(header.Names, header.Geometry)
	}
	for column := range header.Names {
		if slices.ContainsFunc(header.Values(column), wanted) {
			return column
		}
	}
	return -1
}

// hasPaths reports whether a value is a geometry with polygons or lines.
func hasPaths(value string) bool {
	var shape parse.Geometry
	return shape.Read([]byte(value)) == nil && len(shape.Polygons)+len(shape.Lines) > 0
}

// A rowReader makes a feature of each row.
type rowReader struct {
	Collection
	header *table.Header
	shapeColumns
	shape parse.Geometry
	// srid is the EPSG code that the geometries so far have declared for themselves, or 0.
	srid int

	points        int
	propertyBytes int
}

func readRows(rows table.Table, find columnFinder) (*Collection, error) {
	header := rows.Header()
	if slices.ContainsFunc(header.Names, hasPaths) {
		return nil, errNoHeader
	}
	columns, err := find(header)
	if err != nil {
		return nil, err
	}
	r := &rowReader{header: header, shapeColumns: columns}
	if err := table.EachRow(rows, r.addRow); err != nil {
		return nil, table.ReadError(err)
	}
	r.System = header.System
	if r.geometry >= 0 {
		r.System = cmp.Or(header.Systems[header.Names[r.geometry]], header.System)
	}
	if r.System == "" && r.srid != 0 {
		r.System = fmt.Sprint("EPSG:", r.srid)
	}
	return &r.Collection, nil
}

func (r *rowReader) addRow(line int64, fields [][]byte) error {
	if len(r.Features) == maxFeatures {
		return errTooManyFeatures
	}
	f := Feature{Properties: r.properties(fields)}
	if err := r.addShape(&f, fields); err != nil {
		return fmt.Errorf("%s %d: %w", r.header.Unit, line, err)
	}
	r.Features = append(r.Features, f)
	r.propertyBytes += len(f.Properties)
	if r.propertyBytes > textfile.MaxBoundaries {
		return errTooLarge
	}
	return nil
}

func (r *rowReader) addShape(f *Feature, fields [][]byte) error {
	field := func(column int) []byte {
		if column >= len(fields) { // The row is short.
			return nil
		}
		return fields[column]
	}
	if r.geometry < 0 {
		return r.addPosition(f, field(r.x), field(r.y))
	}
	if geometry := field(r.geometry); len(geometry) > 0 {
		return r.addGeometry(f, geometry)
	}
	return nil
}

func (r *rowReader) addGeometry(f *Feature, geometry []byte) error {
	if err := r.shape.Read(geometry); err != nil {
		return err
	}
	if srid := r.shape.SRID; srid > 0 {
		if r.srid != 0 && srid != r.srid {
			return fmt.Errorf("this geometry is in EPSG:%d, and those before it are in EPSG:%d", srid, r.srid)
		}
		r.srid = srid
	}
	for _, polygon := range r.shape.Polygons {
		for _, ring := range polygon {
			f.Rings = append(f.Rings, orb.LineString(ring.Clone()))
			r.points += len(ring)
		}
	}
	for _, line := range r.shape.Lines {
		f.Lines = append(f.Lines, line.Clone())
		r.points += len(line)
	}
	f.Points = append(f.Points, r.shape.Points...)
	r.points += len(r.shape.Points)
	if r.points > maxPoints {
		return errTooManyPoints
	}
	return nil
}

// properties returns the fields of a row that are neither empty nor its geometry.
func (r *rowReader) properties(fields [][]byte) Properties {
	object := []byte("{")
	for column, field := range fields[:min(len(fields), len(r.header.Names))] {
		if column == r.geometry || len(field) == 0 {
			continue
		}
		if len(object) > 1 {
			object = append(object, ',')
		}
		object, _ = jsontext.AppendQuote(object, r.header.Names[column]) // Bytes that are not UTF-8 are replaced.
		object = append(object, ':')
		object, _ = jsontext.AppendQuote(object, parse.Label(field))
	}
	return append(object, '}')
}
