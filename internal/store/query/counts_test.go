package query_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func TestCountsInBoxesEqualBruteForce(t *testing.T) {
	t.Parallel()
	points := kit.Cloud(4, 80_000)
	data := kit.Dataset(t, points, 20)
	r := rand.New(rand.NewPCG(4, 6))
	for range 40 {
		box := dtile.Box{West: r.Float64()*360 - 180, South: -r.Float64() * 90, East: r.Float64()*360 - 180, North: r.Float64() * 90}
		want := map[string]float64{}
		for _, p := range points {
			if east := math.Mod(p.Lon-box.West+360, 360); east <= math.Mod(box.East-box.West+360, 360) && p.Lat >= box.South && p.Lat <= box.North && p.Shade == "dark" {
				want[p.Kind]++
			}
		}
		if r.IntN(2) == 0 { // as a map that has been panned round reports it
			box.West, box.East = box.West-360, box.East-360
		}
		got := kit.Count(t, data, query.CountQuery{By: []string{"kind"}, Filter: query.Filter{"shade": {"dark"}}, Box: &box})
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%v:\n%s", box, diff)
		}
	}
}

func TestWeightsAddUpExactly(t *testing.T) {
	p := kit.At(0, 9, 9, "ash")
	for want, points := range map[string][]kit.Point{
		"0.6":               {p.Times(0.1), p.Times(0.2), p.Times(0.3)},
		"2":                 {p.Times(1.5), p.Times(0.5)},
		"18014398509481983": {p.Times(1<<53 - 1), p.Times(1<<53 - 1), p},
	} {
		counts, err := query.CountSets(t.Context(), kit.Dataset(t, points, 2), query.CountQuery{})
		kit.Check(t, err)
		if got, _ := json.Marshal(counts.Total); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestATilePastTheStoredZoomKeepsTheTotal(t *testing.T) {
	data := kit.Dataset(t, []kit.Point{kit.At(0, 65, 1, "ash").Times(7)}, 0)
	tile, _ := pipeline.Tile(2, 1, 0)
	h, err := query.CountTile(data, 2, tile.Pixels, "shade", nil)
	kit.Check(t, err)
	if got, _ := json.Marshal(h); string(got) != `{"size":256,"classes":["light"],"cells":[[6,6,0,7]]}` {
		t.Errorf("got %s", got)
	}
}
