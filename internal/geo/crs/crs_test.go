package crs

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

func mustParse(t testing.TB, declaration string) *System {
	t.Helper()
	system, err := Parse(declaration)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func convert(s *System, point orb.Point) orb.Point {
	longitude, latitude := s.ToDegrees(point.X(), point.Y())
	return orb.Point{longitude, latitude}
}

func metresApart(a, b orb.Point) float64 { return geo.DistanceHaversine(a, b) }

func TestBritishNationalGrid(t *testing.T) {
	got := convert(mustParse(t, "27700"), orb.Point{521389, 175144})
	if math.Abs(got.X()+0.254025) > 1e-6 || math.Abs(got.Y()-51.462262) > 1e-6 {
		t.Errorf("got %v", got)
	}
}
