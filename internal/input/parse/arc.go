package parse

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	// arcStep is the most that an arc turns, in radians, along one of the edges that stand
	// for it. At one degree, no edge strays from the arc by more than 0.004% of the radius.
	arcStep = math.Pi / 180
	// maxArcPoints bounds the points that the arcs of one geometry become, since each may become hundreds.
	maxArcPoints = 1 << 20
)

// A flattener turns the circular arcs of one geometry into straight edges.
type flattener struct {
	made int // how many points so far
}

// flatten returns the line through a circular string. The string's first three points
// are the start, a middle point and the end of an arc, and each further two make another.
func (f *flattener) flatten(controls []orb.Point) (line []orb.Point, ok bool) {
	if len(controls) == 0 {
		return nil, true
	}
	if len(controls) < 3 || len(controls)%2 == 0 {
		return nil, false
	}
	line = append(line, controls[0])
	for i := 2; i < len(controls); i += 2 {
		line = appendArc(line, controls[i-2], controls[i-1], controls[i])
		if f.made+len(line) > maxArcPoints {
			return nil, false
		}
	}
	f.made += len(line)
	return line, true
}

// appendArc appends the points of an arc that follow its start. middle and end are among them, exactly.
func appendArc(line []orb.Point, start, middle, end orb.Point) []orb.Point {
	c, ok := circleThrough(start, middle, end)
	if !ok {
		return append(line, middle, end)
	}
	line = c.appendSweep(line, start, middle)
	return c.appendSweep(line, middle, end)
}

// A circle has a direction of travel: 1 is anticlockwise, and -1 clockwise.
type circle struct {
	centre    orb.Point
	radius    float64
	direction float64
}

// circleThrough returns the circle that passes three points in order. There is none if they are in line.
func circleThrough(start, middle, end orb.Point) (c circle, ok bool) {
	// Measuring from the start keeps the digits that large eastings and northings would use up.
	toMiddle := orb.Point{middle[0] - start[0], middle[1] - start[1]}
	toEnd := orb.Point{end[0] - start[0], end[1] - start[1]}
	turn := toMiddle[0]*toEnd[1] - toMiddle[1]*toEnd[0]

	var toCentre orb.Point
	if start == end { // This is a whole circle, and the middle point is opposite the start.
		toCentre = orb.Point{toMiddle[0] / 2, toMiddle[1] / 2}
	} else {
		middleSquared := toMiddle[0]*toMiddle[0] + toMiddle[1]*toMiddle[1]
		endSquared := toEnd[0]*toEnd[0] + toEnd[1]*toEnd[1]
		toCentre[0] = (middleSquared*toEnd[1] - endSquared*toMiddle[1]) / (2 * turn)
		toCentre[1] = (endSquared*toMiddle[0] - middleSquared*toEnd[0]) / (2 * turn)
	}
	c = circle{
		centre:    orb.Point{start[0] + toCentre[0], start[1] + toCentre[1]},
		radius:    math.Hypot(toCentre[0], toCentre[1]),
		direction: math.Copysign(1, turn),
	}
	// Points that are in line but for rounding give a vast circle, and those exactly in line an infinite one.
	const vast = 1e6
	return c, c.radius < vast*math.Hypot(toMiddle[0], toMiddle[1])
}

// appendSweep appends the points of the circle after from, as far as to.
func (c circle) appendSweep(line []orb.Point, from, to orb.Point) []orb.Point {
	first := c.angleOf(from)
	sweep := math.Mod(c.direction*(c.angleOf(to)-first)+2*math.Pi, 2*math.Pi)
	steps := math.Ceil(sweep / arcStep)
	for step := 1.0; step < steps; step++ {
		sin, cos := math.Sincos(first + c.direction*sweep*step/steps)
		line = append(line, orb.Point{c.centre[0] + c.radius*cos, c.centre[1] + c.radius*sin})
	}
	return append(line, to)
}

func (c circle) angleOf(p orb.Point) float64 { return math.Atan2(p[1]-c.centre[1], p[0]-c.centre[0]) }

// joinCurves appends the next piece of a compound curve, without repeating the point where they meet.
func joinCurves(line, piece []orb.Point) []orb.Point {
	if len(line) > 0 && len(piece) > 0 && line[len(line)-1] == piece[0] {
		piece = piece[1:]
	}
	return append(line, piece...)
}
