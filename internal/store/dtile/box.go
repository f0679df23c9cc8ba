package dtile

import (
	"errors"
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/densitile/densitile/internal/geo/space"
)

// A Box is a rectangle in data coordinates: degrees on a map, the data's own units on a plane. On a map, West > East
// crosses the antimeridian.
type Box struct {
	West, South, East, North float64
}

// UnmarshalText reads "west,south,east,north", each as ParseCoordinate does.
func (b *Box) UnmarshalText(text []byte) error {
	sides := []*float64{&b.West, &b.South, &b.East, &b.North}
	fields := strings.Split(string(text), ",")
	if len(fields) != len(sides) {
		return fmt.Errorf("%q is not west,south,east,north", text)
	}
	for i, field := range fields {
		v, ok := ParseCoordinate(field)
		if !ok {
			return fmt.Errorf("%q in %q is not a number, nor a date such as 2024-01-31", field, text)
		}
		*sides[i] = v
	}
	if b.South > b.North {
		return fmt.Errorf("in %q south is above north; the order is west,south,east,north", text)
	}
	return nil
}

// MarshalText writes what UnmarshalText reads.
func (b Box) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%v,%v,%v,%v", b.West, b.South, b.East, b.North), nil
}

// Text writes a box as --bbox and --extent take it.
func (a Axes) Text(b Box) string {
	return strings.Join([]string{a.X.Text(b.West), a.Y.Text(b.South), a.X.Text(b.East), a.Y.Text(b.North)}, ",")
}

// Box returns, in data coordinates, a rectangle of world pixels at a zoom.
func (g Grid) Box(zoom int, pixels image.Rectangle) Box {
	worldSize := float64(WorldSize(zoom))
	var box Box
	box.West, box.North = g.Unproject(float64(pixels.Min.X)/worldSize, float64(pixels.Min.Y)/worldSize)
	box.East, box.South = g.Unproject(float64(pixels.Max.X)/worldSize, float64(pixels.Max.Y)/worldSize)
	return box
}

// Bound returns a box in the unit world. On a map its west side is within the world, and its east side lies beyond 1
// if it crosses the antimeridian.
func (g Grid) Bound(box Box) (space.WorldBound, error) {
	const order = "the order is west,south,east,north"
	if g.Plane && box.West > box.East {
		return space.WorldBound{}, errors.New("bbox: west is beyond east; " + order)
	}
	if !g.Plane && (math.Abs(box.South) > 90 || math.Abs(box.North) > 90) {
		return space.WorldBound{}, errors.New("bbox: a latitude is outside -90..90; " + order + ", in degrees")
	}
	if g.Axes.X == Time && areYears(box.West, box.East) || g.Axes.Y == Time && areYears(box.South, box.North) {
		return space.WorldBound{}, errors.New("bbox: on an axis of dates a number is seconds; write a year as 1970-01-01")
	}
	west, north := g.Project(box.West, box.North)
	east, south := g.Project(box.East, box.South)
	if !g.Plane {
		west, east = wrapSpan(west, east)
	}
	return space.WorldBound{Min: space.WorldPoint{west, north}, Max: space.WorldPoint{east, south}}, nil
}

// areYears reports whether the ends of a range look like years. As seconds they would be the first hour of 1970.
func areYears(from, to float64) bool {
	return from >= 1000 && to <= 3000 && from == math.Trunc(from) && to == math.Trunc(to)
}

// wrapSpan moves the sides of a box by whole turns of the unit world, until west is within the world and east is not
// before it.
func wrapSpan(west, east float64) (float64, float64) {
	if east < west {
		east += math.Ceil(west - east)
	}
	if west < 0 || west > 1 {
		turns := math.Floor(west)
		west -= turns
		east -= turns
	}
	return west, east
}
