package scan

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/hints"
	"github.com/densitile/densitile/pipeline/internal/build/columns"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// scanTimes reads a table as a build does. It returns the distinct times of the points in
// their order, with "undated" for none, and all that a user would be told.
func scanTimes(t *testing.T, text string, flags columns.Flags) (times []string, told string) {
	t.Helper()
	reader, err := newReader("-", strings.NewReader(text), flags)
	check(t, err)
	defer reader.Close()
	reader.Hints = new(hints.List)
	reader.Planner = columns.NewPlanner(flags, reader.Hints)
	check(t, reader.Files.Keep())
	plan, err := reader.FirstPlan()
	if err == nil && plan.NeedsSummary() {
		err = reader.FinishCuts(t.Context(), 2)
	}
	if err != nil {
		return nil, err.Error()
	}
	var points pointList
	result, err := reader.Scan(t.Context(), "", []point.Sink{&points}, nil)
	if err != nil {
		return nil, err.Error()
	}

	epoch, _ := period.MinuteOfUnix(0)
	for _, p := range points {
		text := time.Unix(60*(int64(p.Time)-int64(epoch)), 0).UTC().Format("2006-01-02 15:04")
		if p.Time == period.Undated {
			text = "undated"
		}
		times = append(times, strings.TrimSuffix(text, " 00:00"))
	}
	messages := reader.Hints.All()
	for _, skip := range result.Skipped {
		messages = append(messages, skip.Examples[0].Problem)
	}
	return slices.Compact(times), strings.Join(messages, "\n")
}

func TestTimesAreReadAsTheirColumnShows(t *testing.T) {
	for name, c := range map[string]struct {
		names, flag, zone, order string
		// values and want are parted by bars. Each value is in many rows, so that all but the first are beyond the preview.
		values, want string
		told         string
	}{
		"ISO":              {values: "2024-02-29T23:59:59.9|1969-12-31 23:59:30|2024-03-01", want: "2024-02-29 23:59|1969-12-31 23:59|2024-03-01"},
		"years":            {values: "1851|2020", want: "1851|2020"},
		"months":           {values: "2020-03|Apr 2020", want: "2020-03-01|2020-04-01"},
		"counts from 1970": {values: "1688188500|1688188560000", want: "2023-07-01 05:15|2023-07-01 05:16"},
		"stamps":           {values: "2023070105|2023123123", want: "2023-07-01 05:00|2023-12-31 23:00"},
		"a late order":     {values: "01/02/2024|13/02/2024 3:04 PM", want: "2024-02-01|2024-02-13 15:04"},
		"a stated order":   {values: "01/02/2024", order: "mdy", want: "2024-01-02"},
		"no order":         {values: "01/02/2024", told: "give --date-order"},
		"both orders":      {values: "13/02/2024|02/13/2024", told: "give --date-order"},
		"no order needed":  {values: "01/02/2024", flag: "t:year", want: "2024"},
		"short years":      {values: "6/30/57", want: "1957-06-30", told: "from 1940 to 2039"},
		"mixed zones":      {values: "2023-06-30T22:15-07:00|2023-07-01T05:15Z", want: "2023-06-30 22:15|2023-07-01 05:15", told: "--time-zone"},
		"one zone": {
			values: "2023-06-30T22:15-07:00|2023-07-01T05:15Z|1688188500|2023-07-01 07:15|2023-01-01T05:15Z",
			zone:   "Europe/Paris",
			want:   "2023-07-01 07:15|2023-01-01 06:15",
		},
		"missing":        {values: "2024-05-06||NA|9999-12-31", want: "2024-05-06|undated", told: "no time for 3,000 of the rows"},
		"unreadable":     {values: "2024-05-06|2023-02-29|soon|12:30", want: "2024-05-06", told: `t "2023-02-29" is not a date`},
		"some years":     {values: "2024-05-06|2023", want: "2024-05-06|2023", told: "only a year or a month"},
		"too coarse":     {values: "2024-05-06|2023", flag: "t:day", want: "2024-05-06", told: "not a date with a day"},
		"ranges":         {values: "2019-05-01T10:00/12:30|2019-05-01/03", want: "2019-05-01 10:00|undated", told: "more than one day"},
		"a colon":        {names: "dc:date", flag: "dc:date", values: "2024-05-06", want: "2024-05-06"},
		"two colons":     {names: "dc:date", flag: "dc:date:week", values: "2024-05-06", want: "2024-05-06"},
		"a plus":         {names: "UTC+1", flag: "UTC+1:hour", values: "2024-05-06", want: "2024-05-06"},
		"a wrong unit":   {flag: "t:days", values: "2024-05-06", told: `"days" is not a unit`},
		"a wrong column": {flag: "when", values: "2024-05-06", told: `no column "when"`},
		"two columns":    {names: "d,c", flag: "d+c", values: "01/02/2023,8:04|01/13/2023,2:38 PM", want: "2023-01-02 08:04|2023-01-13 14:38"},
		"HHMM":           {names: "d,c", flag: "d+c:hour", values: "2023-01-02T00:00:00.000,5|2023-01-02,1338", want: "2023-01-02 00:05|2023-01-02 13:38"},
		"no clock":       {names: "d,c", flag: "d+c", values: "2023-01-02,8:04|2023-01-03,", want: "2023-01-02 08:04|2023-01-03", told: "c is empty"},
		"a wrong clock":  {names: "d,c", flag: "d+c", values: "2023-01-02,8:04|2023-01-03,25:00", want: "2023-01-02 08:04", told: `c "25:00" is not a time of day`},
	} {
		t.Run(name, func(t *testing.T) {
			text := "lon,lat," + cmp.Or(c.names, "t") + "\n"
			for value := range strings.SplitSeq(c.values, "|") {
				text += strings.Repeat("1,2,"+value+"\n", table.PreviewRows)
			}
			times, told := scanTimes(t, text, columns.Flags{Time: cmp.Or(c.flag, "t"), TimeZone: c.zone, DateOrder: c.order})
			for i := range times {
				times[i] = strings.TrimSuffix(times[i], "-01-01")
			}
			if got := strings.Join(times, "|"); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			if !strings.Contains(told, c.told) || c.told == "" && told != "" {
				t.Errorf("told %q, want %q", told, c.told)
			}
		})
	}
}

func TestTheDotsOfAWideTableOfPolygonsHaveTheirRowsTime(t *testing.T) {
	const row = `"POLYGON((0 0,4 0,4 4,0 0))",%s,3,2` + "\n"
	text := "wkt,t,a,b\n" + fmt.Sprintf(row, "2024-05-06") + fmt.Sprintf(row, "") + fmt.Sprintf(row, "2024-05-07")
	times, _ := scanTimes(t, text, columns.Flags{Time: "t", ClassColumns: []string{"a", "b"}})
	if want := []string{"2024-05-06", "undated", "2024-05-07"}; !slices.Equal(times, want) {
		t.Errorf("got %v, want %v", times, want)
	}
}

type trip struct {
	Lon  float64   `parquet:"lon"`
	Lat  float64   `parquet:"lat"`
	Time time.Time `parquet:"t,timestamp"`
	Fare float64   `parquet:"fare"`
}

func randomTrips(count int) []trip {
	r := rand.New(rand.NewPCG(1, 2))
	trips := make([]trip, count)
	for i := range trips {
		at := time.Date(2023, 1, 1, 0, 0, r.IntN(365*24*60*60), 0, time.UTC)
		trips[i] = trip{Lon: r.Float64(), Lat: r.Float64(), Time: at, Fare: float64(r.IntN(2000)) / 100}
	}
	return trips
}

// writeTrips returns CSV with times in a layout, or Parquet if that is "".
func writeTrips(t testing.TB, trips []trip, layout string) string {
	var file strings.Builder
	if layout == "" {
		check(t, parquet.Write(&file, trips))
		return file.String()
	}
	file.WriteString("lon,lat,fare,t\r\n")
	for _, row := range trips {
		fmt.Fprintf(&file, "%.6f,%.6f,%.2f,%s\r\n", row.Lon, row.Lat, row.Fare, row.Time.Format(layout))
	}
	return file.String()
}

func TestInstantsMoveToTheTimeZoneInEveryForm(t *testing.T) {
	const zone = "Australia/Adelaide"
	home, err := time.LoadLocation(zone)
	check(t, err)
	trips := randomTrips(5000)
	var want []string
	for i, row := range trips {
		trips[i].Time = row.Time.In(time.FixedZone("", -3*60*60))
		want = append(want, strings.TrimSuffix(row.Time.In(home).Format("2006-01-02 15:04"), " 00:00"))
	}
	for _, layout := range []string{"", time.RFC3339, "2 Jan 2006 15:04 -0700"} {
		got, told := scanTimes(t, writeTrips(t, trips, layout), columns.Flags{Time: "t", TimeZone: zone})
		if !slices.Equal(got, slices.Compact(slices.Clone(want))) || told != "" {
			t.Errorf("the times differ in the layout %q; told %q", layout, told)
		}
	}
}

func BenchmarkScanTimesAndMeasures(b *testing.B) {
	trips := randomTrips(500_000)
	for _, c := range []struct {
		name, layout string
		flags        columns.Flags
	}{
		{"neither", time.DateTime, columns.Flags{}},
		{"measure", time.DateTime, columns.Flags{Measures: []string{"fare"}}},
		{"ISO", time.DateTime, columns.Flags{Time: "t"}},
		{"converted", time.RFC3339, columns.Flags{Time: "t", TimeZone: "Europe/Paris"}},
		{"slashes", "01/02/2006 15:04", columns.Flags{Time: "t", DateOrder: "mdy"}},
		{"Parquet neither", "", columns.Flags{}},
		{"Parquet measure", "", columns.Flags{Measures: []string{"fare"}}},
		{"Parquet time", "", columns.Flags{Time: "t"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "trips")
			check(b, os.WriteFile(path, []byte(writeTrips(b, trips, c.layout)), 0o600))
			for b.Loop() {
				reader, err := newReader(path, nil, c.flags)
				check(b, err)
				_, err = reader.Scan(b.Context(), "", []point.Sink{discard{}}, nil)
				check(b, err)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(trips)), "ns/row")
		})
	}
}
