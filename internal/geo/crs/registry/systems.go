package registry

import (
	_ "embed"
	"iter"
	"strings"

	"github.com/paulmach/orb"
)

//go:embed systems.tsv.gz
var packedSystems string

var systemLines = unpackOnce(packedSystems)

// The types of system that have a position on the earth. The others are "geocentric" and "vertical".
const (
	Geographic = "geographic"
	Projected  = "projected"
	Compound   = "compound"
)

// A System is what the registry says of one code.
type System struct {
	Code       string // such as "EPSG:27700"
	Datum      string // its code
	Title      string
	Type       string
	Deprecated bool
	Area       orb.Bound // zero if it is not known
	Meridian   float64   // the prime meridian, in degrees east of Greenwich
	Unit       float64   // in metres or degrees
	Axes       []string  // their directions
	Method     string
	Parameters []Parameter
	// SameAs stands for the method and the parameters. It is the code of a compound system's horizontal part,
	// or the WKT of a system that the database has only in that form.
	SameAs string
}

// A Parameter has its EPSG number as its name, and a value in degrees or metres.
type Parameter struct {
	Name  string
	Value float64
}

// FindSystem looks up a code such as "EPSG:27700".
func FindSystem(code string) (System, bool) {
	prefix := code + "\t"
	for _, line := range systemLines() {
		if strings.HasPrefix(line, prefix) {
			return parseSystem(line), true
		}
	}
	return System{}, false
}

// Systems yields the systems on the datum with the given code, or all for "": EPSG's first, deprecated ones last.
func Systems(datum string) iter.Seq[System] {
	prefix := datum + "\t"
	return func(yield func(System) bool) {
		for _, line := range systemLines() {
			_, rest, _ := strings.Cut(line, "\t")
			if (datum == "" || strings.HasPrefix(rest, prefix)) && !yield(parseSystem(line)) {
				return
			}
		}
	}
}

func parseSystem(line string) System {
	fields := strings.Split(line, "\t")
	system := System{
		Code:       fields[0],
		Datum:      fields[1],
		Title:      fields[2],
		Type:       fields[3],
		Deprecated: fields[4] == "1",
		Area:       area(fields[5]),
		Meridian:   number(fields[6]),
		Unit:       number(fields[7]),
		Axes:       strings.Fields(fields[8]),
		Method:     fields[9],
		SameAs:     fields[11],
	}
	for pair := range strings.FieldsSeq(fields[10]) {
		name, value, _ := strings.Cut(pair, "=")
		system.Parameters = append(system.Parameters, Parameter{Name: name, Value: number(value)})
	}
	return system
}
