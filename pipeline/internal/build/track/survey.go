package track

import (
	"maps"
	"math"
	"slices"
	"time"
)

// A default limit is gapFactor times a long but usual step. A step is long if so large a share of the steps is no
// longer. The share is larger for lengths, since most things stand still for most of the time.
const (
	gapFactor      = 5
	longPauseShare = 0.9
	longJumpShare  = 0.99

	// shortestJump, in kilometres, keeps the jitter of things that stand still from setting the limit.
	shortestJump = 1
)

// roundPauses are the default pauses below a day.
var roundPauses = []time.Duration{
	time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 15 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
}

// A Survey learns the usual steps of some tracks.
type Survey struct {
	pauses, lengths histogram
}

// Add counts a step.
func (s *Survey) Add(step Step) error {
	s.pauses.add(float64(step.Pause()))
	s.lengths.add(step.Length)
	return nil
}

// Gap returns round limits that are well beyond the usual steps.
func (s *Survey) Gap(onPlane bool) Gap {
	jump := gapFactor * s.lengths.long(longJumpShare)
	if !onPlane {
		jump = max(jump, shortestJump)
	}
	return Gap{
		Pause: roundUpPause(gapFactor * s.pauses.long(longPauseShare)),
		Jump:  roundUp(jump),
	}
}

func roundUpPause(nanoseconds float64) time.Duration {
	if nanoseconds == 0 {
		return 0
	}
	for _, pause := range roundPauses {
		if float64(pause) >= nanoseconds {
			return pause
		}
	}
	const mostDays = 100_000 // A Duration holds no more.
	return day * time.Duration(min(roundUp(math.Ceil(nanoseconds/float64(day))), mostDays))
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that is at least v. It keeps 0.
func roundUp(v float64) float64 {
	if v == 0 {
		return 0
	}
	exponent := int(math.Floor(math.Log10(v)))
	for _, digit := range []float64{1, 2, 5} {
		if round := digit * math.Pow10(exponent); round >= v {
			return round
		}
	}
	return math.Pow10(exponent + 1)
}

// bucketsPerDoubling sets the precision of a histogram: 9%.
const bucketsPerDoubling = 8

// A histogram counts positive numbers by their logarithm.
type histogram struct {
	counts map[int]int64
	total  int64
}

func (h *histogram) add(v float64) {
	if v <= 0 {
		return
	}
	if h.counts == nil {
		h.counts = map[int]int64{}
	}
	h.counts[int(math.Floor(bucketsPerDoubling*math.Log2(v)))]++
	h.total++
}

// long returns the number that a share of the numbers are no larger than, or 0 if there are none. Among few numbers
// that would be the very outlier that is sought, so in the top third it stops short of any wide empty stretch.
func (h *histogram) long(share float64) float64 {
	const wideStretch = 4 * bucketsPerDoubling // a factor of 16
	buckets := slices.Sorted(maps.Keys(h.counts))
	var counted int64
	for i, bucket := range buckets {
		counted += h.counts[bucket]
		isEnough := float64(counted) >= share*float64(h.total)
		if isEnough || 3*counted >= 2*h.total && buckets[i+1]-bucket > wideStretch {
			return math.Exp2(float64(bucket) / bucketsPerDoubling)
		}
	}
	return 0
}
