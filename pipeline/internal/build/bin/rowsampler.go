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
// It is a point.Sink that goroutines may share.
type RowSampler struct {
	grid dtile.Grid

	mu sync.Mutex
	// sample has every row so far whose hash is at most its Limit.
	sample dtile.Sample
}

// NewRowSampler returns an empty sampler, whose rows are placed on a grid's finest pixels.
func NewRowSampler(grid dtile.Grid) *RowSampler {
	return &RowSampler{grid: grid, sample: dtile.Sample{Limit: math.MaxUint64}}
}

// Add takes in one or more points with their measures. It never fails.
func (s *RowSampler) Add(batch point.Batch) error {
	perRow := len(batch.Measures) / len(batch.Points)
	rows := make([]dtile.Row, len(batch.Points))
	for i, p := range batch.Points {
		pixel := s.grid.Pixel(Project(s.grid, batch.Units, p.X, p.Y))
		rows[i] = dtile.Row{
			Pos:              cell.At(pixel.X, pixel.Y),
			Set:              p.Set,
			WeightMillionths: math.Round(p.Weight * million),
			Values:           batch.Measures[i*perRow : (i+1)*perRow],
		}
	}
	s.Merge(&dtile.Sample{Rows: rows, Limit: math.MaxUint64}, nil)
	return nil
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
	return &s.sample
}

// trim joins equal rows, and lowers the limit until at most sampleSize are left.
func (s *RowSampler) trim() {
	slices.SortFunc(s.sample.Rows, compareRows)
	rows := joinEqualRows(s.sample.Rows)
	if len(rows) > sampleSize {
		firstDropped := rows[sampleSize]
		s.sample.Limit = min(s.sample.Limit, hashRow(firstDropped)-1)
	}
	s.sample.Rows = slices.DeleteFunc(rows, s.isOverLimit)
}

func (s *RowSampler) isOverLimit(row dtile.Row) bool { return hashRow(row) > s.sample.Limit }

// hashRow leaves out the set, whose number is not yet final, and the weight, which grows as rows are joined.
func hashRow(row dtile.Row) uint64 {
	hash := noise.Mix(uint64(row.Pos) + 1)
	for _, v := range row.Values {
		hash = noise.Mix(hash + math.Float64bits(v+0)) // Adding zero turns -0 into 0.
	}
	return hash
}

// compareRows orders rows by hash. Rows are equal if they differ only in weight.
func compareRows(a, b dtile.Row) int {
	if order := cmp.Compare(hashRow(a), hashRow(b)); order != 0 {
		return order
	}
	return cmp.Or(
		cmp.Compare(a.Pos, b.Pos),
		cmp.Compare(a.Set, b.Set),
		slices.Compare(a.Values, b.Values),
	)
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
