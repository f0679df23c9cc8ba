package parse

import (
	"bytes"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"
)

// A geoJSON is a geometry object. Its coordinates wait for its type, which may come after them.
type geoJSON struct {
	Type        string
	Coordinates jsontext.Value
	Geometries  []geoJSON
}

var lenientJSON = json.JoinOptions(
	json.MatchCaseInsensitiveNames(true),
	jsontext.AllowDuplicateNames(true),
	jsontext.AllowInvalidUTF8(true),
)

func (g *Geometry) readGeoJSON(text []byte) error {
	var shape geoJSON
	if nestsTooDeep(text) || json.Unmarshal(text, &shape, lenientJSON) != nil || g.addGeoJSON(shape) != nil {
		return errMalformed
	}
	return nil
}

func nestsTooDeep(text []byte) bool {
	depth := 0
	for _, c := range text {
		switch c {
		case '[', '{':
			depth++
			if depth > maxNesting {
				return true
			}
		case ']', '}':
			depth--
		}
	}
	return false
}

func (g *Geometry) addGeoJSON(shape geoJSON) error {
	switch shape.Type {
	case "Point":
		return addCoordinates(shape.Coordinates, g.addJSONPoint)
	case "MultiPoint":
		return addCoordinates(shape.Coordinates, forEach(g.addJSONPoint))
	case "LineString":
		return addCoordinates(shape.Coordinates, g.addJSONLine)
	case "MultiLineString":
		return addCoordinates(shape.Coordinates, forEach(g.addJSONLine))
	case "Polygon":
		return addCoordinates(shape.Coordinates, g.addJSONPolygon)
	case "MultiPolygon":
		return addCoordinates(shape.Coordinates, forEach(g.addJSONPolygon))
	case "GeometryCollection":
		for _, part := range shape.Geometries {
			if err := g.addGeoJSON(part); err != nil {
				return err
			}
		}
		return nil
	}
	return errMalformed
}

// addCoordinates decodes coordinates as what add takes. An empty geometry has none, or has null or [].
func addCoordinates[T any](coordinates jsontext.Value, add func(T)) error {
	if len(bytes.Trim(coordinates, "[] \t\r\n")) == 0 || coordinates.Kind() == 'n' {
		return nil
	}
	var decoded T
	if err := json.Unmarshal(coordinates, &decoded); err != nil {
		return err
	}
	add(decoded)
	return nil
}

// forEach makes a function that adds one part into a function that adds a list of them.
func forEach[T any](add func(T)) func([]T) {
	return func(parts []T) {
		for _, part := range parts {
			add(part)
		}
	}
}

func (g *Geometry) addJSONPoint(p jsonPosition) { g.Points = append(g.Points, orb.Point(p)) }

func (g *Geometry) addJSONLine(line []jsonPosition) { g.addLine(pointsOf(line)) }

func (g *Geometry) addJSONPolygon(rings [][]jsonPosition) {
	var polygon orb.Polygon
	for _, ring := range rings {
		polygon = appendRing(polygon, pointsOf(ring))
	}
	g.addPolygon(polygon)
}

func pointsOf(positions []jsonPosition) []orb.Point {
	points := make([]orb.Point, len(positions))
	for i, p := range positions {
		points[i] = orb.Point(p)
	}
	return points
}

// A jsonPosition is the first two numbers of a list. They may be written as strings.
type jsonPosition orb.Point

// UnmarshalJSONFrom implements json.UnmarshalerFrom.
func (p *jsonPosition) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if start, err := decoder.ReadToken(); err != nil || start.Kind() != '[' {
		return errMalformed
	}
	for axis := range p {
		value, err := decoder.ReadValue()
		if err != nil {
			return err
		}
		var ok bool
		if p[axis], ok = Float(bytes.Trim(value, `" `)); !ok {
			return errMalformed
		}
	}
	for decoder.PeekKind() != ']' { // A height or a measure may be anything, even null.
		if err := decoder.SkipValue(); err != nil {
			return err
		}
	}
	_, err := decoder.ReadToken()
	return err
}
