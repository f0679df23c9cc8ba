// Package gtfs reads the shapes of a GTFS feed as lines. Each shape is a row, once for every route that uses it.
package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// ShapesFile is the member of a feed that has the points of its shapes.
const ShapesFile = "shapes.txt"

// A Feed is the files of a timetable.
type Feed struct {
	// Open opens one of them. The error for one that the feed lacks is fs.ErrNotExist.
	Open func(name string) (io.ReadCloser, error)
	// Options give their encoding.
	Options *table.Options
}

// Format returns the format of the feed's ShapesFile.
func (f Feed) Format() *table.Format {
	index := sync.OnceValues(f.index)
	return &table.Format{Open: func(source *table.Source) (table.Table, error) {
		shapes, err := index()
		if err != nil {
			return nil, err
		}
		if len(shapes) > 0 && !hasTrips(shapes) {
			source.Hints.Add("%s: no trip in trips.txt has the shape_id of a shape, so the lines have no routes", source.Name)
		}
		header := &table.Header{
			Names:    []string{"geometry", "shape_id", "route", "route_id", "mode", "trips"},
			Named:    true,
			Unit:     "line",
			Geometry: "geometry",
			Class:    "route",
		}
		return table.Sequential(header, func(emit table.Emit) error { return readShapes(source.Text(), shapes, emit) })
	}}
}

// A path gathers the points of one shape, which may come in any order.
type path struct {
	line     int64
	vertices []vertex
	// unreadable shows the first point that could not be read. A build takes it for malformed WKT, and reports the row.
	unreadable []byte
}

type vertex struct {
	sequence float64
	at       orb.Point
}

// readShapes emits each shape as soon as it has all its points, so it holds only one unless their rows are mixed.
func readShapes(text io.Reader, shapes map[string]*shape, emit table.Emit) error {
	unfinished := map[string]*path{}
	columns := []string{"shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence"}
	return eachRow(text, columns, nil, func(line int64, fields []string) error {
		id := fields[0]
		p := unfinished[id]
		if p == nil {
			p = &path{line: line}
			unfinished[id] = p
		}
		p.add(line, fields[1], fields[2], fields[3])
		s := shapes[id]
		if s == nil {
			return errors.New("the feed changed while it was being read")
		}
		if len(p.vertices) < s.points {
			return nil
		}
		delete(unfinished, id)
		return p.emitUses(id, s.uses, emit)
	})
}

func (p *path) add(line int64, longitude, latitude, sequence string) {
	x, hasX := parse.Float([]byte(longitude))
	y, hasY := parse.Float([]byte(latitude))
	place, hasPlace := parse.Float([]byte(sequence))
	if isSound := hasX && hasY && hasPlace; !isSound && p.unreadable == nil {
		p.line = line
		p.unreadable = fmt.Appendf(nil, "Point %s: %s %s", sequence, longitude, latitude)
	}
	p.vertices = append(p.vertices, vertex{sequence: place, at: orb.Point{x, y}})
}

// emitUses emits a row for each use of a shape, or one with no route if it has none.
func (p *path) emitUses(id string, uses []use, emit table.Emit) error {
	geometry, err := p.geometry()
	if err != nil {
		return err
	}
	if len(uses) == 0 {
		uses = []use{{}}
	}
	for _, u := range uses {
		fields := [][]byte{geometry}
		for _, text := range []string{id, u.name, u.id, u.mode, strconv.Itoa(u.trips)} {
			fields = append(fields, []byte(text))
		}
		if err := emit(table.Record{Line: p.line, Fields: fields}); err != nil {
			return err
		}
	}
	return nil
}

func (p *path) geometry() ([]byte, error) {
	if p.unreadable != nil {
		return p.unreadable, nil
	}
	slices.SortStableFunc(p.vertices, func(a, b vertex) int { return cmp.Compare(a.sequence, b.sequence) })
	line := make(orb.LineString, len(p.vertices))
	for i, v := range p.vertices {
		line[i] = v.at
	}
	return wkb.Marshal(line)
}
