package line

import "github.com/densitile/densitile/pipeline/internal/build/point"

// A Writer gathers the segments of one goroutine into batches for a Store.
type Writer struct {
	store *Store
	batch Batch
}

// NewWriter returns a Writer of segments in some units.
func (s *Store) NewWriter(units point.Units) *Writer {
	return &Writer{store: s, batch: Batch{Units: units}}
}

// Add takes a segment, and a value of each measure.
func (w *Writer) Add(segment Segment, measures []float64) error {
	w.batch.Segments = append(w.batch.Segments, segment)
	w.batch.Measures = append(w.batch.Measures, measures...)
	if len(w.batch.Segments) < BatchSize {
		return nil
	}
	return w.Flush()
}

// Flush hands the segments so far to the store.
func (w *Writer) Flush() error {
	err := w.store.Add(w.batch)
	w.batch.Segments = w.batch.Segments[:0]
	w.batch.Measures = w.batch.Measures[:0]
	return err
}
