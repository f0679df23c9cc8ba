package query_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// A trip is a row whose weight is in halves and whose fare is in quarters, so that floats add them up exactly.
type trip struct {
	kit.Point
	day  string  // or "" for none
	when string  // to the minute
	fare float64 // or NaN
}

func dayOf(n int) string { return time.Date(2023, 1, 1+n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) }

func buildTrips(t *testing.T, n int) ([]trip, *dtile.File) {
	random := rand.New(rand.NewPCG(7, 8))
	var trips []trip
	var csv strings.Builder
	csv.WriteString("lon,lat,kind,shade,weight,when,fare\n")
	for _, p := range kit.Cloud(9, n) {
		row := trip{Point: p.Times(float64(1+random.IntN(6)) / 2), fare: math.NaN()}
		var fare string
		if random.IntN(20) > 0 {
			row.day = dayOf(random.IntN(400))
			row.when = fmt.Sprintf("%sT%02d:17", row.day, random.IntN(24))
		}
		if random.IntN(5) > 0 && (p.Kind != "elm" || p.Lat > 0) {
			row.fare = float64(random.IntN(400)-150) / 4
			fare = fmt.Sprint(row.fare)
		}
		fmt.Fprintf(&csv, "%v,%v,%s,%s,%v,%s,%s\n", p.Lon, p.Lat, p.Kind, p.Shade, row.Weight, row.when, fare)
		trips = append(trips, row)
	}
	path := filepath.Join(t.TempDir(), "trips.dtile")
	_, err := pipeline.Build(t.Context(), path, []string{kit.File(t, "trips.csv", csv.String())}, pipeline.BuildOptions{
		Classes: []string{"kind", "shade"}, Weight: "weight", Measures: []string{"fare"}, Time: "when", MaxZoom: new(20),
	})
	kit.Check(t, err)
	return trips, kit.Open(t, path)
}

// A district is a rectangular region. One has no trips, one has no people, and one does not say.
type district struct {
	box    dtile.Box
	people string
}

var districts = []district{
	{dtile.Box{West: -100, South: 3, East: -5, North: 70}, "1250"},
	{dtile.Box{West: -3, South: -3, East: 3, North: 2}, `"40.5"`},
	{dtile.Box{West: 10, South: -40, East: 20, North: -20}, "0"},
	{dtile.Box{West: 21, South: -40, East: 30, North: -20}, "null"},
	{dtile.Box{West: 90, South: -80, East: 91, North: -79}, "7"},
}

func districtsFile(t *testing.T) string {
	var features []string
	for _, d := range districts {
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"people":%s},"geometry":{"type":"Polygon",
			"coordinates":[[[%[2]v,%[3]v],[%[4]v,%[3]v],[%[4]v,%[5]v],[%[2]v,%[5]v],[%[2]v,%[3]v]]]}}`,
			d.people, d.box.West, d.box.South, d.box.East, d.box.North))
	}
	return kit.File(t, "districts.json", `{"type":"FeatureCollection","features":[`+strings.Join(features, ",")+"]}")
}

func (p trip) isIn(box dtile.Box) bool {
	east := math.Mod(p.Lon-box.West+360, 360)
	return east <= math.Mod(box.East-box.West+360, 360) && p.Lat >= box.South && p.Lat <= box.North
}

// isDuring takes FROM/TO in days, or "" for all time.
func (p trip) isDuring(days string) bool {
	from, to, _ := strings.Cut(days, "/")
	return days == "" || from <= p.day && p.day <= to
}

func randomDays(random *rand.Rand) string {
	first := random.IntN(440) - 20
	return dayOf(first) + "/" + dayOf(first+random.IntN(1<<random.IntN(10)))
}

// randomChoice returns some terms and perhaps a box, and whether they keep a trip, whatever its time.
func randomChoice(random *rand.Rand) (terms query.Terms, box *dtile.Box, keeps func(trip) bool) {
	terms.Filter = [][]string{nil, {"shade:dark"}, {"kind:ash", "kind:elm", "kind:birch"}}[random.IntN(3)]
	terms.Exclude = [][]string{nil, {"kind:birch"}, {"kind:cedar", "shade:light"}}[random.IntN(3)]
	if random.IntN(3) > 0 {
		terms.Time = randomDays(random)
	}
	if random.IntN(2) == 0 {
		box = &dtile.Box{
			West: random.Float64()*360 - 180, South: -random.Float64() * 80,
			East: random.Float64()*360 - 180, North: random.Float64() * 80,
		}
	}
	return terms, box, func(p trip) bool {
		isAmong := func(terms []string) bool {
			return slices.Contains(terms, "kind:"+p.Kind) || slices.Contains(terms, "shade:"+p.Shade)
		}
		return (terms.Filter == nil || isAmong(terms.Filter)) && !isAmong(terms.Exclude) && (box == nil || p.isIn(*box))
	}
}

// A ledger adds up the trips of one row of a table.
type ledger struct {
	count, before, ash, elm, paid, fares float64
}

func (l *ledger) add(p trip) {
	l.count += p.Weight
	l.ash += map[bool]float64{true: p.Weight}[p.Kind == "ash"]
	l.elm += map[bool]float64{true: p.Weight}[p.Kind == "elm"]
	if !math.IsNaN(p.fare) {
		l.paid += p.Weight
		l.fares += p.Weight * p.fare
	}
}

func (l *ledger) values(region int) map[string]query.Number {
	over := func(a, b float64) query.Number {
		if b == 0 {
			return ""
		}
		return query.Number(strconv.FormatFloat(a/b, 'f', -1, 64))
	}
	var people float64
	if region >= 0 {
		people, _ = strconv.ParseFloat(strings.Trim(districts[region].people, `"`), 64)
	}
	return map[string]query.Number{
		"share:kind:ash":          over(l.ash, l.count),
		"difference:kind:ash:elm": over(l.ash-l.elm, l.ash+l.elm),
		"mean:fare":               over(l.fares, l.paid),
		"sum:fare":                over(l.fares, math.Ceil(min(l.paid, 1))),
		"per:people":              over(l.count, people),
		"change":                  over(l.count-l.before, 1),
	}
}

type rowKey struct {
	region int
	shade  string
}

// tableOf adds up the trips that a query is about, by brute force.
func tableOf(trips []trip, keeps func(trip) bool, days string, q query.CountQuery) map[rowKey]*ledger {
	table := map[rowKey]*ledger{}
	if q.By == nil && q.Regions == "" {
		table[rowKey{region: -1}] = &ledger{}
	}
	for i := 0; i < len(districts) && q.By == nil && q.Regions != ""; i++ {
		table[rowKey{region: i}] = &ledger{}
	}
	for _, p := range trips {
		isBefore := q.Since != "" && p.isDuring(q.Since)
		if !keeps(p) || !p.isDuring(days) && !isBefore {
			continue
		}
		key := rowKey{region: -1}
		if q.Regions != "" {
			key.region = slices.IndexFunc(districts, func(d district) bool { return p.isIn(d.box) })
		}
		if q.By != nil {
			key.shade = p.Shade
		}
		if table[key] == nil {
			table[key] = &ledger{}
		}
		if p.isDuring(days) {
			table[key].add(p)
		}
		if isBefore {
			table[key].before += p.Weight
		}
	}
	return table
}

func TestValuesAndTimelinesEqualBruteForce(t *testing.T) {
	t.Parallel()
	trips, data := buildTrips(t, 25_000)
	t.Run("counts", func(t *testing.T) { testCounts(t, trips, data) })
	t.Run("timeline", func(t *testing.T) { testTimeline(t, trips, data) })
	t.Run("stats", func(t *testing.T) { testStats(t, trips, data) })
}

func testCounts(t *testing.T, trips []trip, data *dtile.File) {
	random := rand.New(rand.NewPCG(1, 2))
	regions := districtsFile(t)
	for range 60 {
		terms, box, keeps := randomChoice(random)
		rows, err := terms.Select(data)
		kit.Check(t, err)
		q := query.CountQuery{Filter: rows.Filter, Box: box, By: [][]string{nil, {"shade"}}[random.IntN(2)]}
		q.Values = []string{"share:kind:ash", "difference:kind:ash:elm", "mean:fare", "sum:fare"}
		if random.IntN(2) == 0 {
			q.Regions = regions
			q.Values = append(q.Values, "per:people")
		}
		if terms.Time != "" && random.IntN(2) == 0 {
			q.Since = randomDays(random)
			q.Values = append(q.Values, "change")
		}
		got, err := query.CountSets(t.Context(), rows.Data, q)
		kit.Check(t, err)

		want := tableOf(trips, keeps, terms.Time, q)
		if len(got.Sets) != len(want) {
			t.Fatalf("%v, %+v: %d rows, want %d", terms, q, len(got.Sets), len(want))
		}
		for _, set := range got.Sets {
			key := rowKey{region: -1, shade: strings.Join(set.Values, "")}
			if set.Region != nil {
				key.region = set.Region.Index
			}
			for _, name := range q.Values {
				if value := want[key].values(key.region)[name]; set.Value[name] != value || set.Count.Float() != want[key].count {
					t.Fatalf("%v, %+v: %v has %+v, want %v and %s of %q", terms, q, key, set, want[key].count, name, value)
				}
			}
		}
	}
}

func testTimeline(t *testing.T, trips []trip, data *dtile.File) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		terms, box, keeps := randomChoice(random)
		q := query.TimelineQuery{Terms: terms, Box: box, MostBars: 1 + random.IntN(60)}
		got, err := query.CountOverTime(t.Context(), data, q)
		kit.Check(t, err)
		if box == nil {
			rows, err := terms.Select(data)
			kit.Check(t, err)
			byRanges, err := got.CountAgainByRanges(t.Context(), data, rows.Filter)
			if err != nil || !slices.Equal(byRanges, got.Bars) {
				t.Fatalf("%+v: the ranges give %v, %v, and the rows %v", q, byRanges, err, got.Bars)
			}
		}
		want := make([]float64, len(got.Bars))
		for _, p := range trips {
			if p.day != "" && keeps(p) && p.isDuring(terms.Time) {
				want[slices.IndexFunc(got.Bars, func(b query.Bar) bool { return p.when[:len(b.To)] <= b.To })] += p.Weight
			}
		}
		for i, bar := range got.Bars {
			if bar.Count.Float() != want[i] || len(got.Bars) > q.MostBars {
				t.Fatalf("%+v: bar %d of %d is %+v, want %v", q, i, len(got.Bars), bar, want[i])
			}
		}
	}
}

func testStats(t *testing.T, trips []trip, data *dtile.File) {
	const days = "2023-02-01/2023-09-30"
	rows, err := query.Terms{Time: days, Exclude: []string{"kind:ash"}}.Select(data)
	kit.Check(t, err)
	got, err := query.Summarize(t.Context(), rows.Data, query.StatsQuery{By: "shade", Filter: rows.Filter})
	kit.Check(t, err)
	want := tableOf(trips, func(p trip) bool { return p.Kind != "ash" }, days, query.CountQuery{By: []string{"shade"}})
	if len(got.Groups) != len(want) {
		t.Fatalf("got %+v", got)
	}
	for _, group := range got.Groups {
		if l := want[rowKey{region: -1, shade: group.Value}]; group.Count != l.paid || group.Mean != l.fares/l.paid {
			t.Errorf("got %+v, want %+v", group, l)
		}
	}
}
