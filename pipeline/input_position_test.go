package pipeline_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	kit "github.com/densitile/densitile/internal/testkit"
)

// repeatRows writes n lines by a format, whose arguments come from the line's number.
func repeatRows(n int, format string, arguments func(i float64) []any) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format+"\n", arguments(float64(i))...)
	}
	return text.String()
}

func TestThePositionIsGuessedFromNamesAndTestedAgainstTheRows(t *testing.T) {
	const longitude, latitude = -0.254025, 51.462262 // 521389, 175144 in EPSG:27700
	for name, c := range map[string]struct {
		text, crs string
		hint      string
	}{
		"a national grid":         {"X,Y\n521389,175144\n", "27700", ""},
		"under an address":        {"Location 1\n\"1 Park Row\nLondon, SW15\n(51.462262, -0.254025)\"\n", "", "--order lonlat"},
		"its code in full":        {"Easting,Northing\n521389,175144\n", "EPSG:27700", ""},
		"the pair that it suits":  {"lon,lat,easting,northing\n9,9,521389,175144\n", "27700", ""},
		"the pair in degrees":     {"x,y,site_lon,site_lat\n521389,175144,-0.254025,51.462262\n", "", ""},
		"a geometry's own code":   {"geom\nSRID=27700;POINT(521389 175144)\n", "", ""},
		"x as the northing":       {"x,y\n5704808.78,690746.74\n", "32630", "y was read as east"},
		"whole numbers":           {"latitudeE7,longitudeE7\n514622620,-2540250\n", "", ""},
		"the same, unsigned":      {"latE7,lngE7\n514622620,4292427046\n", "", ""},
		"another language":        {"Latitud,Longitud\n51.462262,-0.254025\n", "", ""},
		"a suffix run on":         {"lonWGS84,latWGS84\n-0.254025,51.462262\n", "", ""},
		"a prefix run on":         {"Ylat,Xlong\n51.462262,-0.254025\n", "", ""},
		"shapes by any name":      {"item,where\nQ1,Point(-0.254025 51.462262)\n", "", ""},
		"two columns of shapes":   {"from,to\nPOINT(-0.254025 51.462262),POINT(3 4)\n", "", "--geometry to"},
		"a pair, vaguely named":   {"size;Geo Point\n3, 4;51.462262, -0.254025\n", "", "--order lonlat"},
		"shapes with no header":   {"7,POINT(-0.254025 51.462262)\n", "", ""},
		"values beside a shape":   {"wkt,v1,v2\nPOINT(-0.254025 51.462262),3.5,4.5\n", "", ""},
		"a grid beside a shape":   {"wkt,easting,northing\nPOINT(-0.254025 51.462262),521389,175144\n", "27700", ""},
		"a shape as a rival":      {"wkt,site_x,site_y\nPOINT(3 4),-0.254025,51.462262\n", "", "--geometry wkt"},
		"the same as a shape":     {"wkt,x,y\nPOINT(-0.254025 51.462262),-0.254025,51.462262\n", "", ""},
		"a rival":                 {"from_lon,from_lat,to_lon,to_lat\n-0.254025,51.462262,3,4\n", "", "--x to_lon --y to_lat"},
		"the same position twice": {"lon,lat,longitude,latitude\n-0.254025,51.462262,-0.25403,51.46226\n", "", ""},
		"a pair that is no place": {"lon,lat,speed_x,speed_y\n-0.254025,51.462262,3,4\n", "", ""},
		"a count":                 {"lon,lat,count,class\n-0.254025,51.462262,7,a\n", "", "--weight count"},
		"a count of one":          {"lon,lat,count,class\n-0.254025,51.462262,1,a\n", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			built := kit.MustBuild(t, options{CRS: c.crs, Strict: true}, kit.File(t, "in.csv", c.text))
			const near = 0.001
			if built.TotalIn(t, longitude-near, latitude-near, longitude+near, latitude+near) != 1 {
				t.Errorf("the point is in %v", built.Data.Meta().Grid.Box(16, built.Data.Meta().Bounds))
			}
			if c.hint == "" {
				built.HasNoHint(t)
			} else {
				built.HasHint(t, c.hint)
			}
		})
	}
}

func TestRowsThatDisproveTheOrderReverseIt(t *testing.T) {
	europe := func(n int, format string) string {
		return repeatRows(n, format, func(i float64) []any { return []any{50 + math.Sin(i), 10 + math.Cos(i)} })
	}
	japan := func(format string) string {
		return repeatRows(40, format, func(i float64) []any { return []any{35 + math.Sin(i), 139 + math.Cos(i)} })
	}
	for name, c := range map[string]struct {
		header, format string
		first          int
	}{
		"in the first rows": {"", "town\t%.9f\t%.9f", 10},
		"later":             {"", "town\t%.9f\t%.9f", 3000},
		"under x and y":     {"x,y\n", "%.9f,%.9f", 3000},
		"in a JSON list":    {"id;location\n", "1;[%.9f, %.9f]", 3000},
	} {
		t.Run(name, func(t *testing.T) {
			text := c.header + europe(c.first, c.format) + japan(c.format)
			built := kit.MustBuild(t, options{}, kit.File(t, "in.txt", text))
			if built.TotalIn(t, 8, 48, 12, 52) != float64(c.first) || built.TotalIn(t, 137, 33, 141, 37) != 40 {
				t.Errorf("the points are in %v", built.Data.Meta().Grid.Box(16, built.Data.Meta().Bounds))
			}
		})
	}

	_, err := kit.TryBuild(t, options{Stream: strings.NewReader(europe(3000, "%f %f") + japan("%f %f"))}, "-")
	kit.Fails(t, err, "the other way round", "--x 2 --y 1")

	slips := kit.MustBuild(t, options{}, kit.File(t, "in.txt", europe(100, "%f %f")+"10.5 99.9\n10.5 99.9\n"))
	if slips.TotalIn(t, 48, 8, 52, 12) != 100 {
		t.Error("a placeholder reversed the order")
	}
}

func TestNumbersThatCannotBeDegreesAskForTheirCode(t *testing.T) {
	for _, text := range []string{
		"X,Y\n521389,175144\n",
		"X,Y\n521389,175144\n0,0\n525000,179000\n",
		"wkt\nPOINT(521389 175144)\nPOINT(0 0)\nPOINT(525000 179000)\n",
	} {
		_, err := kit.TryBuild(t, options{}, kit.File(t, "in.csv", text))
		kit.Fails(t, err, "521389", "--crs EPSG:N")
		if strings.Contains(err.Error(), "EPSG:3857") {
			t.Errorf("the advice is a guess: %v", err)
		}
	}
	kit.MustBuild(t, options{CRS: "27700"}, kit.File(t, "in.csv", "x,y\n-0.25,51.4\n")).HasHint(t, "look like degrees")
	kit.MustBuild(t, options{CRS: "2056"}, kit.File(t, "in.csv", "x,y\n521389,175144\n")).HasHint(t, "outside the area")
}

func TestAnEmbeddingIsAPlane(t *testing.T) {
	rows := repeatRows(20, "%f,%f", func(i float64) []any { return []any{math.Sin(i), math.Cos(i)} })
	for _, header := range []string{"UMAP_1,UMAP_2", "tSNE1,tSNE2", "PC_1,PC_2", "X_umap-0,X_umap-1", "umap_x,umap_y"} {
		file := kit.File(t, "in.csv", header+"\n"+rows)
		guessed := kit.MustBuild(t, options{}, file)
		guessed.HasHint(t, "on a plane", "--crs")
		stated := kit.MustBuild(t, options{CRS: "plane"}, file)
		stated.HasNoHint(t)
		if meta := guessed.Data.Meta(); !meta.Grid.Plane || meta.ID != stated.ID || strings.Join(meta.Columns[:], ",") != header {
			t.Errorf("%s gave %+v with the axes %q", header, meta.Grid, meta.Columns)
		}
	}
	kit.MustBuild(t, options{}, kit.File(t, "in.csv", "x,y\n"+rows)).HasHint(t, "round 0, 0", "--crs plane")

	twoPairs := kit.File(t, "in.csv", "global_x,global_y,x,y\n100.5,200.5,10.1,20.2\n5100.5,6200.5,11.1,21.2\n")
	kit.MustBuild(t, options{CRS: "plane"}, twoPairs).HasHint(t, "--x global_x --y global_y")
}

func TestHintsAtRoundingComeOnlyWhenItMatters(t *testing.T) {
	weights := func(text string) *kit.Built {
		return kit.MustBuild(t, options{Weight: "w"}, kit.File(t, "in.csv", "lon,lat,w\n"+text))
	}
	weights("1,1,1.4e-6\n2,2,1.5e-6\n").HasHint(t, "millionths", "rescale")
	weights("1,1,1.4e-6\n2,2,1\n").HasNoHint(t)

	track := repeatRows(3000, "%.5f,%.5f", func(i float64) []any { return []any{32 + i/1e5, 31 + math.Sin(i/99)} })
	kit.MustBuild(t, options{}, kit.File(t, "in.csv", "lon,lat\n"+track)).HasNoHint(t)
}

func TestDotsStayInsideTheirPolygonAndTheExtent(t *testing.T) {
	build := func(o options, rows ...string) *kit.Built {
		o.Weight = "n"
		return kit.MustBuild(t, o, kit.File(t, "in.csv", "wkt;n;class\n"+strings.Join(rows, "\n")))
	}
	wide := build(options{}, "POLYGON((-100 0,100 0,100 10,-100 10,-100 0));1000;a")
	pacific := build(options{}, "POLYGON((170 0,-170 0,-170 10,170 10,170 0));1000;a")
	if wide.TotalIn(t, -100, 0, 100, 10) != 1000 || pacific.TotalIn(t, 170, 0, -170, 10) != 1000 {
		t.Error("dots lie round the other side of the world")
	}

	for _, crs := range []string{"", "plane"} {
		cut := build(options{CRS: crs, Extent: &dtile.Box{East: 10, North: 10}},
			"POLYGON((0 0,30 0,30 30,0 30,0 0));9000;a", "POLYGON((9 20,20 20,20 9,9 20));5;b")
		all := cut.TotalIn(t, -90, -80, 90, 80)
		if math.Abs(all-1000) > 80 || cut.TotalIn(t, -0.001, -0.001, 10.001, 10.001) != all {
			t.Errorf("%v dots were kept", all)
		}
		cut.HasHint(t, fmt.Sprintf("%d,%03d of", int(9005-all)/1000, int(9005-all)%1000), "--extent")
	}

	mixed := build(options{Strict: true}, "GEOMETRYCOLLECTION(POINT(30 30),POLYGON((0 0,1 0,1 1,0 0)));10;a")
	if mixed.TotalIn(t, 29, 29, 31, 31) != 10 || mixed.TotalIn(t, 0, 0, 1, 1) != 10 {
		t.Error("a part of the collection is lost")
	}
	mixed.HasHint(t, "both points and polygons")

	projected := build(options{CRS: "27700"}, "POLYGON((521000 175000,522000 175000,522000 176000,521000 175000));500;a")
	if projected.TotalIn(t, -0.261, 51.46, -0.244, 51.471) != 500 {
		t.Error("the dots of a projected polygon are elsewhere")
	}
}

func TestABuildHasOneBoundOnDots(t *testing.T) {
	rows := repeatRows(20, "POLYGON((%[1]v 0,%[2]v 0,%[2]v 1,%[1]v 0));1000000000.5", func(i float64) []any { return []any{i, i + 1} })
	built := kit.MustBuild(t, options{Weight: "n", MaxDots: 10_000}, kit.File(t, "in.csv", "wkt;n\n"+rows))
	built.HasCounts(t, map[string]float64{"": 20_000_000_010})
	built.HasHint(t, "--max-dots 10,000", "weighs up to 2,008,033")
	if dots := built.Data.Meta().Cells[16]; dots > 10_000 || dots < 9900 {
		t.Errorf("there are %d dots", dots)
	}
}
