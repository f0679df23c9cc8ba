package kml

import (
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/input/markup"
)

// timeColumns has the column of each child of a TimeStamp or a TimeSpan.
var timeColumns = map[string]string{"when": "time", "begin": "begin", "end": "end"}

// A placemark gathers one Placemark, whose children may come in any order.
type placemark struct {
	*reader
	row    markup.Row
	shape  shape
	tracks []*track
}

// readPlacemark emits a row for the placemark's shape, and one for each point of its tracks.
func (r *reader) readPlacemark(element markup.Element, folder []byte) error {
	line := r.Line()
	p := &placemark{reader: r}
	r.rows.Set(&p.row, "folder", folder)
	if err := r.Children(element, p.readChild); err != nil {
		return err
	}

	for _, t := range p.tracks {
		if err := p.emitTrack(t); err != nil {
			return err
		}
	}
	if len(p.tracks) > 0 && p.shape.isEmpty() {
		return nil
	}
	return p.emit(line, p.row, p.shape)
}

func (r *reader) emit(line int64, row markup.Row, s shape) error {
	field, err := s.field()
	if err != nil {
		return err
	}
	r.rows.Set(&row, geometryColumn, field)
	return r.rows.Emit(line, row)
}

func (p *placemark) readChild(child markup.Element) error {
	switch child.Name {
	case "name", "description", "address":
		return p.readValue(child, child.Name)
	case "TimeStamp", "TimeSpan":
		return p.Leaves(child, func(name string, text []byte) {
			if column, ok := timeColumns[name]; ok {
				p.rows.Set(&p.row, column, text)
			}
		})
	case "ExtendedData":
		return p.Children(child, p.readData)
	}
	return p.readGeometry(child)
}

// readData reads a child of ExtendedData.
func (p *placemark) readData(data markup.Element) error {
	name := dataColumn(string(data.Attribute("name")))
	switch data.Name {
	case "SchemaData":
		return p.Children(data, p.readData)
	case "SimpleData":
		return p.readValue(data, name)
	case "Data":
		return p.Children(data, func(child markup.Element) error {
			if child.Name != "value" {
				return p.Skip(child)
			}
			return p.readValue(child, name)
		})
	}
	// Anything else is XML of the writer's own.
	return p.Leaves(data, func(name string, text []byte) { p.rows.Set(&p.row, dataColumn(name), text) })
}

// dataColumn keeps a value of the writer's own from taking the place of the shape.
func dataColumn(name string) string {
	if name == geometryColumn {
		return "data." + name
	}
	return name
}

func (p *placemark) readValue(element markup.Element, column string) error {
	text, err := p.Text(element)
	p.rows.Set(&p.row, column, text)
	return err
}

// A track is a gx:Track. Each of its columns has a value for each point, in the same order.
type track struct {
	points  []trackPoint
	columns []trackColumn
}

type trackPoint struct {
	line        int64
	coordinates []byte
}

type trackColumn struct {
	name   string
	values [][]byte
}

func (p *placemark) readTrack(element markup.Element) error {
	t := &track{columns: []trackColumn{{name: timeColumns["when"]}}}
	p.tracks = append(p.tracks, t)
	return p.Children(element, func(child markup.Element) error {
		switch child.Name {
		case "when":
			return p.appendText(&t.columns[0], child)
		case "coord":
			line := p.Line()
			text, err := p.Text(child)
			t.points = append(t.points, trackPoint{line: line, coordinates: text})
			return err
		}
		return p.readArrays(t, child)
	})
}

// readArrays reads the gx:SimpleArrayData in a track's ExtendedData, such as heart rates.
func (p *placemark) readArrays(t *track, element markup.Element) error {
	switch element.Name {
	case "ExtendedData", "SchemaData":
		return p.Children(element, func(child markup.Element) error { return p.readArrays(t, child) })
	case "SimpleArrayData":
		column := trackColumn{name: dataColumn(string(element.Attribute("name")))}
		err := p.Children(element, func(child markup.Element) error {
			if child.Name != "value" {
				return p.Skip(child)
			}
			return p.appendText(&column, child)
		})
		t.columns = append(t.columns, column)
		return err
	}
	return p.Skip(element)
}

func (p *placemark) appendText(column *trackColumn, element markup.Element) error {
	text, err := p.Text(element)
	column.values = append(column.values, text)
	return err
}

func (p *placemark) emitTrack(t *track) error {
	steps := p.rows.NewSteps(geometryColumn)
	for i, point := range t.points {
		t.columns = slices.DeleteFunc(t.columns, func(c trackColumn) bool { return i >= len(c.values) })
		row := slices.Clone(p.row)
		for _, column := range t.columns {
			p.rows.Set(&row, column.name, column.values[i])
		}
		if err := p.emitTrackPoint(point, row, steps); err != nil {
			return err
		}
	}
	return steps.End()
}

// emitTrackPoint makes a point the end of a step if lines are asked for, unless it has no position.
func (p *placemark) emitTrackPoint(point trackPoint, row markup.Row, steps *markup.Steps) error {
	if at, ok := parsePoint(point.coordinates); ok && p.wantsLines {
		return steps.Add(point.line, row, fmt.Sprint(at[0], at[1]))
	}
	var s shape
	s.addPoint(point.coordinates)
	return p.emit(point.line, row, s)
}
