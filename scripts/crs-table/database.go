package main

import (
	"database/sql"
	"fmt"
	"log"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/sqlite"
)

// A row holds its columns as text, by name. NULL is "".
type row map[string]string

// code joins the two columns that name an object: code("datum_") is datum_auth_name:datum_code.
func (r row) code(prefix string) string { return r[prefix+"auth_name"] + ":" + r[prefix+"code"] }

func (r row) number(column string) float64 {
	if r[column] == "" {
		return 0
	}
	value, err := strconv.ParseFloat(r[column], 64)
	check(err)
	return value
}

// A database is proj.db, with the tables that everything refers to held in memory.
type database struct {
	handle *sql.DB
	units  map[string]row
	areas  map[string]orb.Bound // by table and code
}

func newDatabase(handle *sql.DB) *database {
	db := &database{handle: handle, areas: map[string]orb.Bound{}}
	db.units = db.byCode("unit_of_measure")
	extents := db.byCode("extent")
	for _, usage := range db.query(`SELECT * FROM usage`) {
		extent := extents[usage.code("extent_")]
		area := orb.Bound{
			Min: orb.Point{extent.number("west_lon"), extent.number("south_lat")},
			Max: orb.Point{extent.number("east_lon"), extent.number("north_lat")},
		}
		if area.Right() < area.Left() {
			area.Max[0] += 360
		}
		key := usage["object_table_name"] + usage.code("object_")
		if registry.Size(area) > registry.Size(db.areas[key]) {
			db.areas[key] = area
		}
	}
	return db
}

func (db *database) query(statement string) []row {
	texts, err := sqlite.Texts(db.handle, statement)
	check(err)
	rows := make([]row, len(texts))
	for i := range texts {
		rows[i] = texts[i]
	}
	return rows
}

// inOrder returns EPSG's and ESRI's rows of a table, the most trusted first.
func (db *database) inOrder(table string) []row {
	return db.query(`SELECT * FROM ` + table + ` WHERE auth_name IN ('EPSG', 'ESRI')
		ORDER BY deprecated, auth_name, CAST(code AS INTEGER), code`)
}

func (db *database) byCode(table string) map[string]row {
	rows := map[string]row{}
	for _, r := range db.query(`SELECT * FROM ` + table) {
		rows[r.code("")] = r
	}
	return rows
}

// convert returns a value of the given unit in metres or degrees, or as a plain ratio.
func (db *database) convert(value float64, unitCode string) float64 {
	const sexagesimal = "EPSG:9110"
	unit := db.units[unitCode]
	switch {
	case value == 0:
		return 0
	case unitCode == sexagesimal:
		return fromSexagesimal(value)
	case unit["type"] == "angle" && strings.HasPrefix(unit["name"], "degree"):
		return value
	case unit["conv_factor"] == "":
		log.Fatalf("the unit %s has no factor", unitCode)
	case unit["type"] == "angle":
		return value * unit.number("conv_factor") / geodesy.Degree
	}
	return value * unit.number("conv_factor")
}

// fromSexagesimal reads DDD.MMSSsss.
func fromSexagesimal(value float64) float64 {
	degrees, fraction, _ := strings.Cut(fmt.Sprintf("%.12f", math.Abs(value)), ".")
	parts := row{"degrees": degrees, "minutes": fraction[:2], "seconds": fraction[2:4] + "." + fraction[4:]}
	return math.Copysign(parts.number("degrees")+parts.number("minutes")/60+parts.number("seconds")/3600, value)
}

// format writes numbers with enough digits for a tenth of a millimetre.
func format(values ...float64) string {
	const digits = 12
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = strconv.FormatFloat(value, 'g', digits, 64)
	}
	return strings.Join(words, " ")
}

func formatArea(area orb.Bound) string {
	return format(area.Left(), area.Bottom(), area.Right(), area.Top())
}
