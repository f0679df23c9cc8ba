// Package pmtiles writes PMTiles 3 archives, in one pass.
//
// The header and the root directory have the first 16 KiB to themselves, and are written last.
// The tiles follow, then the metadata and the leaf directories.
package pmtiles

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/tempfile"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

const bufferSize = 1 << 20

// Claim is atomicfile.Claim for an archive.
func Claim(ctx context.Context, path string, notify func(string)) (release func(), err error) {
	return atomicfile.Claim(ctx, path, atomicfile.KindWithPrefix("a PMTiles archive", "PMTiles"), notify)
}

// Write replaces the file at path, whole or not at all.
func Write(path string, source tileset.Source) error {
	return atomicfile.Write(path, func(temp string) error {
		// Leaf directories fill as tiles are written, and wait in a file of their own until the tiles end.
		leaves, err := tempfile.Create(filepath.Dir(temp), "leaves")
		if err != nil {
			return err
		}
		defer leaves.Discard()

		file, err := os.OpenFile(temp, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		w := writer{
			file:  file,
			body:  bufio.NewWriterSize(file, bufferSize),
			index: index{leaves: leaves.File},
		}
		if err := w.write(source); err != nil {
			_ = file.Close() // The first error is the one to report.
			return err
		}
		return file.Close()
	})
}

type writer struct {
	file  *os.File
	body  *bufio.Writer // all that follows the first 16 KiB
	index index
	seen  tileset.Seen[section]

	tiles       uint64 // added so far
	storedTiles uint64 // of those, the ones that were not copies
	storedBytes uint64
}

func (w *writer) write(source tileset.Source) error {
	if _, err := w.file.Seek(firstRead, io.SeekStart); err != nil {
		return err
	}
	if err := source.Each(w.add); err != nil {
		return err
	}
	description, err := source.Describe()
	if err != nil {
		return err
	}
	return w.finish(description, source.TileEncoding())
}

// add indexes a tile, and stores its bytes unless an identical tile's are there already.
func (w *writer) add(tile tileset.Tile) error {
	place, isCopy := w.seen.Find(tile.Sum)
	if !isCopy {
		if _, err := w.body.Write(tile.Data); err != nil {
			return err
		}
		place = section{Offset: w.storedBytes, Length: uint64(len(tile.Data))}
		w.seen.Add(tile.Sum, place)
		w.storedTiles++
		w.storedBytes = place.end()
	}
	w.tiles++
	return w.index.add(tile.ID(), place)
}

// finish writes all but the tiles.
func (w *writer) finish(d *tileset.Description, encoding *encode.Encoding) error {
	metadata, err := encodeMetadata(d, encoding)
	if err != nil {
		return err
	}
	root, err := w.index.root(firstRead - headerSize - 1)
	if err != nil {
		return err
	}
	if err := w.writeTail(metadata); err != nil {
		return err
	}

	h := header{
		Magic:               magic,
		Version:             version,
		Addressed:           w.tiles,
		Entries:             w.index.entries,
		Contents:            w.storedTiles,
		Clustered:           true,
		InternalCompression: gzipped,
		TileCompression:     uncompressed,
		TileType:            encoding.PMTilesType,
	}
	if encoding.Gzipped {
		h.TileCompression = gzipped
	}
	h.Root = section{Offset: headerSize, Length: uint64(len(root))}
	h.Data = section{Offset: firstRead, Length: w.storedBytes}
	h.Metadata = section{Offset: h.Data.end(), Length: uint64(len(metadata))}
	h.Leaves = section{Offset: h.Metadata.end(), Length: w.index.written}
	h.setView(d)

	head, err := binary.Append(nil, binary.LittleEndian, &h)
	if err != nil {
		return err
	}
	_, err = w.file.WriteAt(append(head, root...), 0)
	return err
}

// writeTail puts the metadata and the leaf directories after the tiles.
func (w *writer) writeTail(metadata []byte) error {
	if _, err := w.body.Write(metadata); err != nil {
		return err
	}
	leaves := io.NewSectionReader(w.index.leaves, 0, int64(w.index.written))
	if _, err := io.Copy(w.body, leaves); err != nil {
		return err
	}
	return w.body.Flush()
}

func encodeMetadata(d *tileset.Description, encoding *encode.Encoding) ([]byte, error) {
	keys, err := d.Metadata(encoding)
	if err != nil {
		return nil, err
	}
	metadata := map[string]any{}
	for key, text := range keys {
		metadata[key] = text
	}
	if d.VectorLayers != nil {
		metadata["vector_layers"] = d.VectorLayers
	}
	text, err := json.Marshal(metadata)
	if err != nil {
		return nil, err
	}
	return compress(text), nil
}
