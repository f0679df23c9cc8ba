// Package track joins rows into lines. Each row is a fix: where one thing was at one moment.
//
// A Sorter puts the fixes in order of track and time, in bounded memory. Its Join pairs each fix with the next,
// and a Gap says which of those steps are too long to draw. A Survey finds one that suits the data.
package track

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/store/period"
)

// A Fix is one row of a track. Its weight, set, time and measures are those of the step that starts at it.
type Fix struct {
	// Track is the ID of the track's name.
	Track uint64
	// Moment orders the fixes of a track. It is in microseconds, unless the rows have no time.
	Moment int64
	At     orb.Point

	Weight float64
	Set    uint16
	// SetHash is the same for a set whatever the order of the rows, as its number is not.
	SetHash  uint16
	Time     period.Slot
	Measures []float64
}

// ID returns a hash of a track's name, so that a fix has a fixed size and no list of names is kept.
// Among ten million names, the chance that two share an ID is three in a million.
func ID(name []byte) uint64 {
	hash := fnv.New64a()
	hash.Write(name)
	return hash.Sum64()
}

// compare orders fixes by track and moment. All else breaks ties, so that the order of the rows does not matter.
func compare(a, b *Fix) int {
	if a.Track != b.Track {
		return cmp.Compare(a.Track, b.Track)
	}
	if a.Moment != b.Moment {
		return cmp.Compare(a.Moment, b.Moment)
	}
	return cmp.Or(
		slices.Compare(a.At[:], b.At[:]),
		cmp.Compare(a.Weight, b.Weight),
		slices.Compare(a.Measures, b.Measures),
		cmp.Compare(a.SetHash, b.SetHash),
		cmp.Compare(a.Time, b.Time),
	)
}

// copyFrom makes f a copy of another fix, with measures of its own.
func (f *Fix) copyFrom(other *Fix) {
	own := f.Measures[:0]
	*f = *other
	own = append(own, other.Measures...)
	f.Measures = own
}

// A fix is stored as words of 8 bytes: these, and then its measures.
const (
	trackWord = iota
	momentWord
	xWord
	yWord
	weightWord
	setAndTimeWord
	fixedWords
)

const wordSize = 8

// recordSize returns the bytes that a stored fix takes.
func recordSize(measures int) int { return (fixedWords + measures) * wordSize }

func (f *Fix) appendTo(record []byte) []byte {
	words := [fixedWords]uint64{
		trackWord:      f.Track,
		momentWord:     uint64(f.Moment),
		xWord:          math.Float64bits(f.At[0]),
		yWord:          math.Float64bits(f.At[1]),
		weightWord:     math.Float64bits(f.Weight),
		setAndTimeWord: uint64(f.SetHash)<<48 | uint64(f.Set)<<32 | uint64(f.Time),
	}
	for _, word := range words {
		record = binary.LittleEndian.AppendUint64(record, word)
	}
	for _, measure := range f.Measures {
		record = binary.LittleEndian.AppendUint64(record, math.Float64bits(measure))
	}
	return record
}

// read is the inverse of appendTo.
func (f *Fix) read(record []byte) {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(record[i*wordSize:]) }
	f.Track = word(trackWord)
	f.Moment = int64(word(momentWord))
	f.At = orb.Point{math.Float64frombits(word(xWord)), math.Float64frombits(word(yWord))}
	f.Weight = math.Float64frombits(word(weightWord))
	f.SetHash = uint16(word(setAndTimeWord) >> 48)
	f.Set = uint16(word(setAndTimeWord) >> 32)
	f.Time = period.Slot(word(setAndTimeWord))
	f.Measures = f.Measures[:0]
	for i := fixedWords; i < len(record)/wordSize; i++ {
		f.Measures = append(f.Measures, math.Float64frombits(word(i)))
	}
}
