// Package gate bounds the work that runs at once, and keeps room in it for quick work.
//
// A turn at a gate travels in a context. So code that knows of no gate can say that it will take long (Lengthen),
// that it must wait for other work (StepAside), or that it could stop for a while (Pause). With no turn in the
// context, none of these waits for a place.
//
// Work cannot deadlock here. It takes places in one order, the narrowest lane first, and waits for other work only
// in StepAside, where it holds no place that shared work needs.
package gate

import (
	"context"
	"errors"
	"sync/atomic"
)

// ErrBusy is the error of work that finds its queue full.
var ErrBusy = errors.New("the server is busy; try again in a second")

// A Class says what work costs. Work holds a place in the lane of its class, and in that of each class before it.
type Class int

const (
	// Quick work takes milliseconds, as a tile does. It may have every slot.
	Quick Class = iota
	// Long work may take seconds. It never has every slot, and takes turns with other Long work at a Pause.
	Long
	// Bulky work is Long work that holds much memory, as a figure does. It gives way to Long work sooner,
	// and never to other Bulky work.
	Bulky
)

// A Gate is safe for concurrent use.
type Gate struct {
	lanes [Bulky + 1]lane
	// paused bounds the Long work that keeps its memory while it gives way. Bulky work has its own lane for that.
	paused lane
}

// New returns a gate with so many slots, of which a quarter, and at least one, are kept for Quick work. A single slot
// cannot be shared out, so there are at least two. At most maxWaiting callers may wait in each lane.
func New(slots, maxWaiting int) *Gate {
	slots = max(slots, 2)
	long := slots - max(slots/4, 1)
	g := new(Gate)
	g.lanes[Quick].open(slots, maxWaiting)
	g.lanes[Long].open(long, maxWaiting)
	g.lanes[Bulky].open(long, maxWaiting)
	g.paused.open(2*slots, 0)
	return g
}

// Do runs work in its turn, on the caller's goroutine, which alone may use the turn in work's context. If ctx has a
// turn already, that one is used. Do returns ErrBusy if the queue is full, and the context's error if that ends first.
func (g *Gate) Do(ctx context.Context, class Class, work func(context.Context) error) error {
	t := turnOf(ctx)
	if t == nil {
		t = &turn{gate: g}
		ctx = context.WithValue(ctx, turnKey{}, t)
	}
	return t.run(ctx, class, func() error { return work(ctx) })
}

// Running returns how many callers have a slot.
func (g *Gate) Running() int64 { return int64(len(g.lanes[Quick].places)) }

// Waiting returns how many callers wait for a place in any lane.
func (g *Gate) Waiting() int64 {
	var waiting int64
	for class := range g.lanes {
		waiting += g.lanes[class].waiting.Load()
	}
	return waiting
}

// A lane has a number of places, which go to callers in the order that they came.
type lane struct {
	places     chan struct{} // holds one value for each place that is taken
	waiting    atomic.Int64
	maxWaiting int64
}

func (l *lane) open(places, maxWaiting int) {
	l.places = make(chan struct{}, places)
	l.maxWaiting = int64(maxWaiting)
}

func (l *lane) tryEnter() bool {
	select {
	case l.places <- struct{}{}:
		return true
	default:
		return false
	}
}

// enter takes a place. Work that has begun is not refused for the length of the queue.
func (l *lane) enter(ctx context.Context, begun bool) error {
	if l.tryEnter() {
		return nil
	}
	position := l.waiting.Add(1)
	defer l.waiting.Add(-1)
	if position > l.maxWaiting && !begun {
		return ErrBusy
	}
	select {
	case l.places <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *lane) leave() { <-l.places }
