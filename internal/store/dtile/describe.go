package dtile

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"math"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/detail"
)

// A describer checks a dataset's finest cells and derives its Meta from them. It sees each cell once, in order, and
// keeps only a few numbers for each set.
type describer struct {
	schema Schema
	totals []uint64 // by set
	total  uint64
	counts lengthHistogram // of the cells' counts
	bounds image.Rectangle // in finest pixels
	digest [2]uint64       // sums of the cells' hashes

	// These are of the cells with their times and sums, if they have any.
	rows      int64
	rowDigest detail.Digest

	// One pass counts the cells and pixels of every zoom. Two positions are different pixels, z zooms out, if their
	// XOR is more than 2z bits long. Since the cells are in order, a pixel is new if it differs from the one before.
	previous      Cell
	previousOfSet []cell.Pos
	pixelGaps     lengthHistogram // of each position's XOR with the previous one
	cellGaps      lengthHistogram // of each position's XOR with the previous one of its set
}

// A lengthHistogram counts numbers by their length in bits.
type lengthHistogram [65]int64

func (h *lengthHistogram) add(v uint64) { h[bits.Len64(v)]++ }

// longerThan returns how many of the numbers have more bits than length.
func (h *lengthHistogram) longerThan(length int) int64 {
	var n int64
	for _, count := range h[length+1:] {
		n += count
	}
	return n
}

// lowestDecile returns the number that a tenth of them are at or below, rounded down to a power of two. None of the
// numbers may be zero.
func (h *lengthHistogram) lowestDecile() uint64 {
	all := h.longerThan(0)
	var decile uint64
	var shorter int64
	for length := 1; 10*shorter < all; length++ {
		decile = 1 << (length - 1)
		shorter += h[length]
	}
	return decile
}

// nowhere differs from every position at every zoom. It stands for the position before the first.
const nowhere = cell.Pos(1 << 63)

// idSize is the bytes of a SHA-256 that a dataset's id keeps.
const idSize = 16

func newDescriber(schema Schema) *describer {
	return &describer{
		schema:        schema,
		totals:        make([]uint64, len(schema.Sets)),
		previous:      Cell{Pos: nowhere},
		previousOfSet: slices.Repeat([]cell.Pos{nowhere}, len(schema.Sets)),
	}
}

// add takes the next of the finest cells. It does not keep the slice.
func (d *describer) add(cells []Cell) error {
	worldZooms := tileBits + d.schema.Grid.MaxZoom // So many zooms out, the world is one pixel.
	for _, c := range cells {
		switch {
		case int(c.Set) >= len(d.totals) || c.Count == 0 || c.Pos.Out(worldZooms) != 0:
			return fmt.Errorf("the cell at %v has an unknown set, no count or no place in the world", c.Pos.Point())
		case cell.Compare(d.previous, c) >= 0 && d.previous.Pos != nowhere:
			return fmt.Errorf("the cell at %v is out of order", c.Pos.Point())
		case c.Count > math.MaxInt64-d.total:
			return errors.New("the total does not fit in 63 bits")
		}
		d.total += c.Count
		d.totals[c.Set] += c.Count
		d.counts.add(c.Count)

		d.cellGaps.add(uint64(c.Pos ^ d.previousOfSet[c.Set]))
		d.pixelGaps.add(uint64(c.Pos ^ d.previous.Pos))
		d.previous = c
		d.previousOfSet[c.Set] = c.Pos

		// A sum of hashes does not depend on how the cells are cut into batches or nodes.
		hash := noise.Mix(uint64(c.Pos) + 1)
		hash = noise.Mix(hash + uint64(c.Set))
		hash = noise.Mix(hash + c.Count)
		d.digest[0] += hash
		d.digest[1] += noise.Mix(hash + uint64(c.Pos))
	}
	d.extendBounds(cells)
	return nil
}

// addRows takes the next of the finest cells with their times and sums.
func (d *describer) addRows(rows cell.Batch) {
	if !rows.IsPlain() {
		d.rows += int64(rows.Len())
		d.rowDigest.Add(rows)
	}
}

// extendBounds makes the bounds hold cells. A run of sorted cells lies within the smallest square of the quadtree
// that holds its first and its last. Most such squares are inside the bounds already, and their cells are skipped.
func (d *describer) extendBounds(cells []Cell) {
	for run := range slices.Chunk(cells, cell.BlockSize) {
		first, last := run[0].Pos, run[len(run)-1].Pos
		zooms := (bits.Len64(uint64(first^last)) + 1) / 2
		square := first.Out(zooms).Square(zooms)
		if !square.In(d.bounds) {
			d.bounds = d.bounds.Union(cell.Bounds(run).Rectangle())
		}
	}
}

// meta returns the description of the cells so far.
func (d *describer) meta() (*Meta, error) {
	id, err := d.id()
	if err != nil {
		return nil, err
	}
	meta := &Meta{
		Format: format,
		ID:     id,
		Schema: d.schema,
		Totals: d.totals,
		Small:  d.counts.lowestDecile(),
		Bounds: d.bounds,
		Rows:   d.rows,
	}
	maxZoom := d.schema.Grid.MaxZoom
	for zoomsOut := maxZoom; zoomsOut >= 0; zoomsOut-- {
		meta.Cells = append(meta.Cells, d.cellGaps.longerThan(2*zoomsOut))
	}
	for zoomsOut := tileBits + maxZoom; zoomsOut >= 0; zoomsOut-- {
		meta.Occupied = append(meta.Occupied, d.pixelGaps.longerThan(2*zoomsOut))
	}
	return meta, nil
}

// id hashes the cells and what they mean. It leaves out the names of columns, since what one happened to be
// called is no part of the data, and the colour order, which depends on the order of a merge.
func (d *describer) id() (string, error) {
	values := make([][]string, len(d.schema.Attributes))
	for i, attribute := range d.schema.Attributes {
		values[i] = attribute.Values
	}
	hashed := []any{d.schema.Grid, values, d.schema.Sets, d.schema.Decimals, d.digest}
	if d.rows > 0 {
		hashed = append(hashed, d.rowDigest)
	}
	if d.schema.Time != nil {
		hashed = append(hashed, d.schema.Time.Unit)
	}
	for _, sum := range d.schema.Sums {
		hashed = append(hashed, sum.Decimals)
	}
	if d.schema.Unit != "" {
		hashed = append(hashed, d.schema.Unit)
	}
	content, err := json.Marshal(hashed)
	if err != nil {
		return "", err
	}
	hash := sha256.Sum256(content)
	return hex.EncodeToString(hash[:idSize]), nil
}
