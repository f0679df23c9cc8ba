package gate

import (
	"context"
	"time"
)

// How long work keeps its place before a Pause gives it to work that waits.
const (
	longSpell  = 250 * time.Millisecond // enough for most scales
	bulkySpell = 10 * time.Millisecond
)

// A turn is the places that one piece of work holds. One goroutine uses it.
type turn struct {
	gate  *Gate
	holds [Bulky + 1]bool // by lane
	since time.Time       // when the turn last took a place in the lane of Long work
}

type turnKey struct{}

// turnOf returns nil if the context has no turn.
func turnOf(ctx context.Context) *turn {
	t, _ := ctx.Value(turnKey{}).(*turn)
	return t
}

// Lengthen runs work as Long work, and then puts the caller back in its own class. It fails as Gate.Do does.
func Lengthen(ctx context.Context, work func() error) error {
	t := turnOf(ctx)
	if t == nil {
		return work()
	}
	return t.run(ctx, Long, work)
}

// StepAside frees the caller's slot while wait runs, which must compute nothing. It fails only if ctx has ended, and
// the caller must then stop.
func StepAside(ctx context.Context, wait func()) error {
	t := turnOf(ctx)
	if t == nil {
		wait()
		return ctx.Err()
	}
	held := t.holds
	t.leave(Quick)
	t.leave(Long)
	wait()
	for class := Long; class >= Quick; class-- {
		if !held[class] {
			continue
		}
		if err := t.enter(ctx, class, true); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Pause is ctx.Err for the loops of work that may be long. Such work that has had its place for a spell first lets
// that which waits go ahead.
func Pause(ctx context.Context) error {
	t := turnOf(ctx)
	if t == nil || !t.holds[Long] || t.gate.lanes[Long].waiting.Load() == 0 {
		return ctx.Err()
	}
	ran := time.Since(t.since)
	switch {
	case t.holds[Bulky] && ran >= bulkySpell:
		return StepAside(ctx, func() {})
	case ran >= longSpell && t.gate.paused.tryEnter():
		defer t.gate.paused.leave()
		return StepAside(ctx, func() {})
	default:
		return ctx.Err()
	}
}

// run takes the places that work of a class lacks, and gives them back when the work ends.
func (t *turn) run(ctx context.Context, class Class, work func() error) error {
	before := t.holds
	defer func() {
		for lane, held := range before {
			if !held {
				t.leave(Class(lane))
			}
		}
	}()
	for lane := class; lane >= Quick; lane-- {
		if err := t.enter(ctx, lane, before[lane]); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

// enter takes a place in a lane, unless the turn has one. If it must wait, it first leaves the wider lanes.
func (t *turn) enter(ctx context.Context, class Class, begun bool) error {
	lane := &t.gate.lanes[class]
	if t.holds[class] {
		return nil
	}
	if !lane.tryEnter() {
		for wider := range class {
			t.leave(wider)
		}
		if err := lane.enter(ctx, begun); err != nil {
			return err
		}
	}
	t.holds[class] = true
	if class == Long {
		t.since = time.Now()
	}
	return nil
}

// leave gives up the turn's place in a lane, if it has one.
func (t *turn) leave(class Class) {
	if t.holds[class] {
		t.holds[class] = false
		t.gate.lanes[class].leave()
	}
}
