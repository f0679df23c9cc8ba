package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/registry"
)

// A system has the fields of registry.System, as text.
type system struct {
	code, datum, title, kind, deprecated, area       string
	meridian, unit, axes, method, parameters, sameAs string
}

// systemRecords returns the lines that registry.FindSystem reads.
func systemRecords(db *database, all *datums) (geographic, other [][]string) {
	axes := map[string][]row{}
	for _, axis := range db.query(`SELECT * FROM axis WHERE coordinate_system_order <= 2
		ORDER BY coordinate_system_order`) {
		key := axis.code("coordinate_system_")
		axes[key] = append(axes[key], axis)
	}
	conversions := db.byCode("conversion")

	var systems []system
	for _, table := range []string{"geodetic_crs", "projected_crs", "compound_crs", "vertical_crs"} {
		for _, r := range db.inOrder(table) {
			s := system{
				code:       r.code(""),
				title:      r["name"],
				kind:       strings.TrimSuffix(table, "_crs"),
				deprecated: r["deprecated"],
				area:       formatArea(db.areas[table+r.code("")]),
				sameAs:     r["text_definition"],
			}
			switch table {
			case "geodetic_crs":
				s.kind = strings.Fields(r["type"])[0]
				s.setDatum(all, s.code)
				s.setAxes(db, axes[r.code("coordinate_system_")])
			case "projected_crs":
				s.setDatum(all, r.code("geodetic_crs_"))
				s.setAxes(db, axes[r.code("coordinate_system_")])
				s.setConversion(db, conversions[r.code("conversion_")])
			case "compound_crs":
				s.kind = registry.Compound
				s.sameAs = r.code("horiz_crs_")
			}
			systems = append(systems, s)
		}
	}
	slices.SortStableFunc(systems, func(a, b system) int { return cmp.Compare(a.deprecated, b.deprecated) })

	for _, s := range systems {
		record := []string{
			s.code, s.datum, s.title, s.kind, s.deprecated, s.area,
			s.meridian, s.unit, s.axes, s.method, s.parameters, s.sameAs,
		}
		if s.kind == registry.Geographic {
			geographic = append(geographic, record)
		} else {
			other = append(other, record)
		}
	}
	return geographic, other
}

func (s *system) setDatum(all *datums, geodeticCode string) {
	if d := all.ofSystem[geodeticCode]; d != nil {
		s.datum = d.code
		s.meridian = format(all.meridian[geodeticCode])
	}
}

func (s *system) setAxes(db *database, axes []row) {
	var directions []string
	for _, axis := range axes {
		direction := strings.Fields(axis["orientation"])[0] // Polar axes are like "North along 90°E".
		directions = append(directions, strings.ToLower(direction))
		s.unit = format(db.convert(1, axis.code("uom_")))
	}
	s.axes = strings.Join(directions, " ")
}

func (s *system) setConversion(db *database, conversion row) {
	const maxParameters = 7
	var pairs []string
	for i := 1; i <= maxParameters; i++ {
		prefix := fmt.Sprintf("param%d_", i)
		if code := conversion[prefix+"code"]; code != "" {
			value := db.convert(conversion.number(prefix+"value"), conversion.code(prefix+"uom_"))
			pairs = append(pairs, code+"="+format(value))
		}
	}
	s.method = conversion["method_name"]
	s.parameters = strings.Join(pairs, " ")
}
