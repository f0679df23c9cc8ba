package e2e

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// The trips have times and measures of several types, with NULLs, negative numbers, and text that cannot be read.
const (
	tripsHeader = "lon,lat,n,pickup,day,year,written,fare,tip,note\n"
	createTrips = `CREATE TABLE trips (lon double precision, lat double precision, n double precision, pickup timestamp,
		day date, year integer, written text, fare double precision, tip numeric(9, 2), note text)`
)

// tripsCSV has no header. Its places and values are few, so that a database has rows to group.
func tripsCSV() string {
	r := rand.New(rand.NewPCG(5, 6))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	orNull := func(text string) string { return pick(text, text, text, text, "") }
	var rows strings.Builder
	for range 5000 {
		at := time.Date(2023, 12, 28+r.IntN(8), 9*r.IntN(3), 29*r.IntN(3), r.IntN(60), 0, time.UTC)
		fields := []string{
			pick("-73.5", "2.25", "400"), pick("40.75", "48.5"), pick("1", "2", "0.125", "0"),
			orNull(at.Format(time.DateTime)), orNull(at.Format(time.DateOnly)), at.Format("2006"),
			orNull(pick(at.Format("2 Jan 2006 15:04"), at.Format(time.DateTime), "2023-12-30 25:00:00", "soon")),
			orNull(pick("12.5", "-3.25", "0.1", "0.00001", "123456.789")), orNull(pick("1.50", "-0.07", "0")),
			orNull(pick("7", "-1.234", "NA", "free")),
		}
		fmt.Fprintln(&rows, strings.Join(fields, ","))
	}
	return rows.String()
}

// tripsAgreeWithBuild is agreesWithBuild for times and measures.
func tripsAgreeWithBuild(t *testing.T, elsewhere func(flags []string) string) {
	t.Helper()
	file := write(t, t.TempDir(), "trips.csv", tripsHeader+tripsCSV())
	for _, options := range []string{
		"--time pickup", "--time pickup:hour --weight n", "--time pickup:week", "--time pickup:month", "--time pickup:year",
		"--time day", "--time day:month", "--time year", "--time written:day",
		"--measure fare --measure tip", "--measure note --measure year --weight n",
		"--time pickup:day --measure fare --weight n",
	} {
		flags := strings.Fields("--class year " + options)
		if got, want := elsewhere(flags), account(t, append(flags, file)...); got != want {
			t.Errorf("with %q got %s, want %s", options, got, want)
		}
	}
}
