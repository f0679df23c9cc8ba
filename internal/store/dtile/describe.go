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
)

// A census derives a dataset's Meta from its finest cells, seen once in order.
type census struct {
	schema Schema
	totals []uint64
	total  uint64
	sizes  [65]int64 // cells by the length of their count in bits
	bounds image.Rectangle
	digest [2]uint64

	last      Cell
	lastOfSet []cell.Pos
	// A cell is new at every zoom from the one where it parts from the last of
	// its set. These count cells and pixels by the length of that difference in bits.
	newCells, newPixels [65]int64
}

// nowhere differs from every position at every zoom.
const nowhere = cell.Pos(1 << 63)

func newCensus(schema Schema) *census {
	c := &census{
		schema:    schema,
		totals:    make([]uint64, len(schema.Sets)),
		last:      Cell{Pos: nowhere},
		lastOfSet: make([]cell.Pos, len(schema.Sets)),
	}
	for i := range c.lastOfSet {
		c.lastOfSet[i] = nowhere
	}
	return c
}

func (c *census) add(cells []Cell) error {
	for _, x := range cells {
		switch {
		case int(x.Set) >= len(c.totals) || x.Count == 0 || x.Pos.Out(tileBits+c.schema.Grid.MaxZoom) != 0:
			return fmt.Errorf("the cell at %v has an unknown set, no count or no place in the world", x.Pos.Point())
		case cell.Compare(c.last, x) >= 0 && c.last.Pos != nowhere:
			return fmt.Errorf("the cell at %v is out of order", x.Pos.Point())
		case x.Count > math.MaxInt64-c.total:
			return errors.New("the total does not fit in 63 bits")
		}
		c.total += x.Count
		c.totals[x.Set] += x.Count
		c.sizes[bits.Len64(x.Count)]++
		c.newCells[bits.Len64(uint64(x.Pos^c.lastOfSet[x.Set]))]++
		c.newPixels[bits.Len64(uint64(x.Pos^c.last.Pos))]++
		c.last, c.lastOfSet[x.Set] = x, x.Pos

		// A sum of hashes does not depend on how the cells are cut into nodes.
		h := noise.Mix(noise.Mix(noise.Mix(uint64(x.Pos)+1)+uint64(x.Set)) + x.Count)
		c.digest[0] += h
		c.digest[1] += noise.Mix(h + uint64(x.Pos))
	}
	for block := range slices.Chunk(cells, cell.BlockSize) {
		// Sorted cells lie within the square that holds the first and the last, and most such squares add nothing.
		out := (bits.Len64(uint64(block[0].Pos^block[len(block)-1].Pos)) + 1) / 2
		if !block[0].Pos.Out(out).Square(out).In(c.bounds) {
			lo, hi := cell.Corners(block)
			c.bounds = c.bounds.Union(lo.Square(0)).Union(hi.Square(0))
		}
	}
	return nil
}

func (c *census) meta() (*Meta, error) {
	m := &Meta{Format: format, Schema: c.schema, Totals: c.totals, Bounds: c.bounds}
	distinct := func(differences []int64, zoomsOut int) (n int64) {
		for _, count := range differences[2*zoomsOut+1:] {
			n += count
		}
		return n
	}
	for out := tileBits + m.Grid.MaxZoom; out >= 0; out-- {
		m.Occupied = append(m.Occupied, distinct(c.newPixels[:], out))
		if out <= m.Grid.MaxZoom {
			m.Cells = append(m.Cells, distinct(c.newCells[:], out))
		}
	}
	for length, smaller := 1, int64(0); 10*smaller < m.Cells[m.Grid.MaxZoom]; length++ {
		m.Small, smaller = 1<<(length-1), smaller+c.sizes[length]
	}
	// What a column happened to be called is no part of the data.
	values := make([][]string, len(m.Attributes))
	for i, a := range m.Attributes {
		values[i] = a.Values
	}
	content, err := json.Marshal([]any{m.Grid, values, m.Sets, m.Decimals, c.digest})
	sum := sha256.Sum256(content)
	m.ID = hex.EncodeToString(sum[:16])
	return m, err
}
