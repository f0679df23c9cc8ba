package bin

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/densitile/densitile/internal/noise"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

const (
	// sampleSize is the most distinct rows that a dataset keeps for its measures.
	sampleSize = 250_000
	// trimAbove lets rows pile up between trims, since each trim sorts them all.
	trimAbove = sampleSize * 3 / 2
)

// A RowSampler makes a dataset's sample of rows, by keeping those whose hashes are
// least. That is a uniform sample which does not depend on the order of rows, and the
// sample of a union can be found from the samples of its parts.
//
// Binners may share one.
type RowSampler struct {
	mu sync.Mutex
	// sample has every row so far whose hash is at most its Limit.
	sample dtile.Sample
	// limit is a copy of that Limit, which may be read without waiting.
	limit atomic.Uint64

	// These are scratch space for trim.
	sorter cell.Sorter
	keys   []cell.Cell
	spare  []dtile.Row
}

// NewRowSampler returns an empty sampler.
func NewRowSampler() *RowSampler {
	s := &RowSampler{sample: dtile.Sample{Limit: math.MaxUint64}}
	s.limit.Store(math.MaxUint64)
	return s
}

// add takes in some points with their measures, and the cell that each has become.
func (s *RowSampler) add(cells []cell.Cell, batch point.Batch) {
	perRow := len(batch.Measures) / max(len(batch.Points), 1)
	limit := s.limit.Load()
	var rows []dtile.Row
	for i := range batch.Points {
		p := &batch.Points[i]
		values := batch.Measures[i*perRow : (i+1)*perRow]
		if hashOf(cells[i].Pos, p.Time, values) <= limit {
			rows = append(rows, dtile.Row{
				Pos:              cells[i].Pos,
				Set:              p.Set,
				Minute:           p.Time,
				WeightMillionths: math.Round(p.Weight * million),
				Values:           values,
			})
		}
	}
	s.Merge(&dtile.Sample{Rows: rows, Limit: math.MaxUint64}, nil)
}

// Merge takes in copies of the rows of another sample, mapping their sets if renumber is not nil.
func (s *RowSampler) Merge(other *dtile.Sample, renumber []uint16) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sample.Limit = min(s.sample.Limit, other.Limit)
	for _, row := range other.Rows {
		if s.isOverLimit(row) {
			continue
		}
		row.Values = slices.Clone(row.Values)
		if renumber != nil {
			row.Set = renumber[row.Set]
		}
		s.sample.Rows = append(s.sample.Rows, row)
		if len(s.sample.Rows) > trimAbove {
			s.trim()
		}
	}
}

// Finish returns the sample, with its sets mapped if renumber is not nil. It ends the
// use of s, and must follow the last Add and Merge.
func (s *RowSampler) Finish(renumber []uint16) *dtile.Sample {
	if renumber != nil {
		for i := range s.sample.Rows {
			row := &s.sample.Rows[i]
			row.Set = renumber[row.Set]
		}
	}
	s.trim()
	sample := s.sample // A copy lets the scratch space go.
	return &sample
}

// trim joins equal rows, and lowers the limit until at most sampleSize are left.
func (s *RowSampler) trim() {
	s.sort()
	rows := joinEqualRows(s.sample.Rows)
	if len(rows) > sampleSize {
		firstDropped := rows[sampleSize]
		s.sample.Limit = min(s.sample.Limit, hashRow(firstDropped)-1)
	}
	s.sample.Rows = rows[:sort.Search(len(rows), func(i int) bool { return s.isOverLimit(rows[i]) })]
	s.limit.Store(s.sample.Limit)
}

// sort orders the rows by hash, and then by compareRows. The sorter of cells is far quicker than comparing, so it is
// given a key for each row: a cell whose Pos is the hash, and whose Count is the row's index.
func (s *RowSampler) sort() {
	rows := s.sample.Rows
	s.keys = s.keys[:0]
	for i, row := range rows {
		s.keys = append(s.keys, cell.Cell{Pos: cell.Pos(hashRow(row)), Count: uint64(i)})
	}
	s.sorter.Sort(s.keys)

	sorted := slices.Grow(s.spare[:0], cap(rows))
	firstOfHash := 0
	for i, key := range s.keys {
		sorted = append(sorted, rows[key.Count])
		if i+1 == len(s.keys) || s.keys[i+1].Pos != key.Pos {
			if firstOfHash < i {
				slices.SortFunc(sorted[firstOfHash:], compareRows)
			}
			firstOfHash = i + 1
		}
	}
	s.sample.Rows, s.spare = sorted, rows
}

func (s *RowSampler) isOverLimit(row dtile.Row) bool { return hashRow(row) > s.sample.Limit }

func hashRow(row dtile.Row) uint64 { return hashOf(row.Pos, row.Minute, row.Values) }

// hashOf leaves out a row's set, whose number is not yet final, and its weight, which grows as rows are joined.
func hashOf(pos cell.Pos, minute period.Slot, values []float64) uint64 {
	hash := noise.Mix(uint64(pos)+1) + uint64(minute)
	for _, v := range values {
		hash = noise.Mix(hash + math.Float64bits(v+0)) // Adding zero turns -0 into 0.
	}
	return hash
}

// compareRows orders rows that have one hash. Rows are equal if they differ only in weight.
func compareRows(a, b dtile.Row) int {
	if a.Pos != b.Pos {
		return cmp.Compare(a.Pos, b.Pos)
	}
	return cmp.Or(cmp.Compare(a.Set, b.Set), cmp.Compare(a.Minute, b.Minute), slices.Compare(a.Values, b.Values))
}

// joinEqualRows adds up the weights of equal neighbours, in place.
func joinEqualRows(rows []dtile.Row) []dtile.Row {
	joined := rows[:0]
	for _, row := range rows {
		last := len(joined) - 1
		if last >= 0 && compareRows(joined[last], row) == 0 {
			joined[last].WeightMillionths += row.WeightMillionths
			continue
		}
		joined = append(joined, row)
	}
	return joined
}
