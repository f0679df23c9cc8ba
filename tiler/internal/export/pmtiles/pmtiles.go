// Package pmtiles writes PMTiles 3 archives of PNG tiles, in one pass.
//
// The header and the root directory have the first 16 KiB to themselves, and
// are written last. The tiles follow, then the metadata and the leaf directories.
package pmtiles

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

const (
	headerSize = 127
	// firstRead is what a client fetches first, and must hold the root directory.
	firstRead = 16384

	uncompressed, gzipped = 1, 2
	typePNG               = 2
)

// header is laid out as in the file.
type header struct {
	Magic                                [7]byte
	Version                              uint8
	Root, Metadata, Leaves, Data         section
	Addressed, Entries, Contents         uint64
	Clustered                            bool
	InternalCompression, TileCompression uint8
	TileType, MinZoom, MaxZoom           uint8
	SouthWest, NorthEast                 position
	CenterZoom                           uint8
	Center                               position
}

type section struct{ Offset, Length uint64 }

func (s section) end() uint64 { return s.Offset + s.Length }

type position struct{ Lon, Lat int32 }

func at(lon, lat float64, round func(float64) float64) position {
	return position{int32(round(lon * 1e7)), int32(round(lat * 1e7))}
}

// Write replaces the file at path, whole or not at all.
func Write(path string, source tileset.Source) error {
	return atomicfile.Write(path, func(temp string) error {
		leaves, err := os.CreateTemp(filepath.Dir(temp), filepath.Base(temp))
		if err != nil {
			return err
		}
		defer os.Remove(leaves.Name()) //nolint:errcheck // The archive is sound without it.
		defer leaves.Close()
		file, err := os.OpenFile(temp, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		w := writer{file: file, body: bufio.NewWriterSize(file, 1<<20), index: index{leaves: leaves}}
		return cmp.Or(w.write(source), file.Close())
	})
}

type writer struct {
	file   *os.File
	body   *bufio.Writer
	header header
	index  index
	seen   tileset.Seen[section]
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
	return w.finish(description)
}

func (w *writer) add(tile tileset.Tile) error {
	place, ok := w.seen.Find(tile.Sum)
	if !ok {
		if _, err := w.body.Write(tile.PNG); err != nil {
			return err
		}
		place = section{w.header.Data.Length, uint64(len(tile.PNG))}
		w.seen.Add(tile.Sum, place)
		w.header.Data.Length = place.end()
		w.header.Contents++
	}
	w.header.Addressed++
	return w.index.add(tile.ID(), place)
}

func (w *writer) finish(d *tileset.Description) error {
	metadata, err := encodeMetadata(d)
	if err != nil {
		return err
	}
	root, err := w.index.root(firstRead - headerSize - 1)
	if err != nil {
		return err
	}
	h := &w.header
	h.Magic, h.Version = [7]byte([]byte("PMTiles")), 3
	h.Root = section{headerSize, uint64(len(root))}
	h.Data.Offset = firstRead
	h.Metadata = section{h.Data.end(), uint64(len(metadata))}
	h.Leaves = section{h.Metadata.end(), w.index.written}
	h.Entries, h.Clustered = w.index.entries, true
	h.InternalCompression, h.TileCompression, h.TileType = gzipped, uncompressed, typePNG
	h.MinZoom, h.MaxZoom, h.CenterZoom = uint8(d.MinZoom), uint8(d.MaxZoom), uint8(d.Center[2])
	h.SouthWest, h.NorthEast = at(d.Bounds[0], d.Bounds[1], math.Floor), at(d.Bounds[2], d.Bounds[3], math.Ceil)
	h.Center = at(d.Center[0], d.Center[1], math.Round)

	tail := io.MultiReader(bytes.NewReader(metadata), io.NewSectionReader(w.index.leaves, 0, int64(h.Leaves.Length)))
	if _, err := io.Copy(w.body, tail); err != nil {
		return err
	}
	if err := w.body.Flush(); err != nil {
		return err
	}
	head, err := binary.Append(nil, binary.LittleEndian, h)
	if err == nil {
		_, err = w.file.WriteAt(append(head, root...), 0)
	}
	return err
}

func encodeMetadata(d *tileset.Description) ([]byte, error) {
	keys, err := d.Metadata()
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(keys)
	return compress(text), err
}
