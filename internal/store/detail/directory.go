// Package detail keeps what a dataset knows beyond its counts: the time of each cell, and the sums of its measures. It
// gives the cells of any window, at any zoom and for any range of time, for work that follows the size of the answer
// and not that of the data. docs/format.md describes the bytes.
//
// Three things are stored, each as pages of rows:
//
//   - Segments are the finest rows, cut into runs of equal length. A timed segment is stored twice: in order of
//     place, for small windows, and in order of time, for short ranges.
//   - A summary is the rows of a busy tile at the tile's own zoom, added up over all time.
//   - A snapshot is a summary of only the rows before some time. A long range is the difference of two snapshots,
//     put right by the few rows between each and its end of the range.
//
// The package knows nothing of files. It puts pages into a Store, and lists them in a Directory.
package detail

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// tileBits is the base-2 logarithm of a tile's width in pixels.
const tileBits = 8

// A Layout says what the finest rows are.
type Layout struct {
	cell.Shape
	MaxZoom int
}

// A Source returns the stored value with a key, or nil if there is none. Its bytes may change at any moment.
type Source func(key uint32) ([]byte, error)

// A Ref names a stored value. Holding its checksum ties the value to its own file.
type Ref struct {
	Key      uint32 `json:"key"`
	Checksum uint32 `json:"checksum"`
}

// A directory lists all the pages.
type directory struct {
	// Segments are in order of position.
	Segments []segment `json:"segments"`
	// Summaries has those of each zoom, in order of position.
	Summaries [][]summary `json:"summaries"`
}

// A segment is a run of the finest rows.
type segment struct {
	// First and Last are the positions of its first and last row, and Bounds is the rectangle round them all.
	First   cell.Pos  `json:"first"`
	Last    cell.Pos  `json:"last"`
	Bounds  cell.Rect `json:"bounds"`
	ByPlace Ref       `json:"byplace"`
	ByTime  Ref       `json:"bytime,omitzero"`
}

// A summary is the rows of one tile, at its own zoom.
type summary struct {
	// Tile is the tile's position among those of its zoom.
	Tile  cell.Pos `json:"tile"`
	Whole Ref      `json:"whole"`
	// Snapshots are in order of time.
	Snapshots []snapshot `json:"snapshots,omitempty"`
}

// A snapshot is a summary of the rows up to a slot, and in it.
type snapshot struct {
	Through period.Slot `json:"through"`
	Ref
}

// pixels returns the pixels of the summary's tile.
func (s *summary) pixels() cell.Rect { return cell.Rect{First: s.Tile, Last: s.Tile}.Finer(tileBits) }

// A span is the positions from first to last. Unlike a cell.Rect it follows the curve.
type span struct {
	first, last cell.Pos
}

// spanOf returns the least span that holds a rectangle.
func spanOf(r cell.Rect) span { return span{first: r.First, last: r.Last} }

// segmentsIn returns the segments that may have rows in a span of finest pixels.
func (d *directory) segmentsIn(s span) []segment {
	from, _ := slices.BinarySearchFunc(d.Segments, s.first, func(seg segment, first cell.Pos) int {
		return cmp.Compare(seg.Last, first)
	})
	to, _ := slices.BinarySearchFunc(d.Segments, s.last+1, func(seg segment, end cell.Pos) int {
		return cmp.Compare(seg.First, end)
	})
	return d.Segments[from:max(from, to)]
}

// summariesIn returns the summaries of the tiles that a span of a zoom's pixels reaches.
func (d *directory) summariesIn(zoom int, s span) []summary {
	byTile := func(s summary, tile cell.Pos) int { return cmp.Compare(s.Tile, tile) }
	from, _ := slices.BinarySearchFunc(d.Summaries[zoom], s.first.Out(tileBits), byTile)
	to, _ := slices.BinarySearchFunc(d.Summaries[zoom], s.last.Out(tileBits)+1, byTile)
	return d.Summaries[zoom][from:to]
}

func readDirectory(source Source, ref Ref) (*directory, error) {
	stored, err := source(ref.Key)
	if err != nil {
		return nil, err
	}
	stored = slices.Clone(stored) // A copy cannot change once it has been checked.
	if checksum(stored) != ref.Checksum {
		return nil, ref.damaged()
	}
	d := new(directory)
	return d, json.Unmarshal(stored, d)
}
