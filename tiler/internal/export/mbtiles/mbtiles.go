// Package mbtiles writes MBTiles 1.3 files of PNG tiles.
package mbtiles

import (
	"cmp"
	"database/sql"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/sqlite"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// The tiles table is a view, so that many addresses can share a picture.
const schema = `
PRAGMA application_id = 0x4d504258;
CREATE TABLE metadata (name text PRIMARY KEY, value text);
CREATE TABLE images (tile_id integer PRIMARY KEY, tile_data blob);
CREATE TABLE map (
	zoom_level integer, tile_column integer, tile_row integer, tile_id integer,
	PRIMARY KEY (zoom_level, tile_column, tile_row)
) WITHOUT ROWID;
CREATE VIEW tiles AS SELECT zoom_level, tile_column, tile_row, tile_data FROM map JOIN images USING (tile_id);`

// Write replaces the file at path, whole or not at all.
func Write(path string, source tileset.Source) error {
	return atomicfile.Write(path, func(temp string) error {
		// A file that fails is thrown away, so it needs no journal.
		db, err := sqlite.Open(temp, "_pragma=journal_mode(off)&_pragma=synchronous(off)")
		if err != nil {
			return err
		}
		return cmp.Or(fill(db, source), db.Close())
	})
}

func fill(db *sql.DB, source tileset.Source) error {
	if _, err := db.Exec(schema); err != nil {
		return err
	}
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // It only frees the connection.
	if err := insertTiles(tx, source); err != nil {
		return err
	}
	description, err := source.Describe()
	if err != nil {
		return err
	}
	if err := insertMetadata(tx, description); err != nil {
		return err
	}
	return tx.Commit()
}

func insertTiles(tx *sql.Tx, source tileset.Source) error {
	images, err := tx.Prepare("INSERT INTO images VALUES (?, ?)")
	if err != nil {
		return err
	}
	addresses, err := tx.Prepare("INSERT INTO map VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	var seen tileset.Seen[int64]
	var stored int64
	return source.Each(func(tile tileset.Tile) error {
		id, ok := seen.Find(tile.Sum)
		if !ok {
			stored++
			id = stored
			if _, err := images.Exec(id, tile.PNG); err != nil {
				return err
			}
			seen.Add(tile.Sum, id)
		}
		rowFromSouth := 1<<tile.Z - 1 - tile.Y
		_, err := addresses.Exec(tile.Z, tile.X, rowFromSouth, id)
		return err
	})
}

func insertMetadata(tx *sql.Tx, d *tileset.Description) error {
	keys, err := d.Metadata()
	if err != nil {
		return err
	}
	keys["minzoom"], keys["maxzoom"] = strconv.Itoa(d.MinZoom), strconv.Itoa(d.MaxZoom)
	keys["bounds"], keys["center"] = list(d.Bounds[:]), list(d.Center[:])
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if _, err := tx.Exec("INSERT INTO metadata VALUES (?, ?)", key, keys[key]); err != nil {
			return err
		}
	}
	return nil
}

func list(numbers []float64) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = words.Number(n)
	}
	return strings.Join(texts, ",")
}
