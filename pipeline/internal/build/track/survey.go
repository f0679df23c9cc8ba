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
	// lengths has the lengths of the steps with each bucket of pauses.
	lengths map[bucket]histogram
}

// Add counts a step.
func (s *Survey) Add(step Step) error {
	if s.lengths == nil {
		s.lengths = map[bucket]histogram{}
	}
	pause := bucketOf(float64(step.Pause()))
	if s.lengths[pause] == nil {
		s.lengths[pause] = histogram{}
	}
	s.lengths[pause][bucketOf(step.Length)]++
	return nil
}

// Gap returns round limits that are well beyond the usual steps. Unless isTimed is true, it has no pause.
func (s *Survey) Gap(isTimed, onPlane bool) Gap {
	var gap Gap
	if isTimed {
		pauses := histogram{}
		for pause, lengths := range s.lengths {
			pauses[pause] = lengths.total()
		}
		gap.Pause = roundUpPause(gapFactor * pauses.long(longPauseShare))
	}

	unbroken := histogram{}
	for pause, lengths := range s.lengths {
		if gap.Breaks(0, time.Duration(pause.least())) {
			continue
		}
		for length, count := range lengths {
			unbroken[length] += count
		}
	}
	jump := gapFactor * unbroken.long(longJumpShare)
	if !onPlane {
		jump = max(jump, shortestJump)
	}
	gap.Jump = roundUp(jump)
	return gap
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

// A bucket holds the numbers within about 9% of one another.
type bucket int

const (
	bucketsPerDoubling        = 8
	zeroBucket         bucket = math.MinInt32
)

func bucketOf(v float64) bucket {
	if v == 0 {
		return zeroBucket
	}
	return bucket(math.Floor(bucketsPerDoubling * math.Log2(v)))
}

func (b bucket) least() float64 { return math.Exp2(float64(b) / bucketsPerDoubling) }

// A histogram counts numbers that are not negative.
type histogram map[bucket]int64

func (h histogram) total() (total int64) {
	for _, count := range h {
		total += count
	}
	return total
}

// long returns the number that a share of those above 0 are no larger than, or 0 if there are none. Among few numbers
// that would be the very outlier that is sought, so in the top third it stops short of any wide empty stretch.
func (h histogram) long(share float64) float64 {
	const wideStretch = 4 * bucketsPerDoubling // a factor of 16
	buckets := slices.DeleteFunc(slices.Sorted(maps.Keys(h)), func(b bucket) bool { return b == zeroBucket })
	total := h.total() - h[zeroBucket]
	var counted int64
	for i, b := range buckets {
		counted += h[b]
		isEnough := float64(counted) >= share*float64(total)
		if isEnough || 3*counted >= 2*total && buckets[i+1]-b > wideStretch {
			return b.least()
		}
	}
	return 0
}
