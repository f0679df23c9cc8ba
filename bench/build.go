package main

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	_ "github.com/duckdb/duckdb-go/v2"
)

const duckZoom = 12

func (b *bench) build() error {
	took, err := medians(b.building("points.csv", "points"), b.duckPyramid)
	if err != nil {
		return err
	}
	ours, theirs := took[0], took[1]
	info, err := os.Stat(b.path("points.dtile"))
	if err != nil {
		return err
	}
	note("densitile, zooms 0 to 16, to a synced file", "%8.2f s", ours.Seconds())
	note("DuckDB, 2 threads, zooms 0 to 12, in memory", "%8.2f s", theirs.Seconds())
	b.atLeast("times as fast as DuckDB", theirs.Seconds()/ours.Seconds(), 6)
	b.atMost("bytes a point", float64(info.Size())/float64(b.rows), 8)
	return nil
}

// parquet builds the same rows from a file that DuckDB writes with its defaults.
func (b *bench) parquet() error {
	db, err := sql.Open("duckdb", "?threads=2")
	if err != nil {
		return err
	}
	_, err = db.Exec(fmt.Sprintf("COPY (FROM '%s') TO '%s'", b.path("points.csv"), b.path("points.parquet")))
	if err = errors.Join(err, db.Close()); err != nil {
		return err
	}
	took := map[string]time.Duration{}
	for range 5 { // in turn, in case the machine's speed drifts
		for _, name := range []string{"points.csv", "points.parquet"} {
			start := time.Now()
			if err := b.building(name, "points")(); err != nil {
				return err
			}
			took[name] += time.Since(start)
		}
	}
	b.atLeast("Parquet, times as fast as CSV", took["points.csv"].Seconds()/took["points.parquet"].Seconds(), 1)
	return nil
}

// duckPyramid bins the CSV once and makes each zoom from the next. It keeps the
// tables in memory, which spares DuckDB the writing that densitile is timed with.
func (b *bench) duckPyramid() (err error) {
	db, err := sql.Open("duckdb", "?threads=2")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	var script strings.Builder
	fmt.Fprintf(&script, `CREATE TABLE z%[1]d AS
		SELECT floor((lon + 180) / 360 * %[2]d)::INTEGER AS x,
		       floor((0.5 - ln(tan(pi() / 4 + radians(lat) / 2)) / (2 * pi())) * %[2]d)::INTEGER AS y,
		       class, count(*) AS n
		FROM read_csv('%[3]s', header = true, columns = {lon: 'DOUBLE', lat: 'DOUBLE', class: 'VARCHAR'})
		GROUP BY ALL;`, duckZoom, 256<<duckZoom, b.path("points.csv"))
	for zoom := duckZoom - 1; zoom >= 0; zoom-- {
		fmt.Fprintf(&script, `CREATE TABLE z%d AS
			SELECT x >> 1 AS x, y >> 1 AS y, class, sum(n)::BIGINT AS n FROM z%d GROUP BY ALL;`, zoom, zoom+1)
	}
	if _, err := db.Exec(script.String()); err != nil {
		return err
	}
	var total int
	if err := db.QueryRow("SELECT sum(n)::BIGINT FROM z0").Scan(&total); err != nil || total == b.rows {
		return err
	}
	return fmt.Errorf("DuckDB counted %d of %d rows", total, b.rows)
}
