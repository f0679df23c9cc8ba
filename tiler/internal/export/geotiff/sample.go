package geotiff

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/contents"
)

// A sampleType is how each number is written.
type sampleType struct {
	bytes   int
	isFloat bool
	// blank is the bits of a pixel with no rows.
	blank uint64
}

var (
	uint32Counts  = sampleType{bytes: 4}
	uint64Counts  = sampleType{bytes: 8}
	float64Counts = sampleType{bytes: 8, isFloat: true}
	float64Values = sampleType{bytes: 8, isFloat: true, blank: math.Float64bits(math.NaN())}
)

// sampleTypeOf returns a type that holds the total of any band, and so any pixel of any overview.
// Few programs read 64-bit integers, so those are kept for the totals that a float64 would round.
func sampleTypeOf(b *contents.Bands) sampleType {
	const mostExactFloat = 1 << 53
	if b.ScanValues != nil {
		return float64Values
	}
	meta := b.Data.Meta()
	totals := make([]uint64, len(b.Names))
	for set, band := range b.OfSet {
		if band >= 0 {
			totals[band] += meta.Totals[set]
		}
	}
	switch largest := slices.Max(totals); {
	case meta.Decimals > 0:
		return float64Counts
	case largest <= math.MaxUint32:
		return uint32Counts
	case largest <= mostExactFloat:
		return float64Counts
	default:
		return uint64Counts
	}
}
