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
	// own has the steps of the latest track, and medians the median step of each track before it.
	own, medians steps
	track        uint64
}

// steps counts the pauses and the lengths of some steps.
type steps struct {
	pauses, lengths histogram
}

func newSteps() steps { return steps{histogram{}, histogram{}} }

// NewSurvey returns a survey that has seen no step.
func NewSurvey() *Survey {
	return &Survey{lengths: map[bucket]histogram{}, own: newSteps(), medians: newSteps()}
}

// Add counts a step.
func (s *Survey) Add(step Step) error {
	if step.From.Track != s.track {
		s.endTrack()
		s.track = step.From.Track
	}
	pause := bucketOf(float64(step.Pause()))
	length := bucketOf(step.Length)
	if s.lengths[pause] == nil {
		s.lengths[pause] = histogram{}
	}
	s.lengths[pause][length]++
	s.own.pauses[pause]++
	s.own.lengths[length]++
	return nil
}

// endTrack takes the median step of the latest track, if that has enough of them to tell its usual pace.
func (s *Survey) endTrack() {
	const fewestSteps = 5
	if s.own.pauses.total() >= fewestSteps {
		s.medians.pauses[s.own.pauses.quantile(0.5)]++
		s.medians.lengths[s.own.lengths.quantile(0.5)]++
	}
	clear(s.own.pauses)
	clear(s.own.lengths)
}

// Gap returns round limits that are well beyond the usual steps. Unless isTimed is true, it has no pause.
func (s *Survey) Gap(isTimed, onPlane bool) Gap {
	s.endTrack()
	var gap Gap
	if isTimed {
		pauses := histogram{}
		for pause, lengths := range s.lengths {
			pauses[pause] = lengths.total()
		}
		gap.Pause = roundUpPause(limit(pauses.long(longPauseShare), s.medians.pauses))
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
	jump := limit(unbroken.long(longJumpShare), s.medians.lengths)
	if !onPlane {
		jump = max(jump, shortestJump)
	}
	gap.Jump = roundUp(jump)
	return gap
}

// limit returns the limit for a long step. A track that seldom reports has few steps, and so little say in what is long.
// It would be broken at every one, so the limit also clears the medians of nearly all tracks.
func limit(long float64, medians histogram) float64 {
	const nearlyAll, margin = 0.99, 2
	return max(gapFactor*long, margin*medians.quantile(nearlyAll).least())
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

// quantile returns the bucket that a share of the numbers are in or below.
func (h histogram) quantile(share float64) bucket {
	wanted := share * float64(h.total())
	for _, b := range slices.Sorted(maps.Keys(h)) {
		if wanted -= float64(h[b]); wanted <= 0 {
			return b
		}
	}
	return zeroBucket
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
