// Package gpx reads GPX 1.0 and 1.1. Each waypoint, and each point of a route or a track, is a row.
// If lines are asked for, each step from one point of a route or a track to the next is a row instead.
package gpx

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/markup"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is GPX.
var Format = &table.Format{
	Name:    "gpx",
	Title:   "GPX",
	Endings: []string{"gpx"},
	Matches: markup.HasRoot("gpx"),
	Open:    open,
}

// ownColumns are not taken from a point's children. A build colours by a column
// named category unless it is told otherwise, which suits the kind of point.
var ownColumns = []string{"lon", "lat", "category", "track"}

// geometryColumn holds a step, if lines are asked for.
const geometryColumn = "geometry"

// usualColumns are there even in a file that lacks them, so that the same flags suit every file of a folder.
var usualColumns = []string{"name", "type", "sym", "ele", "time"}

// categories has the category of each kind of point.
var categories = map[string][]byte{
	"wpt":   []byte("waypoint"),
	"rtept": []byte("route"),
	"trkpt": []byte("track"),
}

func open(source *table.Source) (table.Table, error) {
	header := &table.Header{Names: slices.Concat(ownColumns, usualColumns)}
	if source.Lines {
		header.Names = append(header.Names, geometryColumn)
		header.Geometry = geometryColumn
	}
	return markup.NewTable(header, func(rows *markup.Rows) error {
		r := reader{Document: markup.Open(source), rows: rows, wantsLines: source.Lines}
		return r.Roots(func(root markup.Element) error {
			if root.Name != "gpx" {
				return errors.New("this is not GPX")
			}
			return r.readPoints(root, track{})
		})
	})
}

type reader struct {
	*markup.Document
	rows       *markup.Rows
	wantsLines bool
}

// A track is what a track or a route passes on to its points.
type track struct {
	name, activity []byte
}

// readPoints emits the points within the root, a route, a track or a segment.
func (r reader) readPoints(parent markup.Element, t track) error {
	isTrack := parent.Name == "trk" || parent.Name == "rte"
	steps := r.rows.NewSteps(geometryColumn)
	err := r.Children(parent, func(child markup.Element) (err error) {
		switch name := child.Name; {
		case categories[name] != nil:
			return r.Record(func() error { return r.readPoint(child, t, steps) })
		case name == "trk" || name == "rte" || name == "trkseg":
			return r.readPoints(child, t)
		case isTrack && name == "name":
			t.name, err = r.Text(child)
		case isTrack && name == "type":
			t.activity, err = r.Text(child)
		default:
			err = r.Skip(child)
		}
		return err
	})
	if err != nil {
		return err
	}
	return steps.End()
}

func (r reader) readPoint(point markup.Element, t track, steps *markup.Steps) error {
	line := r.Line()
	longitude, latitude := point.Attribute("lon"), point.Attribute("lat")
	row := make(markup.Row, 0, len(ownColumns)+len(usualColumns))
	r.rows.Set(&row, "lon", longitude)
	r.rows.Set(&row, "lat", latitude)
	r.rows.Set(&row, "category", categories[point.Name])
	r.rows.Set(&row, "track", t.name)
	r.rows.Set(&row, "type", t.activity)

	err := r.Children(point, func(child markup.Element) error {
		switch child.Name {
		case "link":
			return r.Skip(child)
		case "name", "cmt", "desc": // These may hold loose HTML.
			text, err := r.Text(child)
			r.rows.Set(&row, child.Name, text)
			return err
		}
		// GPX 1.1 keeps heart rates and the like within <extensions>, and 1.0 beside the usual children.
		return r.Leaves(child, func(name string, text []byte) {
			isExtension := name != child.Name
			if isExtension && isTaken(name, usualColumns) || isTaken(name, ownColumns) || r.wantsLines && name == geometryColumn {
				name = "extensions." + name
			}
			r.rows.Set(&row, name, text)
		})
	})
	switch {
	case err != nil:
		return err
	case r.wantsLines && point.Name == "wpt":
		r.rows.Set(&row, geometryColumn, fmt.Appendf(nil, "POINT(%s %s)", longitude, latitude))
	case r.wantsLines:
		return steps.Add(line, row, string(longitude)+" "+string(latitude))
	}
	return r.rows.Emit(line, row)
}

func isTaken(name string, columns []string) bool {
	return slices.ContainsFunc(columns, func(column string) bool { return strings.EqualFold(column, name) })
}
