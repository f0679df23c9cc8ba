// Package feature reads boundary files into named polygons and lines, in the file's own coordinates. It knows nothing
// of grids or pixels: package boundary projects the features into regions.
//
// TopoJSON and GeoJSON are read here (document.go). Any other format is a table of package input (table.go).
package feature

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"
)

// The most that one file may hold. The messages that refuse more give these numbers too.
const (
	maxFeatures = 500_000
	maxPoints   = 100_000_000
)

var (
	errTooManyFeatures = errors.New("the regions are over the limit of 500,000")
	errTooManyPoints   = errors.New("the points are over the limit of 100 million; simplify the boundaries")
)

// A Collection is the features of a file, even the empty ones, so that a feature's index is its place in the file.
type Collection struct {
	Features []Feature
	// System is the coordinate system that the file declares, for crs.Parse, or "".
	System string
}

// A Feature is one member of a boundary file. It may have no rings, no lines and no points.
type Feature struct {
	// ID may be empty, or the same as another feature's.
	ID         string
	Properties Properties
	// Rings holds the outer rings and the holes of all its polygons alike, in any order and direction. A ring need
	// not repeat its first point.
	Rings  []orb.LineString
	Lines  []orb.LineString
	Points []orb.Point
}

// Properties is the text of a JSON object, or empty. It stays as text, which is compact, since few are ever looked at.
type Properties []byte

// Text returns a property as text, or "" if there is none. It prefers the exact name, and then accepts any letter
// case. Each call parses the object.
func (p Properties) Text(name string) string {
	values := p.values()
	if value, ok := values[name]; ok {
		return textOf(value)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if strings.EqualFold(key, name) {
			return textOf(values[key])
		}
	}
	return ""
}

func (p Properties) values() map[string]jsontext.Value {
	var values map[string]jsontext.Value
	_ = json.Unmarshal(p, &values, lenient) // What is not an object has no properties.
	return values
}

// textOf returns a JSON string unquoted, null as "", and any other value as it is written.
func textOf(value jsontext.Value) string {
	var text string
	if err := json.Unmarshal(value, &text, lenient); err != nil {
		return string(value)
	}
	return text
}
