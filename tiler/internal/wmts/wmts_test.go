package wmts

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
)

type element struct {
	XMLName  xml.Name
	Children []element `xml:",any"`
}

func parse(t *testing.T, into any) {
	t.Helper()
	document, err := Capabilities("http://localhost/", []Layer{{Name: "a&b", Bounds: dtile.Box{West: 1, South: 2, East: 3, North: 4}, Resources: []Resource{{Format: "image/png"}}}})
	if err == nil {
		err = xml.Unmarshal(document, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// The schema of WMTS 1.0.0 is made of sequences, and strict clients hold to them.
func TestElementsAreInTheSchemasOrder(t *testing.T) {
	order := map[string][]string{
		"Capabilities":          {"ServiceIdentification", "Contents", "ServiceMetadataURL"},
		"ServiceIdentification": {"Title", "ServiceType", "ServiceTypeVersion"},
		"Contents":              {"Layer", "TileMatrixSet"},
		"Layer":                 {"Title", "Abstract", "WGS84BoundingBox", "Identifier", "Style", "Format", "TileMatrixSetLink", "ResourceURL"},
		"TileMatrixSet":         {"Identifier", "SupportedCRS", "WellKnownScaleSet", "TileMatrix"},
		"TileMatrix":            {"Identifier", "ScaleDenominator", "TopLeftCorner", "TileWidth", "TileHeight", "MatrixWidth", "MatrixHeight"},
	}
	var root element
	parse(t, &root)
	for queue := []element{root}; len(queue) > 0; queue = queue[1:] {
		var got []string
		for _, child := range queue[0].Children {
			got, queue = append(got, child.XMLName.Local), append(queue, child)
		}
		if want := order[queue[0].XMLName.Local]; got != nil && want != nil && !slices.Equal(slices.Compact(slices.Clone(got)), want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// The figures are those of WebMercatorQuad in OGC's registry of tile matrix sets.
func TestScalesAndAxesAreThoseOfTheRegistry(t *testing.T) {
	var got struct {
		Corner   string `xml:"Contents>Layer>WGS84BoundingBox>LowerCorner"`
		Matrices []struct {
			Identifier, MatrixWidth int
			ScaleDenominator        float64
			TopLeftCorner           string
		} `xml:"Contents>TileMatrixSet>TileMatrix"`
	}
	if parse(t, &got); got.Corner != "1 2" || len(got.Matrices) != 25 {
		t.Fatalf("got %+v", got)
	}
	for zoom, want := range map[int]float64{0: 559082264.028717, 12: 136494.693366386, 24: 33.3238997476528} {
		m := got.Matrices[zoom]
		if m.Identifier != zoom || m.MatrixWidth != 1<<zoom || math.Abs(m.ScaleDenominator/want-1) > 1e-13 || m.TopLeftCorner != "-20037508.342789244 20037508.342789244" {
			t.Errorf("zoom %d is %+v", zoom, m)
		}
	}
}
