package kml

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/input/markup"
)

// A shape is the geometries of one placemark.
type shape struct {
	parts orb.Collection
	// unreadable shows the first coordinates that could not be read. It starts with
	// "Point" or "Line", so a build takes it for malformed WKT and reports the row.
	unreadable []byte
}

func (s *shape) isEmpty() bool { return len(s.parts) == 0 && s.unreadable == nil }

// field returns the shape as WKB, or nil if it is empty.
func (s *shape) field() ([]byte, error) {
	switch {
	case s.unreadable != nil || len(s.parts) == 0:
		return s.unreadable, nil
	case len(s.parts) == 1:
		return wkb.Marshal(s.parts[0])
	}
	return wkb.Marshal(s.parts)
}

func (s *shape) spoil(kind string, coordinates []byte) {
	if s.unreadable == nil {
		s.unreadable = fmt.Appendf(nil, "%s: %s", kind, coordinates)
	}
}

func (s *shape) addPoint(coordinates []byte) {
	if len(coordinates) == 0 {
		return
	}
	if point, ok := parsePoint(coordinates); ok {
		s.parts = append(s.parts, point)
	} else {
		s.spoil("Point", coordinates)
	}
}

// line returns nil if the coordinates are empty or spoil the shape.
func (s *shape) line(coordinates []byte) orb.LineString {
	points, ok := parseTuples(coordinates)
	if !ok {
		s.spoil("Line", coordinates)
	}
	return points
}

// readGeometry adds a geometry to the placemark, and passes over any other element.
func (p *placemark) readGeometry(element markup.Element) error {
	switch element.Name {
	case "MultiGeometry", "MultiTrack", "GeometryCollection", "MultiPoint", "MultiLineString", "MultiPolygon":
		return p.Children(element, p.readGeometry)
	case "Point":
		return p.eachCoordinates(element, p.shape.addPoint)
	case "LineString", "LinearRing":
		return p.eachCoordinates(element, func(coordinates []byte) {
			p.shape.parts = append(p.shape.parts, p.shape.line(coordinates))
		})
	case "Polygon":
		return p.readPolygon(element)
	case "Model":
		return p.readModel(element)
	case "Track":
		return p.readTrack(element)
	}
	return p.Skip(element)
}

// eachCoordinates visits the text of every <coordinates> within an element.
func (p *placemark) eachCoordinates(element markup.Element, visit func([]byte)) error {
	return p.Leaves(element, func(name string, text []byte) {
		if name == "coordinates" {
			visit(text)
		}
	})
}

func (p *placemark) readPolygon(element markup.Element) error {
	var outlines, holes []orb.Ring
	err := p.Children(element, func(child markup.Element) error {
		rings := &outlines
		if child.Name == "innerBoundaryIs" {
			rings = &holes
		}
		return p.eachCoordinates(child, func(coordinates []byte) {
			if ring := orb.Ring(p.shape.line(coordinates)); len(ring) > 0 {
				*rings = append(*rings, space.Closed(ring))
			}
		})
	})
	// There should be one outline. Any others become polygons of their own, and the holes go with the first.
	for _, outline := range outlines {
		p.shape.parts = append(p.shape.parts, orb.Polygon(slices.Insert(holes, 0, outline)))
		holes = nil
	}
	return err
}

// readModel takes a 3D model as the point where it stands.
func (p *placemark) readModel(model markup.Element) error {
	var longitude, latitude []byte
	err := p.Leaves(model, func(name string, text []byte) {
		switch name {
		case "longitude":
			longitude = text
		case "latitude":
			latitude = text
		}
	})
	p.shape.addPoint(bytes.TrimSpace(fmt.Appendf(nil, "%s %s", longitude, latitude)))
	return err
}
