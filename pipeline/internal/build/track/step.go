package track

import (
	"time"

	"github.com/paulmach/orb"
)

// mostTies bounds the fixes of one moment that are put in order together, since that takes quadratic time.
const mostTies = 256

// A Step goes from a fix to the next of its track. Its fixes are valid only during the call that it is given to.
type Step struct {
	From, To *Fix
	Length   float64
}

// Pause returns the time that the step takes.
func (s Step) Pause() time.Duration {
	const longest = 200 * 365 * 24 * time.Hour // A Duration ends at 292 years.
	return time.Duration(min(s.To.Moment-s.From.Moment, longest.Microseconds())) * time.Microsecond
}

// A Joiner turns sorted fixes into steps. Where a track has several fixes at one moment, as it does if its times are
// rounded, it goes to the nearest first.
type Joiner struct {
	// Length measures a step.
	Length func(from, to orb.Point) float64
	// Take is given each step.
	Take func(Step) error

	// Tracks counts the tracks so far, and Lone those that have only one fix.
	Tracks, Lone int64

	last Fix
	// ties[:waiting] are the fixes of the latest moment. The rest keep their memory.
	ties    []Fix
	waiting int
	// fixes counts those of the latest track.
	fixes int64
}

// Add takes the next fix.
func (j *Joiner) Add(fix *Fix) error {
	isTie := j.waiting > 0 && fix.Track == j.ties[0].Track && fix.Moment == j.ties[0].Moment
	if !isTie || j.waiting == mostTies {
		if err := j.Flush(); err != nil {
			return err
		}
	}
	if j.waiting == len(j.ties) {
		j.ties = append(j.ties, Fix{})
	}
	j.ties[j.waiting].copyFrom(fix)
	j.waiting++
	return nil
}

// Flush steps through the fixes that wait. It must be called after the last Add.
func (j *Joiner) Flush() error {
	ties := j.ties[:j.waiting]
	j.waiting = 0
	for ; len(ties) > 0; ties = ties[1:] {
		if j.Tracks == 0 || ties[0].Track != j.last.Track {
			j.startTrack(&ties[0])
			continue
		}
		length := j.bringNearestFirst(ties)
		if err := j.Take(Step{From: &j.last, To: &ties[0], Length: length}); err != nil {
			return err
		}
		j.last.copyFrom(&ties[0])
		if j.fixes++; j.fixes == 2 {
			j.Lone--
		}
	}
	return nil
}

func (j *Joiner) startTrack(first *Fix) {
	j.last.copyFrom(first)
	j.Tracks++
	j.Lone++
	j.fixes = 1
}

// bringNearestFirst moves the fix that is nearest to the last one to the front, and returns how far it is.
func (j *Joiner) bringNearestFirst(fixes []Fix) (length float64) {
	nearest := 0
	for i := range fixes {
		if l := j.Length(j.last.At, fixes[i].At); i == 0 || l < length {
			nearest = i
			length = l
		}
	}
	fixes[0], fixes[nearest] = fixes[nearest], fixes[0]
	return length
}
