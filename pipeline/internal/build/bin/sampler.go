package bin

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// sampleSize is the most distinct rows that a dataset keeps for its measures.
const sampleSize = 250_000

// A Sampler keeps the rows whose hashes are least. That is a uniform sample
// which does not depend on the order of rows, and the sample of a union is
// found from the samples of its parts. It is a point.Sink that goroutines may share.
type Sampler struct {
	grid dtile.Grid

	mu     sync.Mutex
	sample dtile.Sample
}

// NewSampler returns an empty Sampler.
func NewSampler(grid dtile.Grid) *Sampler {
	return &Sampler{grid: grid, sample: dtile.Sample{Limit: math.MaxUint64}}
}

func hashOf(pos cell.Pos, values []float64) uint64 {
	h := noise.Mix(uint64(pos) + 1)
	for _, v := range values {
		h = noise.Mix(h + math.Float64bits(v+0))
	}
	return h
}

// Add takes in points with their measures.
func (s *Sampler) Add(batch point.Batch) error {
	n := len(batch.Measures) / len(batch.Points)
	rows := make([]dtile.Row, len(batch.Points))
	for i, p := range batch.Points {
		pixel := s.grid.Pixel(Project(s.grid, batch.Units, p.X, p.Y))
		rows[i] = dtile.Row{Pos: cell.At(pixel.X, pixel.Y), Set: p.Set, Millionths: math.Round(p.Weight * perWhole), Values: batch.Measures[i*n:][:n]}
	}
	s.Merge(&dtile.Sample{Rows: rows, Limit: math.MaxUint64}, nil)
	return nil
}

// Merge takes in another sample, mapping its sets if renumber is not nil.
func (s *Sampler) Merge(other *dtile.Sample, renumber []uint16) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sample.Limit = min(s.sample.Limit, other.Limit)
	for _, row := range other.Rows {
		if hashOf(row.Pos, row.Values) > s.sample.Limit {
			continue
		}
		if row.Values = slices.Clone(row.Values); renumber != nil {
			row.Set = renumber[row.Set]
		}
		if s.sample.Rows = append(s.sample.Rows, row); len(s.sample.Rows) > sampleSize*3/2 {
			s.trim()
		}
	}
}

// trim joins equal rows, and lowers the limit until few enough are left.
func (s *Sampler) trim() {
	rows := s.sample.Rows
	compare := func(a, b dtile.Row) int {
		if order := cmp.Compare(hashOf(a.Pos, a.Values), hashOf(b.Pos, b.Values)); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.Pos, b.Pos), cmp.Compare(a.Set, b.Set), slices.Compare(a.Values, b.Values))
	}
	slices.SortFunc(rows, compare)
	kept := rows[:0]
	for _, row := range rows {
		if last := len(kept) - 1; last >= 0 && compare(kept[last], row) == 0 {
			kept[last].Millionths += row.Millionths
		} else {
			kept = append(kept, row)
		}
	}
	if len(kept) > sampleSize {
		s.sample.Limit = min(s.sample.Limit, hashOf(kept[sampleSize].Pos, kept[sampleSize].Values)-1)
	}
	s.sample.Rows = slices.DeleteFunc(kept, func(row dtile.Row) bool { return hashOf(row.Pos, row.Values) > s.sample.Limit })
}

// Sample ends the sampling, mapping the sets if renumber is not nil.
func (s *Sampler) Sample(renumber []uint16) *dtile.Sample {
	for i := 0; i < len(s.sample.Rows) && renumber != nil; i++ {
		s.sample.Rows[i].Set = renumber[s.sample.Rows[i].Set]
	}
	s.trim()
	return &s.sample
}
