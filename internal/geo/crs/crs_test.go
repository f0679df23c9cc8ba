package crs

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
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

func dms(degrees, minutes, seconds float64) float64 { return degrees + minutes/60 + seconds/3600 }

// These are worked examples of EPSG's Guidance Note 7-2. Their degrees are on each system's own datum.
func TestProjectionsGiveThePublishedExamples(t *testing.T) {
	for _, test := range []struct {
		code        string
		point, want orb.Point
	}{
		{"27700", orb.Point{577274.99, 69740.50}, orb.Point{0.5, 50.5}},
		{"32040", orb.Point{2963503.91, 254759.80}, orb.Point{-96, 28.5}},
		{"24200", orb.Point{255966.58, 142493.51}, orb.Point{-dms(76, 56, 37.26), dms(17, 55, 55.80)}},
		{"28992", orb.Point{196105.283, 557057.739}, orb.Point{6, 53}},
		{"3035", orb.Point{3962799.45, 2999718.85}, orb.Point{5, 50}},
		{"29873", orb.Point{679245.73, 596562.78}, orb.Point{dms(115, 48, 19.8196), dms(5, 23, 14.1129)}},
		{"3002", orb.Point{5009726.58, 569150.82}, orb.Point{120, -3}},
		{"5041", orb.Point{3320416.75, 632668.43}, orb.Point{44, 73}},
		{"3032", orb.Point{7255380.79, 7053389.56}, orb.Point{120, -75}},
		{"30200", orb.Point{66644.94, 82536.22}, orb.Point{-62, 10}},
		{"2065", orb.Point{1050538.63, 568991.00}, orb.Point{dms(16, 50, 59.179), dms(50, 12, 32.442)}},
		{"3857", orb.Point{-11169055.58, 2800000}, orb.Point{-dms(100, 20, 0), dms(24, 22, 54.433)}},
		{"6247", orb.Point{80859.033, 122543.174}, orb.Point{-74.25, 4.8}},
	} {
		system := mustParse(t, test.code)
		longitude, latitude := system.placement.toEllipsoid(system.placement.toPlane(test.point.X(), test.point.Y()))
		got := orb.Point{longitude / geodesy.Degree, latitude / geodesy.Degree}
		if !(metresApart(got, test.want) < 0.05) {
			t.Errorf("%s: got %v, want %v", system, got, test.want)
		}
	}
}

// The coordinates are from `gdaltransform -s_srs EPSG:4326 -t_srs CODE`, which uses a grid where it has one.
func TestPointsLandWhereGDALPutsThem(t *testing.T) {
	for _, test := range []struct {
		code        string
		point, want orb.Point
	}{
		{"EPSG:2263", orb.Point{989791.46, 212522.52}, orb.Point{-73.98, 40.75}},      // US feet
		{"EPSG:5070", orb.Point{-1114773.35, 2416580.94}, orb.Point{-110, 44}},        // Albers
		{"EPSG:3078", orb.Point{622730.83, 239931.86}, orb.Point{-84.5, 42.7}},        // Hotine, variant A
		{"EPSG:2056", orb.Point{2683186.29, 1247156.74}, orb.Point{8.54, 47.37}},      // Swiss
		{"EPSG:2048", orb.Point{53633.70, 3754939.20}, orb.Point{18.42, -33.92}},      // westing and southing
		{"EPSG:5514", orb.Point{-743011.72, -1043823.18}, orb.Point{14.42, 50.08}},    // Krovak, east and north
		{"EPSG:31467", orb.Point{3513304.18, 5404737.98}, orb.Point{9.18, 48.78}},     // northing first in EPSG's order
		{"EPSG:27572", orb.Point{600990.89, 2427961.51}, orb.Point{2.35, 48.85}},      // grads from Paris
		{"EPSG:4807", orb.Point{0.0149931, 54.2778547}, orb.Point{2.35, 48.85}},       // the same, unprojected
		{"EPSG:27200", orb.Point{2659067.71, 5989233.53}, orb.Point{174.78, -41.29}},  // New Zealand Map Grid
		{"EPSG:5880", orb.Point{6107064.06, 7425918.00}, orb.Point{-43.2, -22.9}},     // polyconic
		{"EPSG:3832", orb.Point{4452779.63, -1563885.70}, orb.Point{-170, -14}},       // across the antimeridian
		{"EPSG:6933", orb.Point{9648628.03, 6351420.00}, orb.Point{100, 60}},          // cylindrical equal area
		{"EPSG:4087", orb.Point{11131949.08, 6679169.45}, orb.Point{100, 60}},         // equidistant cylindrical
		{"EPSG:8857", orb.Point{7225128.36, 6924035.14}, orb.Point{100, 60}},          // Equal Earth
		{"ESRI:54009", orb.Point{6485639.31, 6876758.99}, orb.Point{100, 60}},         // Mollweide
		{"ESRI:54030", orb.Point{7400378.77, -6530486.36}, orb.Point{100, -62}},       // Robinson
		{"ESRI:54008", orb.Point{5580000.16, 6654072.82}, orb.Point{100, 60}},         // sinusoidal
		{"ESRI:54012", orb.Point{7343514.96, 6996129.32}, orb.Point{100, 60}},         // Eckert IV
		{"ESRI:54032", orb.Point{5231785.07, 9175148.41}, orb.Point{100, 60}},         // azimuthal equidistant
		{"ESRI:54026", orb.Point{6916418.19, 12083027.05}, orb.Point{100, 60}},        // stereographic
		{"ESRI:102005", orb.Point{-1116516.12, 641178.46}, orb.Point{-110, 44}},       // equidistant conic
		{"EPSG:4267", orb.Point{-104.9894301, 39.7400210}, orb.Point{-104.99, 39.74}}, // NAD27 has one shift for Denver
		{"EPSG:4267", orb.Point{-149.8977797, 61.2205635}, orb.Point{-149.9, 61.22}},  // and another for Anchorage
		{"EPSG:4230", orb.Point{-3.6986947, 40.4211805}, orb.Point{-3.7, 40.42}},      // ED50
	} {
		system := mustParse(t, test.code)
		if got := convert(system, test.point); !(metresApart(got, test.want) < 3) {
			t.Errorf("%s: got %v, want %v", system, got, test.want)
		}
	}
}

func TestESRIsScaleOfMinusOneIsSouthOrientated(t *testing.T) {
	point := orb.Point{53640, 3754800}
	esri := convert(mustParse(t, "102482"), point)
	epsg := convert(mustParse(t, "2048"), point)
	if miss := metresApart(esri, epsg); !(miss < 0.01) {
		t.Errorf("the two are %v m apart", miss)
	}
}

func TestPointsOffTheMapAreNowhere(t *testing.T) {
	for _, test := range []struct {
		code  string
		point orb.Point
	}{
		{"27700", orb.Point{1e9, 0}},
		{"27700", orb.Point{0, 1e9}},
		{"27700", orb.Point{math.NaN(), 0}},
		{"3395", orb.Point{0, math.Inf(1)}},
		{"3035", orb.Point{3e7, 0}},
		{"2154", orb.Point{7e5, 2e7}}, // in the gap of the unrolled cone
		{"54009", orb.Point{1.7e7, 8e6}},
		{"54030", orb.Point{0, 9e6}},
		{"8857", orb.Point{0, 8.5e6}},
		{"4277", orb.Point{0, 91}},
		{"4277", orb.Point{521389, 50}},
	} {
		if got := convert(mustParse(t, test.code), test.point); !math.IsNaN(got.X()) || !math.IsNaN(got.Y()) {
			t.Errorf("%s: %v is at %v", test.code, test.point, got)
		}
	}
}

func TestPolesAndEdgesOfWorldMapsAreOnThem(t *testing.T) {
	for _, test := range []struct {
		code        string
		point, want orb.Point
	}{
		{"3031", orb.Point{0, 0}, orb.Point{0, -90}},
		{"6931", orb.Point{0, 0}, orb.Point{0, 90}},
		{"3395", orb.Point{20037508.35, 0}, orb.Point{180, 0}},
		{"3395", orb.Point{-20037508.35, 0}, orb.Point{-180, 0}},
		{"54030", orb.Point{-17005833.34, 0}, orb.Point{-180, 0}},
		{"54030", orb.Point{0, -8625154.47}, orb.Point{0, -90}},
		{"54009", orb.Point{0, 9020047.85}, orb.Point{0, 90}},
	} {
		got := convert(mustParse(t, test.code), test.point)
		sameSide := math.Abs(test.want.Y()) == 90 || got.X() == test.want.X()
		if !sameSide || !(metresApart(got, test.want) < 3) {
			t.Errorf("%s: got %v, want %v", test.code, got, test.want)
		}
	}
}

func TestAreaOfUseRunsOnPastTheAntimeridian(t *testing.T) {
	area, known := mustParse(t, "3460").AreaOfUse() // Fiji
	if !known || area.Left() > 180 || area.Right() < 180 {
		t.Errorf("got %v, %t", area, known)
	}
}

func TestNearlyAllCurrentProjectedCodesAreCovered(t *testing.T) {
	var current, covered int
	for entry := range registry.All {
		if entry.Type == registry.Projected && !entry.Deprecated && strings.HasPrefix(entry.Code, "EPSG:") {
			current++
			if _, err := fromEntry(entry); err == nil {
				covered++
			}
		}
	}
	t.Logf("%d of %d", covered, current)
	if float64(covered) < 0.99*float64(current) {
		t.Fail()
	}
}
