package dtile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/period"
)

// A Sample is some of the rows that a dataset was built from, kept for their measures: those whose hashes are least.
type Sample struct {
	Rows []Row
	// Limit is the greatest hash that a row could have and be kept.
	Limit uint64
}

// Complete reports whether every row was kept.
func (s *Sample) Complete() bool { return s.Limit == math.MaxUint64 }

// A Row stands for all the rows with one finest pixel, set, minute and list of values.
type Row struct {
	Pos cell.Pos
	Set uint16
	// Minute is period.Undated if the row, or the dataset, has no time.
	Minute period.Slot
	// WeightMillionths is the rows' total weight: a million for one plain row.
	WeightMillionths float64
	// Values has a value for each of Schema.Measures, NaN where it is missing.
	Values []float64
}

// A stored sample is its limit, and then its rows. These are their sizes, and the offsets of a row's fields.
const (
	limitSize  = 8
	floatSize  = 8
	minuteSize = 4 // A minute follows the values, if the dataset has time.

	rowPos        = 0
	rowSet        = rowPos + 8
	rowMillionths = rowSet + 2
	rowValues     = rowMillionths + floatSize
)

// Sample returns the dataset's sample, which it has only if it has measures. The first call reads it, and it stays in
// memory from then on. For a range of time it has only that range's rows. The caller must not change it.
func (f *File) Sample() (*Sample, error) {
	if len(f.Meta().Measures) == 0 {
		return nil, fmt.Errorf("%s has no measures; build it with --measure", f.path)
	}
	if sample := f.sample.Load(); sample != nil {
		return sample, nil
	}
	read := f.readSample
	if f != f.opened {
		read = f.cutSample
	}
	sample, err := read()
	if err != nil {
		return nil, err
	}
	f.sample.Store(sample)
	return sample, nil
}

func (f *File) cutSample() (*Sample, error) {
	whole, err := f.opened.Sample()
	if err != nil || f.Range() == nil {
		return whole, err
	}
	sample := &Sample{Limit: whole.Limit}
	for _, row := range whole.Rows {
		if f.cut.Time.Holds(f.meta.Time.Unit.Of(row.Minute)) {
			sample.Rows = append(sample.Rows, row)
		}
	}
	return sample, nil
}

func (f *File) readSample() (sample *Sample, err error) {
	err = f.view(func() error {
		value, err := f.metaValue(sampleKey)
		if err != nil {
			return err
		}
		sample, err = decodeSample(value, f.description)
		return err
	})
	return sample, err
}

func (s *Sample) encode(isTimed bool) []byte {
	value := le.AppendUint64(nil, s.Limit)
	for _, row := range s.Rows {
		value = le.AppendUint64(value, uint64(row.Pos))
		value = le.AppendUint16(value, row.Set)
		value = le.AppendUint64(value, math.Float64bits(row.WeightMillionths))
		for _, v := range row.Values {
			value = le.AppendUint64(value, math.Float64bits(v))
		}
		if isTimed {
			value = le.AppendUint32(value, uint32(row.Minute))
		}
	}
	return value
}

// decodeSample is the inverse of encode. It checks the sample against the dataset's description.
func decodeSample(value []byte, d description) (*Sample, error) {
	measures := len(d.Measures)
	valuesEnd := rowValues + measures*floatSize
	rowSize := valuesEnd
	if d.Time != nil {
		rowSize += minuteSize
	}
	if len(value)%rowSize != limitSize || checksum(sampleKey, value) != d.SampleChecksum {
		return nil, fmt.Errorf("sample: %w", errChecksum)
	}

	sample := &Sample{Limit: le.Uint64(value)}
	values := make([]float64, 0, len(value)/rowSize*measures) // one allocation for all the rows
	for stored := range slices.Chunk(value[limitSize:], rowSize) {
		for v := range slices.Chunk(stored[rowValues:valuesEnd], floatSize) {
			values = append(values, math.Float64frombits(le.Uint64(v)))
		}
		row := Row{
			Pos:              cell.Pos(le.Uint64(stored[rowPos:])),
			Set:              le.Uint16(stored[rowSet:]),
			WeightMillionths: math.Float64frombits(le.Uint64(stored[rowMillionths:])),
			Values:           values[len(values)-measures:],
		}
		if d.Time != nil {
			row.Minute = period.Slot(le.Uint32(stored[valuesEnd:]))
		}
		if int(row.Set) >= len(d.Sets) {
			return nil, errors.New("the sample has an unknown set")
		}
		sample.Rows = append(sample.Rows, row)
	}
	return sample, nil
}
