package boundary

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
)

// The edges are level or upright, so that they are the same lines in degrees and in Web Mercator.
func TestPolygonsCoverWhatRegionsCount(t *testing.T) {
	const southCoast = `[[20,-70],[120,-70],[120,-60],[-150,-60],[-150,-75],[-40,-75],[20,-75],[20,-70]]`
	for name, c := range map[string]struct {
		rings    string
		polygons int
	}{
		"an island in a lake, wound any way": {
			`[[20,20],[30,20],[30,30],[20,30]],[[0,0],[0,50],[50,50],[50,0]],[[10,10],[40,10],[40,40],[10,40]]`, 2},
		"a jump across the antimeridian": {`[[150,0],[-150,0],[-150,40],[150,40],[150,0]]`, 2},
		"longitudes past 180":            {`[[150,0],[210,0],[210,40],[150,40],[150,0]]`, 2},
		"a hole across it": {
			`[[150,0],[-150,0],[-150,40],[150,40]],[[170,10],[-170,10],[-170,30],[170,30]]`, 2},
		"a comb across it":       {`[[150,0],[-150,0],[-150,10],[170,10],[170,30],[-150,30],[-150,40],[150,40]]`, 3},
		"a ring round the pole":  {southCoast, 1},
		"a band round the pole":  {`[[-180,-80],[-60,-80],[60,-80],[180,-80]],` + southCoast, 1},
		"a cap that is cut open": {`[[-180,60],[0,60],[180,60],[180,90],[-180,90],[-180,60]]`, 1},
	} {
		t.Run(name, func(t *testing.T) {
			text := `{"type":"Polygon","coordinates":[` + c.rings + `]}`
			source := NewSource(feature.File{Name: "a.json", Bytes: []byte(text)}, "", "")
			regions, err := source.On(dtile.Grid{})
			if err != nil {
				t.Fatal(err)
			}
			areas, err := source.Polygons(dtile.Grid{})
			if err != nil || len(areas[0]) != c.polygons {
				t.Fatalf("got %v, %v; want %d polygons", areas, err, c.polygons)
			}
			for _, polygon := range areas[0] {
				for i, ring := range polygon {
					bound := ring.Bound()
					isOuter := ring.Orientation() == orb.CCW
					if !ring.Closed() || isOuter != (i == 0) || max(-bound.Left(), bound.Right()) > halfTurn {
						t.Errorf("ring %d is %v", i, ring)
					}
				}
			}
			random := rand.New(rand.NewPCG(1, 2))
			for range 2000 {
				p := orb.Point{random.Float64()*360 - 180, math.Round(random.Float64()*168-84) + 0.5}
				u, v := dtile.Grid{}.Project(p[0], p[1])
				counted := regions.Locate(space.WorldPoint{u, v}) == 0
				if planar.MultiPolygonContains(areas[0], p) != counted {
					t.Fatalf("%v is counted: %v, but the polygons are %v", p, counted, areas[0])
				}
			}
		})
	}
}
