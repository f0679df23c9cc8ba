package registry

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// The geographic systems have a small file to themselves, so that data in degrees does not wait for the large one.
var (
	//go:embed geographic.tsv.gz
	packedGeographic string
	//go:embed other.tsv.gz
	packedOther string

	geographicLines = unpackOnce(packedGeographic)
	otherLines      = unpackOnce(packedOther)
)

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
	for line := range systemLines {
		if strings.HasPrefix(line, prefix) {
			return parseSystem(line), true
		}
	}
	return System{}, false
}

// SystemsOn returns the systems of a type on the datum with the given code: EPSG's first, deprecated ones last.
func SystemsOn(datum, systemType string) []System {
	lines := otherLines
	if systemType == Geographic {
		lines = geographicLines
	}
	prefix := datum + "\t"
	var systems []System
	for _, line := range lines() {
		if _, rest, _ := strings.Cut(line, "\t"); strings.HasPrefix(rest, prefix) {
			systems = append(systems, parseSystem(line))
		}
	}
	return slices.DeleteFunc(systems, func(s System) bool { return s.Type != systemType })
}

// All yields every system.
func All(yield func(System) bool) {
	for line := range systemLines {
		if !yield(parseSystem(line)) {
			return
		}
	}
}

func systemLines(yield func(string) bool) {
	for _, lines := range []func() []string{geographicLines, otherLines} {
		for _, line := range lines() {
			if !yield(line) {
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
