// Package dtile reads and writes .dtile files: a zoom pyramid of per-set
// histograms, kept as an adaptive quadtree in bbolt. docs/format.md describes
// the bytes.
package dtile

import (
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/cell"
)

// Limits of the format.
const (
	MaxZoom       = 20
	MaxSets       = 65535
	MaxAttributes = 8
	MaxMeasures   = 16
)

// format is the version that this package writes, and the newest that it reads.
const format = 1

// A Cell is the count of one set at one pixel.
type Cell = cell.Cell

// A Schema says what the cells of a dataset mean.
type Schema struct {
	Grid       Grid        `json:"grid"`
	Attributes []Attribute `json:"attributes"`
	// Sets lists, for each set, the index of its value in each attribute.
	// It is sorted. A dataset with no attributes has one set, which is empty.
	Sets [][]int `json:"sets"`
	// Decimals is the number of decimal places in a count: with 6, a cell
	// whose Count is 1500000 holds 1.5.
	Decimals    int    `json:"decimals"`
	Attribution string `json:"attribution,omitzero"`
	// Measures names the numeric columns that the sample holds.
	Measures []string `json:"measures,omitempty"`
	// Columns names x and y, for the axes of a plane.
	Columns [2]string `json:"columns,omitzero"`
}

// An Attribute is a categorical column.
type Attribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	// Ordered says that the order of Values has meaning, as that of months does.
	Ordered bool `json:"ordered,omitzero"`
	// Cut is what made the values from a column, such as "month" or "breaks=0/10".
	Cut string `json:"cut,omitzero"`
}

// Meta describes a dataset: its schema, and what was learnt from its cells.
type Meta struct {
	Format int `json:"format"`
	// ID is a hash of the grid, the sets and the cells.
	ID string `json:"id"`
	Schema
	// Totals holds the sum of the counts of each set.
	Totals []uint64 `json:"totals"`
	// Small is the count of a small cell: the lowest decile, rounded down to a
	// power of two. It is 1 for most data without weights.
	Small uint64 `json:"small"`
	// Bounds is the smallest rectangle of finest pixels around the cells.
	Bounds image.Rectangle `json:"bounds"`
	// Cells holds the number of cells at each zoom.
	Cells []int64 `json:"cells"`
	// Occupied[i] is the number of occupied squares when the world is cut into
	// 2^i a side. At i = zoom + 8 the squares are pixels.
	Occupied []int64 `json:"occupied"`
}

// Amount returns the quantity that a stored count stands for.
func (s *Schema) Amount(count uint64) float64 {
	return float64(count) / math.Pow10(s.Decimals)
}

func (s *Schema) validate() error {
	switch e := s.Grid.Extent; {
	case s.Grid.MaxZoom < 0 || s.Grid.MaxZoom > MaxZoom:
		return fmt.Errorf("maximum zoom %d is outside 0..%d", s.Grid.MaxZoom, MaxZoom)
	case s.Grid.Plane && (e.West >= e.East || e.South >= e.North):
		return errors.New("the extent of the plane has no area")
	case len(s.Attributes) > MaxAttributes:
		return fmt.Errorf("%d attributes are more than the limit of %d", len(s.Attributes), MaxAttributes)
	case len(s.Sets) == 0 || len(s.Sets) > MaxSets:
		return fmt.Errorf("the number of sets, %d, is outside 1..%d", len(s.Sets), MaxSets)
	}
	for i, set := range s.Sets {
		if len(set) != len(s.Attributes) {
			return fmt.Errorf("set %d has %d values for %d attributes", i, len(set), len(s.Attributes))
		}
		for a, value := range set {
			if value < 0 || value >= len(s.Attributes[a].Values) {
				return fmt.Errorf("set %d names a value that %s lacks", i, s.Attributes[a].Name)
			}
		}
	}
	return nil
}
