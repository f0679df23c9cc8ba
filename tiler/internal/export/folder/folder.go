// Package folder writes tiles as Z/X/Y files, with their TileJSON, their legends and a page that shows them.
package folder

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/densitile/densitile/tiler/internal/export/tileset"
	"github.com/densitile/densitile/tiler/internal/tilejson"
	"github.com/densitile/densitile/tiler/internal/tilejson/maplibre"
)

// What a folder holds besides its tiles.
const (
	pageFile     = "index.html"
	tileJSONFile = "tiles.json"
	styleFile    = "maplibre.json" // beside vector tiles
	legendFolder = "legend"
)

// Write puts a folder at path, whole or not at all. It replaces only what Claim allows.
func Write(path string, source tileset.Source) error {
	err := replace(path, func(dir string) error {
		if err := writeTiles(dir, source); err != nil {
			return err
		}
		return writeDescription(dir, source)
	})
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// writeTiles makes identical tiles hard links to one file, where it can.
func writeTiles(dir string, source tileset.Source) error {
	ending := source.TileEncoding().Ending
	pathOf := func(a tileset.Address) string {
		return filepath.Join(dir, strconv.Itoa(a.Z), strconv.Itoa(a.X), strconv.Itoa(a.Y)+ending)
	}
	var seen tileset.Seen[tileset.Address]
	return source.Each(func(tile tileset.Tile) error {
		path := pathOf(tile.Address)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if original, isCopy := seen.Find(tile.Sum); isCopy {
			if err := os.Link(pathOf(original), path); err == nil {
				return nil
			}
			// Some file systems have no hard links, and the rest limit those to one file.
			// This copy becomes the original of those that follow.
		}
		seen.Add(tile.Sum, tile.Address)
		return os.WriteFile(path, tile.Data, 0o666)
	})
}

func writeDescription(dir string, source tileset.Source) error {
	d, err := source.Describe()
	if err != nil {
		return err
	}
	html, err := page(d, source.TileEncoding().Ending)
	if err != nil {
		return err
	}
	tileJSON, err := json.MarshalIndent(d.Document, "", "  ")
	if err != nil {
		return err
	}
	files := map[string][]byte{pageFile: html, tileJSONFile: tileJSON}
	if d.Looks != nil {
		folderURL, _, _ := strings.Cut(d.Tiles[0], tilejson.Placeholders)
		style := maplibre.New(d.Document, folderURL+tileJSONFile, d.Looks)
		if files[styleFile], err = json.MarshalIndent(style, "", "  "); err != nil {
			return err
		}
	}
	for zoom, legend := range d.Legends {
		stem := filepath.Join(legendFolder, strconv.Itoa(zoom))
		files[stem+".json"] = legend.JSON
		files[stem+".svg"] = legend.SVG
	}

	if err := os.Mkdir(filepath.Join(dir, legendFolder), 0o777); err != nil {
		return err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
