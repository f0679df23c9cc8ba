package dtile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
)

var sampleKey = []byte("sample")

// A Sample is some of the rows that a dataset was built from, kept for their measures.
type Sample struct {
	Rows []Row
	// Limit is the greatest hash that a row could have and be kept.
	Limit uint64
}

// Complete reports whether every row was kept.
func (s *Sample) Complete() bool { return s.Limit == math.MaxUint64 }

// A Row stands for all the rows with one finest pixel, set and list of values.
type Row struct {
	Pos cell.Pos
	Set uint16
	// Millionths is their weight: a million for one plain row.
	Millionths float64
	// Values has one for each of Schema.Measures, NaN where it is missing.
	Values []float64
}

func (s *Sample) encode() []byte {
	value := le.AppendUint64(nil, s.Limit)
	for _, row := range s.Rows {
		value = le.AppendUint64(le.AppendUint16(le.AppendUint64(value, uint64(row.Pos)), row.Set), math.Float64bits(row.Millionths))
		for _, v := range row.Values {
			value = le.AppendUint64(value, math.Float64bits(v))
		}
	}
	return value
}

// Sample reads the dataset's sample. It has one only if it has measures. The
// caller must not change it.
func (f *File) Sample() (*Sample, error) {
	if len(f.meta.Measures) == 0 {
		return nil, fmt.Errorf("%s has no measures; build it with --measure", f.path)
	}
	if s := f.rows.Load(); s != nil {
		return s, nil
	}
	s := new(Sample)
	return s, f.view(func() error {
		value, err := f.described(sampleKey)
		if err != nil {
			return err
		}
		n := len(f.meta.Measures)
		size := 8 + 2 + 8 + 8*n
		if len(value)%size != 8 || checksum(sampleKey, value) != f.sample {
			return fmt.Errorf("sample: %w", errChecksum)
		}
		s.Limit = le.Uint64(value)
		values := make([]float64, 0, len(value)/size*n)
		for row := range slices.Chunk(value[8:], size) {
			for v := range slices.Chunk(row[18:], 8) {
				values = append(values, math.Float64frombits(le.Uint64(v)))
			}
			s.Rows = append(s.Rows, Row{cell.Pos(le.Uint64(row)), le.Uint16(row[8:]), math.Float64frombits(le.Uint64(row[10:])), values[len(values)-n:]})
			if int(le.Uint16(row[8:])) >= len(f.meta.Sets) {
				return errors.New("the sample has an unknown set")
			}
		}
		f.rows.Store(s)
		return nil
	})
}
