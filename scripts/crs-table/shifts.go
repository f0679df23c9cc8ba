package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
)

// What counts against a shift besides its stated accuracy, in metres.
const (
	unstatedAccuracy = 100
	detourCost       = 3    // for going by way of another datum
	esriCost         = 1000 // ESRI's operations serve only where EPSG has none
)

// A shift is one Helmert operation, or the sum of a few.
type shift struct {
	steps   []string
	to      *datum
	area    orb.Bound
	cost    float64
	numbers [7]float64 // as in TOWGS84
}

// noShift is the way to WGS 84 from a datum that agrees with it.
var noShift = []shift{{area: registry.World}}

// findShifts gives each datum its ways to WGS 84.
//
// The datums of the satellite age are settled first, and only by way of each other: a detour through an old survey
// would give them that survey's errors. The old datums then go to any of those, or failing that, to another old one.
func findShifts(db *database, all *datums) {
	operations := readOperations(db, all)
	var modern, old []*datum
	for _, d := range all.list {
		switch {
		case d.code == registry.WGS84:
			d.shifts = noShift
		case d.ellipsoid.OfSatelliteAge():
			modern = append(modern, d)
		case d.ellipsoid.Flattening != 0: // Latitudes on a sphere are by custom those of WGS 84.
			old = append(old, d)
		}
	}
	settle(modern, operations)
	for _, d := range modern {
		if d.shifts == nil {
			d.shifts = noShift
		}
	}
	settle(old, operations)
	for _, d := range old {
		if d.shifts == nil {
			d.shifts = namesakeShifts(d, old)
		}
	}
}

// namesakeShifts serves a deprecated datum, such as the first SAD69, whose operations all moved to its replacement.
func namesakeShifts(d *datum, others []*datum) []shift {
	const sameEllipsoid = 3 // metres
	for _, other := range others {
		sameName := slices.Contains(other.keys, registry.Key(d.title))
		if other.shifts != nil && sameName && other.ellipsoid.Within(sameEllipsoid, d.ellipsoid) {
			return other.shifts
		}
	}
	return nil
}

// settle works outward, a step in each round, from the datums that already have shifts.
func settle(datums []*datum, operations map[*datum][]shift) {
	for {
		found := map[*datum][]shift{}
		for _, d := range datums {
			if d.shifts != nil {
				continue
			}
			if shifts := shiftsFrom(d, operations[d]); shifts != nil {
				found[d] = shifts
			}
		}
		if len(found) == 0 {
			return
		}
		for d, shifts := range found {
			d.shifts = shifts
		}
	}
}

// shiftsFrom joins each operation to each shift of the datum that it leads to, and returns the useful ones, best first.
func shiftsFrom(d *datum, operations []shift) []shift {
	var joined []shift
	for _, first := range operations {
		for _, rest := range first.to.shifts {
			if sum := first.then(rest); registry.Size(sum.area) > 0 {
				joined = append(joined, sum)
			}
		}
	}
	slices.SortStableFunc(joined, func(a, b shift) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(registry.Size(b.area), registry.Size(a.area)))
	})
	var useful []shift
	for _, s := range joined {
		if d.ellipsoid.OfSatelliteAge() && s.cost < unstatedAccuracy && geodesy.NewHelmert(s.numbers).Negligible() {
			return noShift
		}
		if !slices.ContainsFunc(useful, s.liesIn) {
			useful = append(useful, s)
		}
	}
	if len(useful) > 0 && d.ellipsoid.OfSatelliteAge() && geodesy.NewHelmert(useful[0].numbers).Negligible() {
		return noShift
	}
	return useful
}

func (s shift) liesIn(other shift) bool { return registry.Overlap(s.area, other.area) == s.area }

// then adds two shifts. They are so small that the terms left out come to centimetres.
func (s shift) then(next shift) shift {
	if s.to.code != registry.WGS84 {
		s.cost += detourCost + next.cost
	}
	s.steps = slices.Concat(s.steps, next.steps)
	s.area = registry.Overlap(s.area, next.area)
	for i := range s.numbers {
		s.numbers[i] += next.numbers[i]
	}
	return s
}

// readOperations returns the current Helmert operations that lead from each datum, both ways, the newest first.
func readOperations(db *database, all *datums) map[*datum][]shift {
	operations := map[*datum][]shift{}
	for _, r := range db.query(`
		SELECT * FROM helmert_transformation h
		WHERE auth_name IN ('EPSG', 'ESRI') AND NOT deprecated AND method_name NOT LIKE 'Time-%'
		AND NOT EXISTS (SELECT 1 FROM supersession WHERE same_source_target_crs
			AND (superseded_table_name, replacement_table_name) = ('helmert_transformation', 'helmert_transformation')
			AND (superseded_auth_name, superseded_code) = (h.auth_name, h.code))
		ORDER BY auth_name, CAST(code AS INTEGER) DESC`) {
		from := all.ofSystem[r.code("source_crs_")]
		forward := shift{
			steps:   []string{r.code("")},
			to:      all.ofSystem[r.code("target_crs_")],
			area:    db.areas["helmert_transformation"+r.code("")],
			cost:    operationCost(r),
			numbers: readHelmert(db, r),
		}
		if from == nil || forward.to == nil {
			continue
		}
		backward := shift{steps: []string{"-" + r.code("")}, to: from, area: forward.area, cost: forward.cost}
		for i, number := range forward.numbers {
			backward.numbers[i] = -number
		}
		operations[from] = append(operations[from], forward)
		operations[forward.to] = append(operations[forward.to], backward)
	}
	return operations
}

func operationCost(r row) float64 {
	cost := r.number("accuracy")
	if r["accuracy"] == "" {
		cost = unstatedAccuracy
	}
	if r["auth_name"] == "ESRI" {
		cost += esriCost
	}
	return cost
}

// readHelmert returns an operation's numbers in the position vector convention, about the earth's centre.
func readHelmert(db *database, r row) (numbers [7]float64) {
	arcSeconds := 3600.0
	if method := r["method_name"]; strings.Contains(method, "Coordinate Frame") || strings.Contains(method, "(CF ") {
		arcSeconds = -arcSeconds
	}
	var pivot geodesy.Vector
	for i, axis := range []string{"x", "y", "z"} {
		numbers[i] = db.convert(r.number("t"+axis), r.code("translation_uom_"))
		numbers[3+i] = db.convert(r.number("r"+axis), r.code("rotation_uom_")) * arcSeconds
		pivot[i] = db.convert(r.number("p"+axis), r.code("pivot_uom_"))
	}
	numbers[6] = db.convert(r.number("scale_difference"), r.code("scale_difference_uom_")) * 1e6

	// Molodensky-Badekas turns about a pivot. That is the same turn about the centre, and one more translation.
	turn := geodesy.NewHelmert(numbers)
	turn.Translation = geodesy.Vector{}
	for i, turned := range turn.Apply(pivot) {
		numbers[i] += pivot[i] - turned
	}
	return numbers
}
