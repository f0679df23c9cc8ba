// Package dtile reads and writes .dtile files: a zoom pyramid of per-set histograms, kept as an adaptive quadtree in
// bbolt. docs/format.md describes the bytes.
//
// Write takes the finest cells in order; pyramid.go sums them into the nodes of every zoom, and describe.go derives
// their Meta. Open returns a File, whose Scan, Walk and Occupied go down the tree.
//
// A place is in one of three units. Data coordinates are degrees on a map, and the data's own units on a plane. The
// unit world is the square from (0, 0) in the north-west to (1, 1) in the south-east. World pixels cut that square
// into TileSize << zoom a side, and the finest pixels are those of the dataset's maximum zoom.
package dtile

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
)

// format is the version that this package writes, and the newest that it reads.
const format = 2

// A Cell is the count of one set at one pixel.
type Cell = cell.Cell

// Meta describes a dataset: its schema, and what was learnt from its cells.
type Meta struct {
	Format int `json:"format"`
	// ID is a hash of the grid, the sets and the cells, with their times and sums.
	ID string `json:"id"`
	Schema
	// Totals holds the sum of the counts of each set.
	Totals []uint64 `json:"totals"`
	// Small is the count of a small cell: the lowest decile, rounded down to a power of two. It is 1 for most data
	// without weights.
	Small uint64 `json:"small"`
	// Bounds is the smallest rectangle of finest pixels around the cells.
	Bounds image.Rectangle `json:"bounds"`
	// Cells holds the number of cells at each zoom.
	Cells []int64 `json:"cells"`
	// Occupied[i] is the number of occupied squares when the world is cut into 2^i a side. At i = zoom + 8 the
	// squares are pixels.
	Occupied []int64 `json:"occupied"`
	// Rows is the number of finest cells if each time has its own. It is 0 in a dataset with no time or sums.
	Rows int64 `json:"rows,omitzero"`

	allTime *Meta // nil unless this is the Meta of a range
}

// Total returns the sum of all the counts.
func (m *Meta) Total() (total uint64) {
	for _, count := range m.Totals {
		total += count
	}
	return total
}

// complete reports whether the lists have the lengths that the schema calls for.
func (m *Meta) complete() bool {
	zooms := m.Grid.MaxZoom + 1
	return len(m.Totals) == len(m.Sets) && len(m.Cells) == zooms && len(m.Occupied) == zooms+tileBits
}

// A description is a Meta as it is stored, with the checksums that tie the rest of the file to it.
type description struct {
	*Meta
	RootChecksum   uint32 `json:"root"` // of the node at zoom 0
	SampleChecksum uint32 `json:"sample,omitzero"`
	// Details is the directory of the times and sums.
	Details detail.Ref `json:"details,omitzero"`
}

// encode returns the description as JSON, followed by its checksum.
func (d description) encode() ([]byte, error) {
	text, err := json.Marshal(d)
	if err != nil {
		return nil, err
	}
	return le.AppendUint32(text, checksum(descriptionKey, text)), nil
}

// decodeDescription is the inverse of encode. It checks all that can be checked without the cells.
func decodeDescription(value []byte) (description, error) {
	end := len(value) - checksumSize
	if end < 0 || checksum(descriptionKey, value[:end]) != le.Uint32(value[end:]) {
		return description{}, damaged(fmt.Errorf("description: %w", errChecksum))
	}
	d := description{Meta: new(Meta)}
	jsonErr := json.Unmarshal(value[:end], &d)
	// A newer format is no damage, even if some of its fields could not be read.
	if d.Format > format {
		const tooNew = "it has format %d, and this Densitile reads up to %d; upgrade Densitile"
		return description{}, fmt.Errorf(tooNew, d.Format, format)
	}
	if err := errors.Join(jsonErr, d.validate()); err != nil {
		return description{}, damaged(err)
	}
	if !d.complete() {
		return description{}, damaged(errors.New("the description is incomplete"))
	}
	return d, nil
}
