package buffer

import "image"

// A Spot is the value of one class at one pixel of a stored zoom.
type Spot struct {
	X, Y  int32 // in stored pixels
	Class int32
	Value float64
}

func (s Spot) pixel() image.Point { return image.Pt(int(s.X), int(s.Y)) }

// Spots visits spots a batch at a time, so that the spots of a dense window need
// never leave the processor's cache. A batch is valid only during its visit.
//
// A pixel has at most one spot of each class. Its spots come together, in one batch.
type Spots func(visit func(batch []Spot))

// Batch returns Spots that visits a slice which is already in memory.
func Batch(spots []Spot) Spots {
	return func(visit func([]Spot)) { visit(spots) }
}

// Within leaves out the spots beyond a rectangle of stored pixels. It copies
// nothing: each run of spots inside the rectangle becomes a batch.
func (spots Spots) Within(stored image.Rectangle) Spots {
	return func(visit func([]Spot)) {
		spots(func(batch []Spot) {
			runStart := 0
			for i, spot := range batch {
				if spot.pixel().In(stored) {
					continue
				}
				if runStart < i {
					visit(batch[runStart:i])
				}
				runStart = i + 1
			}
			visit(batch[runStart:])
		})
	}
}
