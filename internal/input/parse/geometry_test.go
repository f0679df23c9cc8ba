package parse

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkt"
)

func mustRead(t *testing.T, value string) Geometry {
	t.Helper()
	var g Geometry
	if err := g.Read([]byte(value)); err != nil {
		t.Fatalf("%q: %v", value, err)
	}
	return g
}

func checkReadsAs(t *testing.T, value string, want Geometry) {
	t.Helper()
	if diff := cmp.Diff(want, mustRead(t, value), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%q:\n%s", value, diff)
	}
}

// binaryOf writes little-endian WKB. A shapeKind is a header, an int a count, and points are a counted list.
func binaryOf(items ...any) string {
	var data []byte
	for _, item := range items {
		switch item := item.(type) {
		case shapeKind:
			data = binary.LittleEndian.AppendUint32(append(data, littleEndian), uint32(item))
		case int:
			data = binary.LittleEndian.AppendUint32(data, uint32(item))
		case orb.Ring:
			data = binary.LittleEndian.AppendUint32(data, uint32(len(item)))
			data, _ = binary.Append(data, binary.LittleEndian, item)
		}
	}
	return string(data)
}

var (
	triangle    = orb.Ring{{0, 0}, {4, 0}, {4, 4}, {0, 0}}
	oneTriangle = Geometry{Polygons: []orb.Polygon{{triangle}}}
)

func TestEveryEncodingOfAShapeReadsAlike(t *testing.T) {
	hole := orb.Ring{{2, 1}, {3, 1}, {3, 2}, {2, 1}}
	for text, want := range map[string]Geometry{
		"POINT(1.5 -2e1)":                         {Points: []orb.Point{{1.5, -20}}},
		"point zm (1 2 3 4)":                      {Points: []orb.Point{{1, 2}}},
		"MULTIPOINT(1 2, 3 4)":                    {Points: []orb.Point{{1, 2}, {3, 4}}},
		"MULTIPOINTZ((1 2 9),(3 4 9))":            {Points: []orb.Point{{1, 2}, {3, 4}}},
		"MULTILINESTRING((1 2,3 4),(5 6,7 8))":    {Lines: []orb.LineString{{{1, 2}, {3, 4}}, {{5, 6}, {7, 8}}}},
		"MULTIPOLYGON(((0 0,4 0,4 4,0 0)),EMPTY)": oneTriangle,
		"POLYGON EMPTY":                           {},
		"POLYGON((0 0,4 0,4 4,0 0),\n(2 1,3 1,3 2,2 1))": {
			Polygons: []orb.Polygon{{triangle, hole}},
		},
		"GEOMETRYCOLLECTION(POINT(1 2),GEOMETRYCOLLECTION(LINESTRING(1 2,3 4)))": {
			Points: []orb.Point{{1, 2}},
			Lines:  []orb.LineString{{{1, 2}, {3, 4}}},
		},
	} {
		checkReadsAs(t, text, want)
		shape, err := wkt.Unmarshal(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, encode := range []func() ([]byte, error){
			func() ([]byte, error) { return wkb.Marshal(shape, wkb.NDR) },
			func() ([]byte, error) { return wkb.Marshal(shape, wkb.XDR) },
			func() ([]byte, error) { return ewkb.Marshal(shape, ewkb.XDR) },
			func() ([]byte, error) { return geojson.Marshal(shape) },
		} {
			encoded, err := encode()
			if err != nil {
				t.Fatal(err)
			}
			checkReadsAs(t, string(encoded), want)
		}
	}
}

func TestCurvesWithStraightEdgesAreExact(t *testing.T) {
	for _, value := range []string{
		"CURVEPOLYGON((0 0,4 0,4 4,0 0))",
		"CURVEPOLYGON(COMPOUNDCURVE((0 0,4 0),(4 0,4 4,0 0)))",
		"MULTISURFACE(((0 0,4 0,4 4,0 0)))",
		"MULTISURFACE Z (CURVEPOLYGON Z ((0 0 1,4 0 1,4 4 1,0 0 1)))",
		"TRIANGLE((0 0,4 0,4 4,0 0))",
		"TIN(((0 0,4 0,4 4,0 0)))",
		"POLYHEDRALSURFACE(((0 0,4 0,4 4,0 0)))",
		binaryOf(kindCurvePolygon, 1, kindLineString, triangle),
		binaryOf(kindCurvePolygon, 1, kindCompoundCurve, 2, kindLineString, triangle[:2], kindLineString, triangle[1:]),
		binaryOf(kindMultiSurface, 1, kindPolygon, 1, triangle),
		binaryOf(kindTIN, 1, kindTriangle, 1, triangle),
	} {
		checkReadsAs(t, value, oneTriangle)
	}
	inLine := Geometry{Lines: []orb.LineString{{{0.1, 0.1}, {0.2, 0.4}, {0.3, 0.7}}}}
	checkReadsAs(t, "MULTICURVE(CIRCULARSTRING(0.1 0.1,0.2 0.4,0.3 0.7))", inLine)
}

func TestArcsEncloseTheirTrueArea(t *testing.T) {
	for value, want := range map[string]float64{
		"CURVEPOLYGON(CIRCULARSTRING(1 0,-1 0,1 0))":                                math.Pi,
		"CURVEPOLYGON(CIRCULARSTRING(500001 6e6,499999 6e6,500001 6e6))":            math.Pi,
		"CURVEPOLYGON(CIRCULARSTRING(1 0,0 -1,-1 0,0 1,1 0))":                       math.Pi,
		"CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(1 0,0 1,0 -1),(0 -1,0 0,1 0)))":  math.Pi * 3 / 4,
		"CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 -1,0 1,1 0),(1 0,0 0,0 -1)))":  math.Pi * 3 / 4,
		"CURVEPOLYGON((-2 -2,2 -2,2 2,-2 2,-2 -2),CIRCULARSTRING(1 0,-1 0,1 0))":    16 - math.Pi,
		binaryOf(kindCurvePolygon, 1, kindCircularString, orb.Ring{{}, {2, 0}, {}}): math.Pi,
	} {
		if got := planar.Area(mustRead(t, value).Polygons[0]); math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%q has an area of %v; want %v", value, got, want)
		}
	}
}

func TestLooseGeoJSONPositions(t *testing.T) {
	for _, value := range []string{
		`{"type": "Polygon", "coordinates": [[[0, 0], [4, 0, 9], [4, 4, null, 1], [0, 0]]]}`,
		`{"coordinates": [[["0", "0.0"], ["4", 0], [" 4", "4"], [0, 0]]], "type": "Polygon"}`,
	} {
		checkReadsAs(t, value, oneTriangle)
	}
	checkReadsAs(t, `{"type": "Point", "coordinates": []}`, Geometry{})
	checkReadsAs(t, `{"type": "Point", "coordinates": null}`, Geometry{})
}

func TestAGeometryMayDeclareItsSystem(t *testing.T) {
	want := Geometry{Points: []orb.Point{{1, 2}}, SRID: 4326}
	checkReadsAs(t, "SRID=4326;POINT(1 2)", want)
	checkReadsAs(t, `\x0101000020E6100000000000000000F03F0000000000000040`, want)
}

func TestMalformedGeometriesAreRefused(t *testing.T) {
	for name, value := range map[string]string{
		"one number":             "POINT(1)",
		"decimal commas":         "POINT(1,5 2,5)",
		"two positions":          "POINT(1 2,3 4)",
		"a lost comma":           "LINESTRING(1 2,3 4 5 6)",
		"cut-off text":           "POLYGON((0 0,4 0,4 4,0 0)",
		"text after the end":     "POINT(1 2) 3",
		"an open ring":           "POLYGON((0 0,4 0,4 4,0 4))",
		"half an arc":            "CIRCULARSTRING(0 0,1 1,2 0,3 3)",
		"too many arcs":          "CIRCULARSTRING(0 0" + strings.Repeat(",1 1,0 0", maxArcPoints/360+1) + ")",
		"deep text":              strings.Repeat("COMPOUNDCURVE(", 1000) + "EMPTY" + strings.Repeat(")", 1000),
		"deep binary":            strings.Repeat(binaryOf(kindCollection, 1), 1000) + binaryOf(kindCollection, 0),
		"a vast count":           binaryOf(kindLineString, math.MaxInt32),
		"a vast count of parts":  binaryOf(kindMultiPolygon, math.MaxInt32),
		"an abstract kind":       binaryOf(shapeKind(13), 0),
		"a polygon as a ring":    binaryOf(kindCurvePolygon, 1, kindPolygon, 1, triangle),
		"bytes after the end":    binaryOf(kindPolygon, 1, triangle, 0),
		"a null coordinate":      `{"type": "Point", "coordinates": [1, null]}`,
		"an empty string":        `{"type": "Point", "coordinates": ["", ""]}`,
		"a short position":       `{"type": "MultiPoint", "coordinates": [[1]]}`,
		"too shallow a polygon":  `{"type": "Polygon", "coordinates": [[0, 0], [4, 0], [4, 4]]}`,
		"an object with no type": `{}`,
	} {
		if err := new(Geometry).Read([]byte(value)); !errors.Is(err, errMalformed) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func FuzzCurves(f *testing.F) {
	f.Add([]byte("MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(1 0,0 1,0 -1),(0 -1,1 0))))"))
	f.Add([]byte(binaryOf(kindCurvePolygon, 1, kindCompoundCurve, 1, kindCircularString, triangle[:3])))
	f.Add([]byte(`{"type":"GeometryCollection","geometries":[{"type":"Polygon","coordinates":[[["1",2,3]]]}]}`))
	f.Fuzz(func(t *testing.T, value []byte) {
		var g Geometry
		if g.Read(value) != nil {
			return
		}
		for _, polygon := range g.Polygons {
			if len(polygon) == 0 || len(polygon[0]) == 0 {
				t.Errorf("%q has an empty polygon", value)
			}
		}
	})
}
