package line

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/build/point"
)

// A Canvas is what segments are laid on.
type Canvas struct {
	// Grid has linear axes, if it is a plane.
	Grid dtile.Grid
	// Window is the part of the world that is kept. On a map its east side may lie beyond 1.
	Window space.WorldBound
}

// WholeWorld is the Window that keeps everything.
var WholeWorld = space.WorldBound{Max: space.WorldPoint{1, 1}}

// A chord is a part of a segment that is straight in the world, and has its length spread evenly along it.
type chord struct {
	from, to space.WorldPoint
	// length is in kilometres, or in a plane's units.
	length float64
}

// A cutter cuts one goroutine's segments into the chords that lie in a canvas's window.
type cutter struct {
	Canvas
	worldSize float64
	chords    []chord
	// leftOut is the length so far that lay beyond the window.
	leftOut float64

	// A segment mostly starts where the one before it ended, so that place is kept.
	lastEnd   orb.Point
	lastUnits point.Units
	lastPlace place
}

func newCutter(canvas Canvas) *cutter {
	worldSize := float64(dtile.WorldSize(canvas.Grid.MaxZoom))
	return &cutter{Canvas: canvas, worldSize: worldSize, lastEnd: orb.Point{math.NaN()}}
}

// cut returns the chords of a segment. They are valid until the next call.
func (c *cutter) cut(s *Segment, units point.Units) []chord {
	c.chords = c.chords[:0]
	if c.Grid.Plane {
		whole := chord{length: math.Hypot(s.To[0]-s.From[0], s.To[1]-s.From[1])}
		whole.from[0], whole.from[1] = c.Grid.Project(s.From[0], s.From[1])
		whole.to[0], whole.to[1] = c.Grid.Project(s.To[0], s.To[1])
		c.keep(whole)
		return c.chords
	}

	from := c.lastPlace
	if s.From != c.lastEnd || units != c.lastUnits {
		from = placeAt(s.From, units)
	}
	c.lastEnd = s.To
	c.lastUnits = units
	c.lastPlace = placeAt(s.To, units)
	c.follow(from, c.lastPlace.beside(from))
	return c.chords
}

// follow halves the shortest way between two places until its parts are straight on the map.
func (c *cutter) follow(from, to place) {
	length := distance(from, to)
	if isStraight(from, to, length, c.worldSize) {
		c.keep(chord{from: from.inWorld(), to: to.inWorld(), length: length})
		return
	}
	middle := midway(from, to)
	c.follow(from, middle)
	c.follow(middle, to)
}

// keep adds the parts of a chord that lie in the window.
func (c *cutter) keep(whole chord) {
	window := c.Window
	if window.Contains(whole.from) && window.Contains(whole.to) {
		c.chords = append(c.chords, whole)
		return
	}

	turns := []float64{0}
	switch {
	case c.Grid.Plane:
	case window.Size().X() >= 1: // It goes all round the map.
		window.Min[0] = math.Inf(-1)
		window.Max[0] = math.Inf(1)
	default:
		turns = []float64{-2, -1, 0, 1}
	}
	outside := whole.length
	for _, turn := range turns {
		moved := window
		moved.Min[0] += turn
		moved.Max[0] += turn
		if part, ok := whole.within(moved); ok {
			c.chords = append(c.chords, part)
			outside -= part.length
		}
	}
	c.leftOut += outside
}

// within returns the part of a chord that lies in a bound, if it has one. This is Liang and Barsky's clipping.
func (c chord) within(bound space.WorldBound) (part chord, ok bool) {
	enter, leave := 0.0, 1.0 // as shares of the chord
	for axis, start := range c.from {
		change := c.to[axis] - start
		if change == 0 {
			if start < bound.Min[axis] || start > bound.Max[axis] {
				return chord{}, false
			}
			continue
		}
		atMin := (bound.Min[axis] - start) / change
		atMax := (bound.Max[axis] - start) / change
		enter = max(enter, min(atMin, atMax))
		leave = min(leave, max(atMin, atMax))
	}
	return chord{from: c.at(enter), to: c.at(leave), length: c.length * (leave - enter)}, enter < leave
}

// at returns the point at some share of the way along a chord.
func (c chord) at(share float64) space.WorldPoint {
	return space.WorldPoint{c.from[0] + share*(c.to[0]-c.from[0]), c.from[1] + share*(c.to[1]-c.from[1])}
}
