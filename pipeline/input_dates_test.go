package pipeline_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// dateColumnFile writes a table whose column t has the given values.
func dateColumnFile(t *testing.T, values ...string) string {
	t.Helper()
	return testkit.File(t, "dates.csv", "lon,lat,t\n1,2,"+strings.Join(values, "\n1,2,")+"\n")
}

func TestDatesAreCutAsTheirColumnShows(t *testing.T) {
	type counts = map[string]float64
	oneInstant := []string{"2023-06-30T22:15:00-07:00", "2023-07-01T05:15:00Z", "1688188500"}
	for name, c := range map[string]struct {
		values    []string
		cut, zone string
		want      counts
		hint      string
	}{
		"short years": {
			values: []string{"6/30/57", "6/30/66", "6/30/11"},
			cut:    "year",
			want:   counts{"1957": 1, "1966": 1, "2011": 1},
			hint:   "from 1940 to 2039",
		},
		"short years do not matter to a month": {
			values: []string{"6/30/57"},
			cut:    "month",
			want:   counts{"June": 1},
		},
		"mixed forms": {
			values: oneInstant,
			cut:    "hour",
			want:   counts{"22": 1, "05": 2},
			hint:   "--time-zone",
		},
		"mixed forms at the end of a month": {
			values: oneInstant,
			cut:    "month",
			want:   counts{"June": 1, "July": 2},
			hint:   "--time-zone",
		},
		"mixed forms in the middle of a year": {
			values: oneInstant,
			cut:    "year",
			want:   counts{"2023": 3},
		},
		"mixed forms in one zone": {
			values: append([]string{"2023-07-01 07:15"}, oneInstant...),
			cut:    "hour",
			zone:   "Europe/Paris",
			want:   counts{"07": 4},
		},
		"civil times among instants": {
			values: []string{"2023-07-01 07:15", "2023-07-01 07:15Z"},
			cut:    "hour",
			want:   counts{"07": 2},
			hint:   "--time-zone",
		},
		"neighbouring zones": {
			values: []string{"2023-01-09T08:00+01:00", "2023-01-09T09:00+02:00"},
			cut:    "hour",
			want:   counts{"08": 1, "09": 1},
			hint:   "--time-zone",
		},
		"summer and winter in London": {
			values: []string{"2023-01-09T08:00Z", "2023-03-26T00:30Z", "2023-03-26T08:00+01:00", "2023-07-09T08:00+01"},
			cut:    "hour",
			want:   counts{"00": 1, "08": 3},
		},
		"summer and winter in New York": {
			values: []string{"01/07/2023 08:00 EST", "07/01/2023 08:00 EDT", "07/20/2023 08:00 EDT"},
			cut:    "hour",
			want:   counts{"08": 3},
		},
		"the order of a date decides on summer time": {
			values: []string{"01/07/2023 08:00 UTC", "20/07/2023 08:00 UTC"},
			cut:    "hour",
			zone:   "Europe/Paris",
			want:   counts{"10": 2},
		},
		"a shared abbreviation": {
			values: []string{"2023-01-09 08:00 CST"},
			cut:    "hour",
			zone:   "UTC",
			want:   counts{"14": 1},
			hint:   "as in North America",
		},
		"an unknown zone": {
			values: []string{"2023-01-09 08:00 XYZ", "2023-01-09 08:00 GMT"},
			cut:    "hour",
			zone:   "+02:00",
			want:   counts{"10": 1},
			hint:   "cannot be put in --time-zone",
		},
		"HHMM that only a late row shows": {
			values: append(slices.Repeat([]string{"5"}, table.PreviewRows), slices.Repeat([]string{"945"}, 20)...),
			cut:    "hour",
			want:   counts{"00": table.PreviewRows, "09": 20},
		},
		"hours": {
			values: []string{"5", "17"},
			cut:    "hour",
			want:   counts{"05": 1, "17": 1},
		},
		"HHMM or years": {
			values: []string{"2019", "2021"},
			cut:    "hour",
			want:   counts{"20": 2},
			hint:   "could be years",
		},
		"YYYYMMDDHH": {
			values: []string{"2005082906", "2012102918"},
			cut:    "year",
			want:   counts{"2005": 1, "2012": 1},
		},
		"seconds, of which one looks like YYYYMMDDHH": {
			values: []string{"1801051200", "1801059999", "1801069999"},
			cut:    "year",
			want:   counts{"2027": 3},
		},
		"ranges within a year": {
			values: []string{"2018-04-07/09", "2018-04/06", "2018-04-07/2018-11-02"},
			cut:    "year",
			want:   counts{"2018": 3},
		},
		"ranges over several months": {
			values: []string{"2018-04-07/09", "2018-04/06", "2018-04-07/2019-04-07"},
			cut:    "month",
			want:   counts{"April": 1, "(missing)": 2},
			hint:   "more than one month",
		},
	} {
		t.Run(name, func(t *testing.T) {
			options := pipeline.BuildOptions{Classes: []string{"t:" + c.cut}, TimeZone: c.zone}
			built := testkit.MustBuild(t, options, dateColumnFile(t, c.values...))
			built.HasCounts(t, c.want)
			if c.hint == "" {
				built.HasNoHint(t)
			} else {
				built.HasHint(t, c.hint)
			}
		})
	}
}

func TestParquetInstantsMoveToTheTimeZone(t *testing.T) {
	type row struct {
		Lon  float64   `parquet:"lon"`
		Lat  float64   `parquet:"lat"`
		Time time.Time `parquet:"t,timestamp"`
	}
	var file strings.Builder
	note := parquet.KeyValueMetadata("pandas", `{"columns": [{"field_name": "t", "metadata": {"timezone": "Asia/Tokyo"}}]}`)
	testkit.Check(t, parquet.Write(&file, []row{{1, 2, time.Date(2023, 7, 1, 5, 15, 0, 0, time.UTC)}}, note))
	path := testkit.File(t, "t.parquet", file.String())

	options := pipeline.BuildOptions{Classes: []string{"t:hour"}}
	inUTC := testkit.MustBuild(t, options, path)
	inUTC.HasCounts(t, map[string]float64{"05": 1})
	inUTC.HasHint(t, "--time-zone Asia/Tokyo")

	options.TimeZone = "Asia/Tokyo"
	moved := testkit.MustBuild(t, options, path)
	moved.HasCounts(t, map[string]float64{"14": 1})
	moved.HasNoHint(t)
}

func TestAParquetTimestampIsAnAxisOfTime(t *testing.T) {
	type row struct {
		X time.Time `parquet:"x,timestamp"`
		Y float64   `parquet:"y"`
	}
	first := time.Date(2023, 7, 1, 5, 15, 0, 0, time.UTC)
	var file strings.Builder
	testkit.Check(t, parquet.Write(&file, []row{{first, 1}, {first.Add(90 * time.Second), 2}}))

	options := pipeline.BuildOptions{CRS: "plane"}
	fromParquet := testkit.MustBuild(t, options, testkit.File(t, "t.parquet", file.String()))
	fromText := mustBuild(t, "x,y\n2023-07-01T05:15Z,1\n2023-07-01T07:16:30+02:00,2\n", options)
	if fromParquet.ID != fromText.ID || !fromText.Meta.Grid.Axes.X.IsTime() {
		t.Errorf("the id is %s, and from text %s on %+v", fromParquet.ID, fromText.ID, fromText.Meta.Grid)
	}
}

func TestAnUnknownTimeZoneIsRefused(t *testing.T) {
	_, err := testkit.TryBuild(t, pipeline.BuildOptions{TimeZone: "Paris"}, dateColumnFile(t, "2023"))
	testkit.Fails(t, err, "--time-zone Paris is unknown", "Europe/Paris")
}
