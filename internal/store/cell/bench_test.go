package cell

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// towns returns single points of five sets, unsorted, in 50 clusters within one tile of zoom 8. Positions are
// pixels of zoom 16.
func towns(n int) []Cell {
	const side = 1 << 16
	r := rand.New(rand.NewPCG(1, 1))
	var centres [50][2]float64
	for i := range centres {
		centres[i] = [2]float64{r.Float64() * side, r.Float64() * side}
	}
	cells := make([]Cell, n)
	for i := range cells {
		centre := centres[r.IntN(len(centres))]
		x := int(centre[0]+r.NormFloat64()*1000) & (side - 1)
		y := int(centre[1]+r.NormFloat64()*1000) & (side - 1)
		cells[i] = Cell{Pos: At(x, y), Set: uint16(r.IntN(5)), Count: 1}
	}
	return cells
}

// summedTowns returns towns as a node of the pyramid would hold them, some zooms out.
func summedTowns(zooms int) []Cell {
	cells := towns(1 << 16)
	new(Sorter).Sort(cells)
	return new(Summer).Sum(nil, cells, zooms)
}

func reportPerCell(b *testing.B, cells int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*cells), "ns/cell")
}

func BenchmarkSort(b *testing.B) {
	unsorted := towns(1 << 16)
	cells := make([]Cell, len(unsorted))
	var sorter Sorter
	for b.Loop() {
		copy(cells, unsorted)
		sorter.Sort(cells)
	}
	reportPerCell(b, len(cells))
}

func BenchmarkCombine(b *testing.B) {
	unsorted := towns(1 << 18)
	cells := make([]Cell, len(unsorted))
	var c Combiner
	for name, combine := range map[string]func(){
		"keys":  func() { c.packed.combine(cells) },
		"cells": func() { c.sorter.Sort(cells); c.summer.Sum(cells[:0], cells, 0) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				copy(cells, unsorted)
				combine()
			}
			reportPerCell(b, len(cells))
		})
	}
}

func BenchmarkSum(b *testing.B) {
	cells := summedTowns(0)
	for _, test := range []struct {
		name  string
		zooms int
	}{{"sparse", 1}, {"dense", 8}} {
		b.Run(test.name, func(b *testing.B) {
			var summer Summer
			var sums []Cell
			for b.Loop() {
				sums = summer.Sum(sums[:0], cells, test.zooms)
			}
			reportPerCell(b, len(cells))
		})
	}
}

func BenchmarkAppendBlock(b *testing.B) {
	cells := summedTowns(4)
	var packed []byte
	for b.Loop() {
		packed = packed[:0]
		for block := range slices.Chunk(cells, BlockSize) {
			packed = AppendBlock(packed, block)
		}
	}
	reportPerCell(b, len(cells))
}

func BenchmarkReadBlock(b *testing.B) {
	cells := summedTowns(4)
	var blocks [][]byte
	for block := range slices.Chunk(cells, BlockSize) {
		blocks = append(blocks, AppendBlock(nil, block))
	}
	dst := make([]Cell, 0, BlockSize)
	for b.Loop() {
		for _, block := range blocks {
			if _, err := ReadBlock(dst, block); err != nil {
				b.Fatal(err)
			}
		}
	}
	reportPerCell(b, len(cells))
}

// BenchmarkReadNarrow shows what the assembly gains. Where there is none, both run the portable loop.
func BenchmarkReadNarrow(b *testing.B) {
	block := AppendBlock(nil, summedTowns(4)[:BlockSize])
	widths := fieldWidths{uint(block[1]), uint(block[2]), uint(block[3])}
	var packed narrowBlock
	copy(packed[:], block[blockHeaderSize:])
	cells := make([]Cell, BlockSize)
	b.Run("fastest", func(b *testing.B) {
		for b.Loop() {
			readNarrow(cells, &packed, 0, widths)
		}
		reportPerCell(b, len(cells))
	})
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			readNarrowPortable(cells, &packed, 0, widths)
		}
		reportPerCell(b, len(cells))
	})
}
