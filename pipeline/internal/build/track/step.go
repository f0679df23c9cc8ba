package track

import (
	"context"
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

// Counts say what Join has met.
type Counts struct {
	// Lone counts the Tracks that have only one fix.
	Tracks, Lone int64
	// Ties counts the Steps that go some way in no time.
	Steps, Ties int64
}

// Join gives take each step of each track, as measure measures it. Where a track has several fixes at one moment,
// as it does if its times are rounded, it goes to the nearest first. Join may be called again.
func (s *Sorter) Join(
	ctx context.Context, measure func(from, to orb.Point) float64, progress func(done, total int64), take func(Step) error,
) (Counts, error) {
	j := &joiner{measure: measure, take: take}
	err := s.each(ctx, progress, j.add)
	if err == nil {
		err = j.flush()
	}
	return j.Counts, err
}

// A joiner turns sorted fixes into steps.
type joiner struct {
	Counts
	measure func(from, to orb.Point) float64
	take    func(Step) error

	last Fix
	// ties[:waiting] are the fixes of the latest moment. The rest keep their memory.
	ties    []Fix
	waiting int
	// isLone is true until the latest track has a step.
	isLone bool
}

// add takes the next fix.
func (j *joiner) add(fix *Fix) error {
	isTie := j.waiting > 0 && fix.Track == j.ties[0].Track && fix.Moment == j.ties[0].Moment
	if !isTie || j.waiting == mostTies {
		if err := j.flush(); err != nil {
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

// flush steps through the fixes that wait.
func (j *joiner) flush() error {
	ties := j.ties[:j.waiting]
	j.waiting = 0
	for ; len(ties) > 0; ties = ties[1:] {
		if j.Tracks == 0 || ties[0].Track != j.last.Track {
			j.startTrack(&ties[0])
			continue
		}
		length := j.bringNearestFirst(ties)
		step := Step{From: &j.last, To: &ties[0], Length: length}
		j.count(step)
		if err := j.take(step); err != nil {
			return err
		}
		j.last.copyFrom(step.To)
	}
	return nil
}

func (j *joiner) count(step Step) {
	j.Steps++
	if step.Length > 0 && step.Pause() == 0 {
		j.Ties++
	}
	if j.isLone {
		j.isLone = false
		j.Lone--
	}
}

func (j *joiner) startTrack(first *Fix) {
	j.last.copyFrom(first)
	j.Tracks++
	j.Lone++
	j.isLone = true
}

// bringNearestFirst moves the fix that is nearest to the last one to the front, and returns how far it is.
func (j *joiner) bringNearestFirst(fixes []Fix) (length float64) {
	nearest := 0
	for i := range fixes {
		if l := j.measure(j.last.At, fixes[i].At); i == 0 || l < length {
			nearest = i
			length = l
		}
	}
	fixes[0], fixes[nearest] = fixes[nearest], fixes[0]
	return length
}
