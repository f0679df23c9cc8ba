package boundary

import (
	"image"
	"math"
	"testing"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
)

func FuzzRead(f *testing.F) {
	f.Add([]byte(`{"type":"Topology","transform":{"scale":[1,1],"translate":[0,0]},"arcs":[[[170,0],[20,0],[0,40],[-20,-40]]],"objects":{"a":{"type":"Polygon","arcs":[[-1]]}}}`))
	f.Add([]byte(`{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[-120,-70],[0,-65],[120,-70]]]]}}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		regions, err := Read(feature.File{Name: "a.json", Bytes: text}, "", dtile.Grid{})
		if err != nil {
			return
		}
		areas, err := NewSource(feature.File{Name: "a.json", Bytes: text}, "", "").Polygons(dtile.Grid{})
		if err != nil || len(areas) != regions.Len() {
			t.Errorf("%d regions have %d areas: %v", regions.Len(), len(areas), err)
		}
		regions.Rasterize(make([]int32, 32*32), image.Rect(0, 0, 32, 32), 32)
		for i := range regions.Len() {
			if share, ground := regions.Area(i); share < 0 || share > 1.001 || math.IsNaN(ground) {
				t.Errorf("region %d has the area %v, %v", i, share, ground)
			}
		}
	})
}
