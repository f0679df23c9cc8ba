package scan

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/text/words"
)

// A reason is why a row is skipped.
type reason int

const (
	usable reason = iota
	tooFewFields
	tooManyFields
	emptyCoordinate
	badCoordinate
	badLongitude
	badLatitude
	polar
	badMetres
	outsideExtent
	emptyWeight
	badWeight
	negativeWeight
	weightRange
	badPixel
	wrongHemisphere
	badGeometry
	lineGeometry
	badValue
	badDate
	outsideSystem
	badTime
	notPositive
	badRowTime
	notLine
	shortLine
	noTrack
	noTrackTime
	reasonCount
)

// These are keys of `build --json`, so they do not change.
var reasonNames = [reasonCount]string{
	tooFewFields:    "too few fields",
	tooManyFields:   "too many fields",
	emptyCoordinate: "empty coordinate",
	badCoordinate:   "coordinate is not a number",
	badLongitude:    "longitude out of range",
	badLatitude:     "latitude out of range",
	polar:           "latitude beyond Web Mercator",
	badMetres:       "metres out of range",
	outsideExtent:   "outside the extent",
	emptyWeight:     "empty weight",
	badWeight:       "weight is not a number",
	negativeWeight:  "negative weight",
	weightRange:     "weight out of range",
	badPixel:        "pixel out of range",
	wrongHemisphere: "hemisphere of the other axis",
	badGeometry:     "malformed geometry",
	lineGeometry:    "geometry is a line",
	badValue:        "value is not a number",
	badDate:         "value is not a date",
	outsideSystem:   "outside the coordinate system",
	badTime:         "coordinate is not a date or time",
	notPositive:     "not positive on a log axis",
	badRowTime:      "time is not a date",
	noTrack:         "no track id",
	noTrackTime:     "no time for a track",
	notLine:         "geometry is not a line",
	shortLine:       "line has one point",
}

// A fault is why a row is skipped. The zero fault is that of a usable row.
type fault struct {
	why reason
	// column is the one that could not be read, or at
	// the point, in the file's coordinates, that the domain refused.
	column int
	at     orb.Point
}

func (f fault) none() bool { return f.why == usable }

// explain describes the fault of a row for a user.
func (d *decoder) explain(f fault, fields [][]byte) string {
	name := words.Printable(d.plan.Name(f.column))
	nameAndValue := name + " " + words.Quote(string(parse.Trim(fields[f.column])))
	columnCount := len(d.plan.Header.Names)
	switch f.why {
	case tooFewFields:
		return fmt.Sprintf("the row has %d of the header's %d fields", len(fields), columnCount)
	case tooManyFields:
		return fmt.Sprintf("the row has %d fields and the header %d; "+
			"does a value hold a delimiter or a decimal comma without quotes?", len(fields), columnCount)
	case emptyCoordinate, emptyWeight:
		return name + " is empty"
	case badCoordinate, badWeight:
		return fmt.Sprintf("%s is not a number; is %s the right column?", nameAndValue, d.flagOf(f.column))
	case badValue:
		return nameAndValue + " is not a number"
	case badDate:
		return nameAndValue + " is not a date with the part that is wanted"
	case badRowTime:
		return nameAndValue + " is not " + d.times.Wanted(f.column)
	case badTime:
		return nameAndValue + " is not a date or time like the column's first, or its zone is unknown"
	case badGeometry:
		return nameAndValue + " is not sound WKT, WKB or GeoJSON, nor a pair of coordinates"
	case lineGeometry:
		return name + " is a line, whose length cannot be added to counts; --lines reads the lines and skips the rest"
	case notLine:
		return name + " is a point or a polygon, whose count cannot be added to lengths"
	case shortLine:
		return name + " is a line of one point, which has no length"
	case wrongHemisphere:
		return nameAndValue + " has the letter of the other axis; are --x and --y swapped?"
	case noTrack:
		return nameAndValue + " names no track"
	case noTrackTime:
		return nameAndValue + " gives the row no place in its track"
	case negativeWeight:
		return nameAndValue + " is negative"
	case polar:
		if !d.plan.IsMostlyOffMap && d.plan.InDegrees() { // Nothing is amiss with a few rows near a pole.
			return "latitude " + words.Number(f.at[1]) + " is beyond 85.05, where web maps end"
		}
	case notPositive:
		if len(d.plan.Dimensions) > 0 {
			return nameAndValue + " is not above 0, as --log needs"
		}
	case weightRange:
		return nameAndValue + " is outside 0.000001..9e15; scale the column"
	}
	return d.domain.explain(f.why, f.at)
}

// flagOf returns the flag that chooses a column, for a sentence.
func (d *decoder) flagOf(column int) string {
	switch column {
	case d.plan.Geometry:
		return "--geometry"
	case d.plan.Weight:
		return "--weight"
	case d.plan.Y:
		return "--y"
	case d.plan.X:
		return "--x"
	}
	return "that"
}
