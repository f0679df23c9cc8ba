package bin

import (
	"cmp"
	"math"
	"math/bits"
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
	var wanted []int32
	for i := range batch.Points {
		if hashOf(cells[i].Pos, batch.Points[i].Time, batch.Measures[i*perRow:][:perRow]) <= limit {
			wanted = append(wanted, int32(i))
		}
	}

	values := make([]float64, 0, len(wanted)*perRow) // one allocation for all the rows
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, i := range wanted {
		p := &batch.Points[i]
		values = append(values, batch.Measures[int(i)*perRow:][:perRow]...)
		s.keep(dtile.Row{
			Pos:              cells[i].Pos,
			Set:              p.Set,
			Minute:           p.Time,
			WeightMillionths: math.Round(p.Weight * million),
			Values:           values[len(values)-perRow:],
		})
	}
}

// Merge takes in the rows of another sample, whose values must not change, and maps their sets.
func (s *RowSampler) Merge(other *dtile.Sample, renumber []uint16) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sample.Limit = min(s.sample.Limit, other.Limit)
	for _, row := range other.Rows {
		row.Set = renumber[row.Set]
		if !s.isOverLimit(row) {
			s.keep(row)
		}
	}
}

func (s *RowSampler) keep(row dtile.Row) {
	if len(s.sample.Rows) == sampleSize/16 { // This is no tiny input, so make all the room at once.
		s.sample.Rows = slices.Grow(s.sample.Rows, trimAbove-len(s.sample.Rows))
	}
	s.sample.Rows = append(s.sample.Rows, row)
	if len(s.sample.Rows) >= trimAbove && !s.trimByHash() {
		s.trim()
	}
}

// trimByHash is a quicker trim, which sorts nothing and joins no rows. It cuts the hashes into many more ranges than
// there are rows, and keeps just over sampleSize of the ranges that have any. So it leaves the limit no lower than trim
// would. It reports whether it has made enough room, which it does unless many rows share a hash.
func (s *RowSampler) trimByHash() bool {
	const rangeBits = 23
	shift := max(bits.Len64(s.sample.Limit)-rangeBits, 0)
	occupied := make([]uint64, 1<<rangeBits/64) // a bit for each range
	for i := range s.sample.Rows {
		if hash := hashRow(&s.sample.Rows[i]); hash <= s.sample.Limit {
			occupied[hash>>shift/64] |= 1 << (hash >> shift % 64)
		}
	}
	ranges := 0
	for i, word := range occupied {
		if ranges += bits.OnesCount64(word); ranges > sampleSize {
			s.sample.Limit = min(s.sample.Limit, uint64(64*(i+1))<<shift-1)
			break
		}
	}
	s.sample.Rows = slices.DeleteFunc(s.sample.Rows, s.isOverLimit)
	s.limit.Store(s.sample.Limit)
	return len(s.sample.Rows) < (sampleSize+trimAbove)/2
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
	return &dtile.Sample{Rows: slices.Clone(s.sample.Rows), Limit: s.sample.Limit} // A copy lets the spare room go.
}

// trim joins equal rows, and lowers the limit until at most sampleSize are left.
func (s *RowSampler) trim() {
	s.sort()
	rows := joinEqualRows(s.sample.Rows)
	if len(rows) > sampleSize {
		firstDropped := rows[sampleSize]
		s.sample.Limit = min(s.sample.Limit, hashRow(&firstDropped)-1)
	}
	s.sample.Rows = rows[:sort.Search(len(rows), func(i int) bool { return s.isOverLimit(rows[i]) })]
	s.limit.Store(s.sample.Limit)
}

// sort orders the rows by hash, and then by compareRows. The sorter of cells is far quicker than comparing, so it is
// given a key for each row: a cell whose Pos is the row's hash, and whose Count is its index.
func (s *RowSampler) sort() {
	rows := s.sample.Rows
	s.keys = slices.Grow(s.keys[:0], len(rows))
	for i := range rows {
		s.keys = append(s.keys, cell.Cell{Pos: cell.Pos(hashRow(&rows[i])), Count: uint64(i)})
	}
	s.sorter.Sort(s.keys)

	sorted := slices.Grow(s.spare[:0], len(rows))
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

func (s *RowSampler) isOverLimit(row dtile.Row) bool { return hashRow(&row) > s.sample.Limit }

func hashRow(row *dtile.Row) uint64 { return hashOf(row.Pos, row.Minute, row.Values) }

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
