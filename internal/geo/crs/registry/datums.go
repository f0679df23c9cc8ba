package registry

import (
	_ "embed"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
)

//go:embed datums.tsv.gz
var packedDatums string

var datumLines = unpackOnce(packedDatums)

// WGS84 is the code of that datum.
const WGS84 = "EPSG:6326"

// A Datum ties an ellipsoid to the earth. Datums that differ only in their prime meridian are one here.
type Datum struct {
	Code      string
	Title     string
	Ellipsoid geodesy.Ellipsoid
	// Shifts lead to WGS 84, the best first. There are none if none is needed, or if none is known.
	Shifts []Shift
}

// A Shift is a way to WGS 84 that holds in one area.
type Shift struct {
	// Steps are the codes of the operations that the shift is the sum of. A "-" marks one that is taken backwards.
	Steps   []string
	Area    orb.Bound
	Helmert geodesy.Helmert
}

// DatumName makes a name for FindDatums of a datum's code. EPSG gives some numbers to both a datum and a system.
func DatumName(code string) string { return "datum " + code }

// FindDatums returns the datums that go by a name, current ones first.
// The name may be a datum's or a geographic system's: its title, an alias, or its code.
func FindDatums(name string) []Datum {
	if datums := datumsWithKey(Key(name)); len(datums) > 0 { // D_Camacupa is one datum, and Camacupa is two.
		return datums
	}
	return datumsWithKey(DatumKey(name))
}

func datumsWithKey(key string) []Datum {
	key = " " + key + " "
	var datums []Datum
	for _, line := range datumLines() {
		if keys, rest, _ := strings.Cut(line, "\t"); strings.Contains(keys, key) {
			datums = append(datums, parseDatum(rest))
		}
	}
	return datums
}

func parseDatum(line string) Datum {
	const fieldsPerShift = 3
	fields := strings.Split(line, "\t")
	datum := Datum{
		Code:      fields[0],
		Title:     fields[1],
		Ellipsoid: geodesy.NewEllipsoid(number(fields[2]), number(fields[3])),
	}
	for rest := fields[4:]; len(rest) > 0; rest = rest[fieldsPerShift:] {
		datum.Shifts = append(datum.Shifts, Shift{
			Steps:   strings.Fields(rest[0]),
			Area:    area(rest[1]),
			Helmert: geodesy.NewHelmert([7]float64(numbers(rest[2]))),
		})
	}
	return datum
}
