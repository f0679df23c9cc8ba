package demo

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"github.com/densitile/densitile/pipeline"
)

// A fix is where a storm was at some time, and its wind in knots.
type fix struct {
	storm, stage   string
	time           time.Time
	lon, lat, wind float64
}

// longestGap is the most time between two fixes that a track is drawn across.
const longestGap = 12 * time.Hour

const stormsCredit = `<a href="https://www.nhc.noaa.gov/data/#hurdat">NOAA HURDAT2</a>`

// buildStorms makes a dataset with a row for each hour of each storm.
func buildStorms(ctx context.Context, dir string) error {
	fixes, err := readFixes()
	if err != nil {
		return err
	}
	var rows bytes.Buffer
	writeHours(&rows, fixes)
	_, err = pipeline.Build(ctx, filepath.Join(dir, "storms.dtile"), []string{"-"}, pipeline.BuildOptions{
		Stream:      &rows,
		StreamName:  "storms.csv",
		Classes:     []string{"stage", "storm"},
		Measures:    []string{"wind"},
		Time:        "time:hour",
		Attribution: stormsCredit + ", hour by hour; wind in knots",
	})
	return err
}

// buildTracks makes a dataset of the storms' paths, as lines.
func buildTracks(ctx context.Context, dir string) error {
	inputs := []string{filepath.Join(dir, "storms.csv.gz")}
	_, err := pipeline.Build(ctx, filepath.Join(dir, "tracks.dtile"), inputs, pipeline.BuildOptions{
		Track:       "storm",
		Time:        "time:year",
		MaxZoom:     new(5),
		Attribution: stormsCredit,
	})
	return err
}

// readFixes returns the embedded fixes, which are in order along each track.
func readFixes() ([]fix, error) {
	packed, err := files.ReadFile("storms.csv.gz")
	if err != nil {
		return nil, err
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(text).ReadAll()
	if err != nil {
		return nil, err
	}

	var fixes []fix
	for _, record := range records[1:] {
		at, timeErr := time.Parse("2006-01-02T15", record[2])
		lon, lonErr := strconv.ParseFloat(record[3], 64)
		lat, latErr := strconv.ParseFloat(record[4], 64)
		wind, windErr := strconv.ParseFloat(record[5], 64)
		if err := errors.Join(timeErr, lonErr, latErr, windErr); err != nil {
			return nil, err
		}
		fixes = append(fixes, fix{storm: record[0], stage: record[1], time: at, lon: lon, lat: lat, wind: wind})
	}
	return fixes, nil
}

// writeHours writes CSV with a row for each hour. Fixes are mostly six hours apart, and alone would not read as tracks.
func writeHours(w *bytes.Buffer, fixes []fix) {
	fmt.Fprintln(w, "storm,stage,time,lon,lat,wind")
	for i, from := range fixes {
		to := from
		hours := 1
		if i+1 < len(fixes) && fixes[i+1].storm == from.storm && fixes[i+1].time.Sub(from.time) <= longestGap {
			to = fixes[i+1]
			hours = int(to.time.Sub(from.time) / time.Hour)
		}
		for hour := range hours {
			between := func(a, b float64) float64 { return a + (b-a)*float64(hour)/float64(hours) }
			at := from.time.Add(time.Duration(hour) * time.Hour)
			fmt.Fprintf(w, "%s,%s,%s,%.4f,%.4f,%.0f\n", from.storm, from.stage, at.Format(time.DateTime),
				between(from.lon, to.lon), between(from.lat, to.lat), between(from.wind, to.wind))
		}
	}
}
