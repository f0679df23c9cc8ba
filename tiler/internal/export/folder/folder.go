// Package folder writes tiles as Z/X/Y.png files, with their TileJSON, their
// legends and a page that shows them.
package folder

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// Template is the URL of a tile, relative to the folder.
const Template = "{z}/{x}/{y}.png"

// Write puts a folder at path, whole or not at all. It replaces only what Check allows.
func Write(path string, source tileset.Source) error {
	err := replace(path, func(dir string) error {
		if err := writeTiles(dir, source); err != nil {
			return err
		}
		description, err := source.Describe()
		if err != nil {
			return err
		}
		return writeDescription(dir, description)
	})
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func writeTiles(dir string, source tileset.Source) error {
	name := func(a tileset.Address) string {
		return filepath.Join(dir, strconv.Itoa(a.Z), strconv.Itoa(a.X), strconv.Itoa(a.Y)+".png")
	}
	var seen tileset.Seen[tileset.Address]
	return source.Each(func(tile tileset.Tile) error {
		path := name(tile.Address)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		// Some file systems have no hard links, and the rest limit those of one file.
		if twin, ok := seen.Find(tile.Sum); ok && os.Link(name(twin), path) == nil {
			return nil
		}
		seen.Add(tile.Sum, tile.Address)
		return os.WriteFile(path, tile.PNG, 0o666)
	})
}

func writeDescription(dir string, d *tileset.Description) error {
	index, err := page(d)
	if err != nil {
		return err
	}
	files := map[string][]byte{"index.html": index, "tiles.json": d.TileJSON}
	for zoom, legend := range d.Legends {
		files[fmt.Sprintf("legend/%d.json", zoom)] = legend.JSON
		files[fmt.Sprintf("legend/%d.svg", zoom)] = legend.SVG
	}
	if err := os.Mkdir(filepath.Join(dir, "legend"), 0o777); err != nil {
		return err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
