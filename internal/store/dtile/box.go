package dtile

import (
	"fmt"
	"strings"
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
