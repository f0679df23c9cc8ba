// Package mbtiles writes MBTiles 1.3 files.
package mbtiles

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/sqlite"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// In the schema, tiles is a view, so that many addresses can share one blob. The application id is "MPBX".
const schema = `
PRAGMA application_id = 0x4d504258;
CREATE TABLE metadata (name text PRIMARY KEY, value text);
CREATE TABLE images (tile_id integer PRIMARY KEY, tile_data blob);
CREATE TABLE map (
	zoom_level integer, tile_column integer, tile_row integer, tile_id integer,
	PRIMARY KEY (zoom_level, tile_column, tile_row)
) WITHOUT ROWID;
CREATE VIEW tiles AS SELECT zoom_level, tile_column, tile_row, tile_data FROM map JOIN images USING (tile_id);`

// Claim is atomicfile.Claim for an archive. Other programs may not mark theirs, so it is told by its schema.
func Claim(ctx context.Context, path string, notify func(string)) (release func(), err error) {
	isArchive := func(start []byte) bool {
		return bytes.HasPrefix(start, []byte("SQLite format 3")) && bytes.Contains(start, []byte("zoom_level")) &&
			!bytes.Contains(start, []byte("gpkg_"))
	}
	return atomicfile.Claim(ctx, path, atomicfile.Kind{Name: "an MBTiles archive", Matches: isArchive}, notify)
}

// Write replaces the file at path, whole or not at all.
func Write(path string, source tileset.Source) error {
	return atomicfile.Write(path, func(temp string) error {
		// A file that fails is thrown away, so it needs no journal.
		db, err := sqlite.Open(temp, "_pragma=journal_mode(off)&_pragma=synchronous(off)")
		if err != nil {
			return err
		}
		if err := fill(db, source); err != nil {
			_ = db.Close() // The first error is the one to report.
			return err
		}
		return db.Close()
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
	if err := insertMetadata(tx, source); err != nil {
		return err
	}
	return tx.Commit()
}

// insertTiles stores identical tiles once. Its statements are closed with the transaction.
func insertTiles(tx *sql.Tx, source tileset.Source) error {
	insertImage, err := tx.Prepare("INSERT INTO images VALUES (?, ?)")
	if err != nil {
		return err
	}
	insertAddress, err := tx.Prepare("INSERT INTO map VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	var seen tileset.Seen[int64]
	var lastID int64
	return source.Each(func(tile tileset.Tile) error {
		id, isCopy := seen.Find(tile.Sum)
		if !isCopy {
			lastID++
			id = lastID
			if _, err := insertImage.Exec(id, tile.Data); err != nil {
				return err
			}
			seen.Add(tile.Sum, id)
		}
		rowFromSouth := (1 << tile.Z) - 1 - tile.Y
		_, err := insertAddress.Exec(tile.Z, tile.X, rowFromSouth, id)
		return err
	})
}

func insertMetadata(tx *sql.Tx, source tileset.Source) error {
	d, err := source.Describe()
	if err != nil {
		return err
	}
	keys, err := d.Metadata(source.TileEncoding())
	if err != nil {
		return err
	}
	keys["minzoom"] = strconv.Itoa(d.MinZoom)
	keys["maxzoom"] = strconv.Itoa(d.MaxZoom)
	keys["bounds"] = commaSeparated(d.Bounds.West, d.Bounds.South, d.Bounds.East, d.Bounds.North)
	keys["center"] = commaSeparated(d.Center.Lon, d.Center.Lat, float64(d.Center.Zoom))
	if d.VectorLayers != nil {
		layers, err := json.Marshal(map[string]any{"vector_layers": d.VectorLayers})
		if err != nil {
			return err
		}
		keys["json"] = string(layers)
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if _, err := tx.Exec("INSERT INTO metadata VALUES (?, ?)", key, keys[key]); err != nil {
			return err
		}
	}
	return nil
}

func commaSeparated(numbers ...float64) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = words.Number(n)
	}
	return strings.Join(texts, ",")
}
