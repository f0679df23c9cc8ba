package main

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	_ "github.com/duckdb/duckdb-go/v2" // the driver
)

// duckMaxZoom is the finest zoom of DuckDB's pyramid. densitile's has four more.
const duckMaxZoom = 12

// build compares building a dataset from CSV with DuckDB's building a pyramid of the same counts.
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
	b.atLeast("times as fast as DuckDB", ratio(theirs, ours), 9)
	b.atMost("bytes a point", float64(info.Size())/float64(b.rows), 4.6)
	return nil
}

// parquet builds the same rows from a file that DuckDB writes with its defaults.
func (b *bench) parquet() error {
	const rounds = 5
	err := withDuckDB(func(db *sql.DB) error {
		_, err := db.Exec(fmt.Sprintf("COPY (FROM '%s') TO '%s'", b.path("points.csv"), b.path("points.parquet")))
		return err
	})
	if err != nil {
		return err
	}
	took := map[string]time.Duration{}
	for range rounds { // They take turns, in case the machine's speed drifts.
		for _, input := range []string{"points.csv", "points.parquet"} {
			once, err := timed(b.building(input, "points"))
			if err != nil {
				return err
			}
			took[input] += once
		}
	}
	b.atLeast("Parquet, times as fast as CSV", ratio(took["points.csv"], took["points.parquet"]), 1)
	return nil
}

// withDuckDB runs use against a new database in memory, on two threads.
func withDuckDB(use func(*sql.DB) error) error {
	db, err := sql.Open("duckdb", "?threads=2")
	if err != nil {
		return err
	}
	err = use(db)
	return errors.Join(err, db.Close())
}

// duckPyramid has DuckDB build a pyramid, and checks its total. The tables stay in memory, which spares DuckDB the
// writing that densitile is timed with.
func (b *bench) duckPyramid() error {
	return withDuckDB(func(db *sql.DB) error {
		if _, err := db.Exec(pyramidSQL(b.path("points.csv"))); err != nil {
			return err
		}
		var total int
		if err := db.QueryRow("SELECT sum(n)::BIGINT FROM z0").Scan(&total); err != nil {
			return err
		}
		if total != b.rows {
			return fmt.Errorf("DuckDB counted %d of %d rows", total, b.rows)
		}
		return nil
	})
}

// pyramidSQL returns a script that bins a CSV file once, and makes the table of each zoom from the next.
func pyramidSQL(csvPath string) string {
	var script strings.Builder
	fmt.Fprintf(&script, `CREATE TABLE z%[1]d AS
		SELECT floor((lon + 180) / 360 * %[2]d)::INTEGER AS x,
		       floor((0.5 - ln(tan(pi() / 4 + radians(lat) / 2)) / (2 * pi())) * %[2]d)::INTEGER AS y,
		       class, count(*) AS n
		FROM read_csv('%[3]s', header = true, columns = {lon: 'DOUBLE', lat: 'DOUBLE', class: 'VARCHAR'})
		GROUP BY ALL;`, duckMaxZoom, 256<<duckMaxZoom, csvPath)
	for zoom := duckMaxZoom - 1; zoom >= 0; zoom-- {
		fmt.Fprintf(&script, `CREATE TABLE z%d AS
			SELECT x >> 1 AS x, y >> 1 AS y, class, sum(n)::BIGINT AS n FROM z%d GROUP BY ALL;`, zoom, zoom+1)
	}
	return script.String()
}
