package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// The table has a point's pixel at zoom 16 as a Morton code. That is its primary key, and a tile is one range of it.
// An order by mortonEncode(x, y) with min-max indexes on x and y loads and counts about as fast.
const (
	finestZoom  = 16
	createTable = `CREATE TABLE points (pixel UInt64, class LowCardinality(String)) ENGINE MergeTree ORDER BY pixel`
	loadTable   = `INSERT INTO points
		SELECT mortonEncode(toUInt32((lon + 180) / 360 * %[1]d),
		                    toUInt32((0.5 - log(tan(pi() / 4 + radians(lat) / 2)) / (2 * pi())) * %[1]d)), class
		FROM file('%[2]s', CSVWithNames, 'lon Float64, lat Float64, class LowCardinality(String)')
		SETTINGS max_threads = 2, max_insert_threads = 2`
	countTile = `WITH bitShiftLeft(mortonEncode(toUInt32(%d), toUInt32(%d)), %[3]d) AS first
		SELECT toUInt16(bitShiftRight(pixel, %[3]d - 16)) AS inTile, class, count() AS n FROM points
		WHERE pixel >= first AND pixel < first + bitShiftLeft(toUInt64(1), %[3]d) GROUP BY inTile, class`
)

// clickHouse compares a build with ClickHouse's loading a table, and a whole tile with its counting that tile's pixels.
func (b *bench) clickHouse() error {
	return b.withClickHouse(func(c *clickHouse) error {
		version, _, err := c.query("SELECT version()", "TSV")
		if err != nil {
			return err
		}
		load := func() error { return c.run(fmt.Sprintf(loadTable, 256<<finestZoom, b.path("points.csv"))) }
		empty := func() error { return c.run("DROP TABLE IF EXISTS points SYNC", createTable) }
		// The table is dropped before a build, so that its merges in the background do not slow that.
		took, err := medians(empty, b.building("points.csv", "points"), load)
		if err != nil {
			return err
		}
		ours, theirs := took[1], took[2]
		note("densitile, zooms 0 to 16, to a synced file", "%8.2f s", ours.Seconds())
		note("ClickHouse "+version+", one table, not synced", "%8.2f s", theirs.Seconds())
		b.atLeast("a build, times as fast as ClickHouse", ratio(theirs, ours), 3)

		if err := c.run("OPTIMIZE TABLE points FINAL"); err != nil { // It is not timed.
			return err
		}
		if err := c.checkTotal(b.rows); err != nil {
			return err
		}
		return b.compareTiles("a tile, times as fast as ClickHouse", 12, c.countTiles)
	})
}

// A clickHouse is the engine, running in clickhouse/engine.js.
type clickHouse struct {
	queries *json.Encoder
	answers *json.Decoder
}

// withClickHouse runs use against a new database on disk.
func (b *bench) withClickHouse(use func(*clickHouse) error) error {
	dir, err := os.MkdirTemp("", "densitile-clickhouse-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	engine := exec.Command("node", "clickhouse/engine.js", dir)
	engine.Stderr = os.Stderr
	in, inErr := engine.StdinPipe()
	out, outErr := engine.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return err
	}
	if err := engine.Start(); err != nil {
		return err
	}
	err = use(&clickHouse{queries: json.NewEncoder(in), answers: json.NewDecoder(out)})
	return errors.Join(err, in.Close(), engine.Wait())
}

// query returns an answer in some format, and the time that it took in the engine.
func (c *clickHouse) query(sql, format string) (string, time.Duration, error) {
	if err := c.queries.Encode(map[string]string{"sql": sql, "format": format}); err != nil {
		return "", 0, err
	}
	var answer struct {
		Text        string
		Nanoseconds time.Duration
	}
	err := c.answers.Decode(&answer)
	return strings.TrimSpace(answer.Text), answer.Nanoseconds, err
}

func (c *clickHouse) run(statements ...string) error {
	for _, sql := range statements {
		if _, _, err := c.query(sql, "Null"); err != nil {
			return err
		}
	}
	return nil
}

// tileQuery returns the query that counts a tile's pixels by class.
func tileQuery(zoom, x, y int) string { return fmt.Sprintf(countTile, x, y, 2*(finestZoom+8-zoom)) }

// checkTotal checks that the counts of the tiles of zoom 1 add up to some rows.
func (c *clickHouse) checkTotal(rows int) error {
	total := 0
	for tile := range 4 {
		text, _, err := c.query("SELECT sum(n) FROM ("+tileQuery(1, tile%2, tile/2)+")", "TSV")
		n, numberErr := strconv.Atoi(text)
		if err := errors.Join(err, numberErr); err != nil {
			return err
		}
		total += n
	}
	if total != rows {
		return fmt.Errorf("ClickHouse counted %d of %d rows", total, rows)
	}
	return nil
}

// countTiles is a tilePeer that counts the tile under each point. The counts are not even written out.
func (c *clickHouse) countTiles(zoom int, points []point, _ [][]byte, ours time.Duration) (time.Duration, error) {
	var total time.Duration
	for _, p := range points {
		x, y := p.tile(zoom)
		_, took, err := c.query(tileQuery(zoom, x, y), "Null")
		if err != nil {
			return 0, err
		}
		total += took
	}
	n := float64(len(points))
	note(fmt.Sprintf("zoom %d: a tile with its PNG; ClickHouse's counts", zoom),
		"%8.2f ms; %.2f ms", milliseconds(ours)/n, milliseconds(total)/n)
	return total, nil
}
