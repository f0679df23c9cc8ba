package main

import (
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
)

type datum struct {
	code, title string
	ellipsoid   geodesy.Ellipsoid
	keys        []string
	shifts      []shift
}

type datums struct {
	list     []*datum
	ofSystem map[string]*datum  // by the code of a geodetic system
	meridian map[string]float64 // likewise
}

func readDatums(db *database) *datums {
	all := &datums{ofSystem: map[string]*datum{}, meridian: map[string]float64{}}
	ellipsoids := db.byCode("ellipsoid")
	byCode := map[string]*datum{}
	rows := db.inOrder("geodetic_datum")
	for _, r := range rows {
		ellipsoid := readEllipsoid(db, ellipsoids[r.code("ellipsoid_")])
		byCode[r.code("")] = &datum{code: r.code(""), title: r["name"], ellipsoid: ellipsoid}
	}
	twins := greenwichTwins(db)
	for _, r := range rows {
		if twin, ok := twins[r.code("")]; ok {
			byCode[r.code("")] = byCode[twin]
		} else {
			all.list = append(all.list, byCode[r.code("")])
		}
		byCode[r.code("")].addNames(registry.DatumName(r.code("")), r["name"])
	}

	datumRows := db.byCode("geodetic_datum")
	meridians := db.byCode("prime_meridian")
	for _, r := range db.inOrder("geodetic_crs") {
		meridian := meridians[datumRows[r.code("datum_")].code("prime_meridian_")]
		all.meridian[r.code("")] = db.convert(meridian.number("longitude"), meridian.code("uom_"))
		all.ofSystem[r.code("")] = byCode[r.code("datum_")]
		all.ofSystem[r.code("")].addNames(r.code(""), r["name"])
	}

	named := map[string]map[string]*datum{"geodetic_datum": byCode, "geodetic_crs": all.ofSystem}
	for _, alias := range db.query(`SELECT * FROM alias_name`) {
		if d := named[alias["table_name"]][alias.code("")]; d != nil {
			d.addNames(alias["alt_name"])
		}
	}
	return all
}

func readEllipsoid(db *database, r row) geodesy.Ellipsoid {
	major := r.number("semi_major_axis")
	ellipsoid := geodesy.NewEllipsoid(db.convert(major, r.code("uom_")), r.number("inv_flattening"))
	if minor := r.number("semi_minor_axis"); minor != 0 {
		ellipsoid.Flattening = 1 - minor/major
	}
	return ellipsoid
}

// greenwichTwins maps each datum with another prime meridian to the same datum measured from Greenwich.
func greenwichTwins(db *database) map[string]string {
	twins := map[string]string{}
	for _, r := range db.query(`
		SELECT s.datum_code AS source, t.datum_code AS target FROM other_transformation o
		JOIN geodetic_crs s ON (s.auth_name, s.code) = (o.source_crs_auth_name, o.source_crs_code)
		JOIN geodetic_crs t ON (t.auth_name, t.code) = (o.target_crs_auth_name, o.target_crs_code)
		JOIN geodetic_datum d ON (d.auth_name, d.code) = (s.datum_auth_name, s.datum_code)
		WHERE o.auth_name = 'EPSG' AND o.method_name = 'Longitude rotation' AND NOT o.deprecated
		AND d.prime_meridian_code != 8901 -- Greenwich
		ORDER BY o.code DESC -- so that the oldest wins`) {
		twins["EPSG:"+r["source"]] = "EPSG:" + r["target"]
	}
	return twins
}

func (d *datum) addNames(names ...string) {
	for _, name := range names {
		for _, key := range []string{registry.Key(name), registry.DatumKey(name)} {
			if key != "" && !slices.Contains(d.keys, key) {
				d.keys = append(d.keys, key)
			}
		}
	}
}

// records returns the lines that registry.FindDatums reads.
func (all *datums) records() [][]string {
	var records [][]string
	for _, d := range all.list {
		inverseFlattening := 0.0
		if d.ellipsoid.Flattening != 0 {
			inverseFlattening = 1 / d.ellipsoid.Flattening
		}
		keys := " " + strings.Join(d.keys, " ") + " "
		record := []string{keys, d.code, d.title, format(d.ellipsoid.Radius), format(inverseFlattening)}
		for _, s := range d.shifts {
			if len(s.steps) > 0 {
				record = append(record, strings.Join(s.steps, " "), formatArea(s.area), format(s.numbers[:]...))
			}
		}
		records = append(records, record)
	}
	return records
}
