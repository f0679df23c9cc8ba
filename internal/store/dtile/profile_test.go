package dtile_test

import (
	"slices"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAProfileIsThatOfTheDatasetWithoutItsPiles(t *testing.T) {
	var points []kit.Point
	for _, p := range kit.Cloud(1, 600) {
		points = append(points, p.Times(37))
	}
	plain := kit.Dataset(t, points, 13)
	far := []kit.Point{
		{Lon: 100, Lat: 70, Kind: "ash", Weight: 30_000},
		{Lon: 100, Lat: 70, Kind: "elm", Weight: 20_000},
		{Lon: 110, Lat: -60, Kind: "ash", Weight: 1500},
	}
	profile, err := kit.Dataset(t, slices.Concat(points, far), 13).Profile()
	kit.Check(t, err)
	const coarsest = 3 // Above this, a square with a pile has other points too.
	if len(profile.Piles) != 3 || profile.Small != 37 || !slices.Equal(profile.Occupied[coarsest:], plain.Meta().Occupied[coarsest:]) {
		t.Errorf("the profile is %+v, and without the piles %v are occupied", profile, plain.Meta().Occupied)
	}

	for _, few := range [][]kit.Point{points, slices.Concat(points[:5], far)} {
		profile, err = kit.Dataset(t, few, 16).Profile()
		if kit.Check(t, err); len(profile.Piles) > 0 {
			t.Errorf("%d points have the piles %v", len(few), profile.Piles)
		}
	}
}
