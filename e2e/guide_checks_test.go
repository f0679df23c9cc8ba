package e2e

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"image"
	"image/gif"
	"io"
	"maps"
	"math"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// guideChecks has, by heading, what must hold after the guide's commands. The answers are worked out from the rows.
var guideChecks = map[string]func(*testing.T, *reader){
	"Guide":                    checkSavedFiles,
	"From a download to a map": checkServedPlaces,
	"A share by county":        checkShares,
	"An embedding":             checkEmbedding,
	"Time":                     checkSeason,
	"Tracks":                   checkTracks,
	"Publish on a static host": checkSite,
	"QGIS":                     checkInQGIS,
}

// A record is a row of a table, by column.
type record map[string]string

// number returns a field's number, or 0 if it has none.
func (r record) number(column string) float64 {
	n, _ := strconv.ParseFloat(r[column], 64)
	return n
}

// table reads a CSV file in the reader's folder.
func (r *reader) table(t *testing.T, name string) (records []record) {
	t.Helper()
	file, err := os.Open(r.path(name))
	check(t, err)
	defer file.Close()
	var text io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		text, err = gzip.NewReader(file)
		check(t, err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	check(t, err)
	for _, row := range rows[1:] {
		fields := record{}
		for i, column := range rows[0] {
			fields[column] = row[i]
		}
		records = append(records, fields)
	}
	return records
}

// photograph saves what Chromium shows at a URL in the reader's folder.
func (r *reader) photograph(t *testing.T, url, name string) (v visit) {
	t.Helper()
	node, chromium := needBrowser(t)
	check(t, json.Unmarshal([]byte(run(t, node, "clients/screenshot.js", chromium, url, "1", r.path(name))), &v))
	return v
}

// assertColourful fails a picture that has little but greys, as one with only its legend does.
func assertColourful(t *testing.T, path string) {
	t.Helper()
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()
	picture, _, err := image.Decode(file)
	check(t, err)
	size, coloured := picture.Bounds().Size(), 0
	for y := range size.Y {
		for x := range size.X * 2 / 3 { // Legends are on the right.
			red, green, blue, _ := picture.At(x, y).RGBA()
			if max(red, green, blue)-min(red, green, blue) > 0x3000 {
				coloured++
			}
		}
	}
	if coloured < size.X*size.Y/100 {
		t.Errorf("%s has %d coloured pixels in %v", path, coloured, size)
	}
}

func assertNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) || want == 0 {
		t.Errorf("%s is %v; want %v", what, got, want)
	}
}

// assertCounts checks the JSON that describes a dataset against the number of rows with each value of a column.
func assertCounts(t *testing.T, description string, rows []record, column string) {
	t.Helper()
	var info struct {
		Attributes []struct {
			Values []struct {
				Value string
				Total int
			}
		}
	}
	check(t, json.Unmarshal([]byte(description), &info))
	got, want := map[string]int{}, map[string]int{}
	for _, v := range info.Attributes[0].Values {
		got[v.Value] = v.Total
	}
	for _, row := range rows {
		want[row[column]]++
	}
	if !maps.Equal(got, want) {
		t.Errorf("the counts are %v; want %v", got, want)
	}
}

func checkSavedFiles(t *testing.T, r *reader) {
	for name, want := range map[string]int{"places.csv.gz": 135_233, "umap.csv": 150_000} {
		if got := len(r.table(t, name)); got != want {
			t.Errorf("%s has %d rows; the guide says %d", name, got, want)
		}
	}
}

func checkServedPlaces(t *testing.T, r *reader) {
	description, _, err := get(http.DefaultClient, r.server+"datasets/places.json")
	check(t, err)
	assertCounts(t, description, r.table(t, "places.csv.gz"), "kind")
}

// peopleOfWyoming returns how many live in its towns, and in its small ones. The state is a box in degrees.
func peopleOfWyoming(t *testing.T, r *reader) (all, inSmallTowns float64) {
	for _, place := range r.table(t, "places.csv.gz") {
		lon, lat := place.number("lon"), place.number("lat")
		if lon < -111.05 || lon > -104.05 || lat < 41 || lat > 45 {
			continue
		}
		all += place.number("population")
		if place.number("population") < 10_000 {
			inSmallTowns += place.number("population")
		}
	}
	return all, inSmallTowns
}

func checkShares(t *testing.T, r *reader) {
	const wyoming = "56" // The ids of its counties start so.
	var all, inSmallTowns float64
	for _, county := range r.table(t, "share.csv") {
		if strings.HasPrefix(county["id"], wyoming) {
			all += county.number("count")
			inSmallTowns += county.number("count") * county.number("share:size:under 10,000")
		}
	}
	wantAll, wantInSmallTowns := peopleOfWyoming(t, r)
	assertNear(t, "the number in Wyoming's towns", all, wantAll, 0)
	assertNear(t, "the number in its small towns", inSmallTowns, wantInSmallTowns, 1e-9)
}

func checkEmbedding(t *testing.T, r *reader) {
	assertCounts(t, run(t, binary, "info", "--json", r.path("cells.dtile")), r.table(t, "umap.csv"), "cell_type")
}

func checkSeason(t *testing.T, r *reader) {
	counts, winds := map[string]float64{}, map[string]float64{}
	for _, fix := range r.table(t, "storms.csv.gz") {
		if fix["time"] >= "2005-08" && fix["time"] < "2005-11" {
			counts[fix["stage"]]++
			winds[fix["stage"]] += fix.number("wind")
		}
	}
	season := r.table(t, "season.csv")
	assertNear(t, "the number of stages", float64(len(season)), float64(len(counts)), 0)
	for _, row := range season {
		stage := row["stage"]
		assertNear(t, "the count of "+stage, row.number("count"), counts[stage], 0)
		assertNear(t, "the mean wind of "+stage, row.number("mean:wind"), winds[stage]/counts[stage], 1e-9)
	}

	file, err := os.Open(r.path("wind.gif"))
	check(t, err)
	defer file.Close()
	animation, err := gif.DecodeAll(file)
	check(t, err)
	assertNear(t, "the number of frames", float64(len(animation.Image)), 50/5, 0)
}

// haversine returns the kilometres between two rows on a sphere.
func haversine(a, b record) float64 {
	const radius, degree = 6371, math.Pi / 180
	northward := math.Sin((b.number("lat") - a.number("lat")) * degree / 2)
	eastward := math.Sin((b.number("lon") - a.number("lon")) * degree / 2)
	narrowing := math.Cos(a.number("lat")*degree) * math.Cos(b.number("lat")*degree)
	return 2 * radius * math.Asin(math.Sqrt(northward*northward+narrowing*eastward*eastward))
}

func checkTracks(t *testing.T, r *reader) {
	timeOf := func(fix record) time.Time {
		at, err := time.Parse("2006-01-02T15", fix["time"])
		check(t, err)
		return at
	}
	var want float64
	fixes := r.table(t, "storms.csv.gz")
	for i, to := range fixes[1:] {
		if from := fixes[i]; from["storm"] == to["storm"] && timeOf(to).Sub(timeOf(from)) <= 24*time.Hour {
			want += haversine(from, to)
		}
	}
	var info struct{ Total float64 }
	check(t, json.Unmarshal([]byte(run(t, binary, "info", "--json", r.path("tracks.dtile"))), &info))
	assertNear(t, "the length of the tracks", info.Total, want, 0.003) // The earth is not quite a sphere.
}

func checkSite(t *testing.T, r *reader) {
	t.Setenv("VIEWPORT", "760x460")
	v := r.photograph(t, hostFiles(t, r.dir)+"/site/#4/48.5/14", "site.png")
	blankTile := regexp.MustCompile(`404.*/\d+/\d+/\d+\.png`)
	if errors := slices.DeleteFunc(v.Errors, blankTile.MatchString); len(errors) > 0 {
		t.Errorf("the console has %q", errors)
	}

	archive, err := os.ReadFile(r.path("places.pmtiles"))
	check(t, err)
	const tileTypeAt, mvt, maxZoomAt = 99, 1, 101 // In the header of PMTiles 3.
	if string(archive[:7]) != "PMTiles" || archive[tileTypeAt] != mvt || archive[maxZoomAt] != 4 {
		t.Errorf("the archive starts with %q", archive[:maxZoomAt+1])
	}
}

func checkInQGIS(t *testing.T, r *reader) {
	var found struct{ BandSums, StateTotals map[string]float64 }
	check(t, json.Unmarshal([]byte(runQGIS(t, "clients/guide_qgis.py", r.dir)), &found))
	want := map[string]float64{}
	for _, place := range r.table(t, "places.csv.gz") {
		want[place["size"]] += place.number("population")
	}
	if !maps.Equal(found.BandSums, want) {
		t.Errorf("the bands add up to %v; want %v", found.BandSums, want)
	}
	inWyoming, _ := peopleOfWyoming(t, r)
	assertNear(t, "the number in Wyoming's towns", found.StateTotals["Wyoming"], inWyoming, 0)
}
