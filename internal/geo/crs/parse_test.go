package crs

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode"

	"github.com/paulmach/orb"
)

const (
	wgs84WKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
		PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`

	britishPRJ = `PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",
		SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
		PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
		PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],
		UNIT["Meter",1.0]]`

	britishWKT2 = `PROJCRS["Grid",BASEGEOGCRS["Survey",DATUM["Survey",ELLIPSOID["Airy",6377563.396,299.3249646]]],
		CONVERSION["Grid",METHOD["Transverse Mercator"],
			PARAMETER["Latitude of natural origin",49,ANGLEUNIT["degree",0.0174532925199433]],
			PARAMETER["Longitude of natural origin",-2],PARAMETER["Scale factor at natural origin",0.9996012717],
			PARAMETER["False easting",400,LENGTHUNIT["kilometre",1000]],PARAMETER["False northing",-100000]],
		CS[Cartesian,2],AXIS["(N)",north],AXIS["(E)",east],LENGTHUNIT["metre",1]]`

	britishBoundWKT2 = `BOUNDCRS[SOURCECRS[` + britishWKT2 + `],TARGETCRS[` + wgs84WKT + `],
		ABRIDGEDTRANSFORMATION["To WGS 84",METHOD["Coordinate Frame rotation (geog2D domain)"],
			PARAMETER["X-axis translation",446.448],PARAMETER["Y-axis translation",-125.157],
			PARAMETER["Z-axis translation",542.06],PARAMETER["X-axis rotation",-0.15],
			PARAMETER["Y-axis rotation",-0.247],PARAMETER["Z-axis rotation",-0.842],
			PARAMETER["Scale difference",0.999979511]]]`

	britishJSON = `{"type": "ProjectedCRS", "name": "Grid",
		"base_crs": {"name": "Survey", "datum": {"name": "Ordnance Survey of Great Britain 1936",
			"ellipsoid": {"semi_major_axis": 6377563.396, "semi_minor_axis": {"value": 6356256.909, "unit": "metre"}}}},
		"conversion": {"method": {"name": "Transverse Mercator"}, "parameters": [
			{"name": "Latitude of natural origin", "value": 49, "unit": "degree"},
			{"name": "Longitude of natural origin", "value": -2, "unit": "degree"},
			{"name": "Scale factor at natural origin", "value": 0.9996012717, "unit": "unity"},
			{"name": "False easting", "value": 400, "unit": {"name": "kilometre", "conversion_factor": 1000}},
			{"name": "False northing", "value": -100000, "unit": "metre"}]},
		"coordinate_system": {"axis": [
			{"direction": "east", "unit": "metre"}, {"direction": "north", "unit": "metre"}]}}`

	britishBoundJSON = `{"type": "BoundCRS", "source_crs": ` + britishJSON + `,
		"target_crs": {"datum": {"name": "WGS 84",
			"ellipsoid": {"semi_major_axis": 6378137, "inverse_flattening": 298.257223563}}},
		"transformation": {"method": {"name": "Geocentric translations (geog2D domain)"}, "parameters": [
			{"name": "X-axis translation", "value": 375, "unit": "metre"},
			{"name": "Y-axis translation", "value": -111, "unit": "metre"},
			{"name": "Z-axis translation", "value": 431, "unit": "metre"}]}}`

	mercatorWKT = `PROJCS["Map",` + wgs84WKT + `,PROJECTION["Mercator_1SP"],UNIT["metre",1]]`
)

// edit replaces each old text by the new one after it.
func edit(text string, oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(text)
}

// with adds a clause at the end of some WKT.
func with(wkt, clause string) string { return strings.TrimSuffix(wkt, "]") + "," + clause + "]" }

func withShift(wkt, numbers string) string {
	return edit(wkt, "299.3249646]", "299.3249646],TOWGS84["+numbers+"]")
}

var (
	namelessPRJ = edit(britishPRJ, "OSGB_1936", "Survey")
	putney      = orb.Point{521389, 175144}
)

var spellings = map[string][]string{
	"EPSG:27700": {
		"27700", " epsg:27700\n", "EPSG::27700", "EPSG 27700", "ESRI:27700", "srid:27700", "+init=epsg:27700",
		"EPSG:27700+5701", "EPSG:27700+EPSG:5701",
		"urn:ogc:def:crs:EPSG::27700", "urn:ogc:def:crs:EPSG:6.18.3:27700", "urn:x-ogc:def:crs:EPSG:27700",
		"urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
		"http://www.opengis.net/def/crs/EPSG/0/27700", "http://www.opengis.net/gml/srs/epsg.xml#27700",
		"https://www.opengis.net/def/crs-compound?1=http://www.opengis.net/def/crs/EPSG/0/27700" +
			"&2=http://www.opengis.net/def/crs/EPSG/0/5701",
		britishPRJ,
		"\ufeff" + britishPRJ + "\r\n\x00",
		edit(britishPRJ, "[", "(", "]", ")"),
		edit(britishPRJ, "0.9996012717", "0.999601272", "0.0174532925199433", "0.01745329"),
		britishPRJ + `,VERTCS["Newlyn",VDATUM["Ordnance_Datum_Newlyn"],UNIT["Meter",1.0]]`,
		`COMPD_CS["With ""heights""",` + britishPRJ + `,VERT_CS["Newlyn",UNIT["metre",1]]]`,
		withShift(britishPRJ, "0,0,0,0,0,0,0"),
		with(namelessPRJ, `AUTHORITY["EPSG","27700"]`),
		with(britishWKT2, `ID["EPSG",27700]`),
		britishJSON,
		`{"type": "CompoundCRS", "components": [` + britishJSON + `, {"type": "VerticalCRS"}]}`,
		`{"id": {"authority": "EPSG", "code": 27700}}`,
		`PROJCRS["Grid",ID["EPSG",27700]]`,
	},
	"EPSG:4326": {
		"4326", "4979", "OGC:CRS84", "CRS84", "CRS:84", "urn:ogc:def:crs:OGC:1.3:CRS84", "WGS 84", "WGS84",
		"http://www.opengis.net/def/crs/OGC/0/CRS84h", wgs84WKT, `{"name": "WGS 84 (CRS84)"}`,
		`{"id": {"authority": "OGC", "code": "CRS84"}}`,
	},
	"EPSG:3857": {
		"3857", "900913", "102100", "ESRI:102100",
		with(mercatorWKT, `AUTHORITY["EPSG","900913"]`),
		with(mercatorWKT, `EXTENSION["PROJ4","+proj=merc +a=6378137 +b=6378137 +nadgrids=@null"]`),
		with(mercatorWKT, `PARAMETER["semi_minor",6378137]`),
		edit(mercatorWKT, "Map", "WGS_84_Pseudo_Mercator"),
		edit(mercatorWKT, "Mercator_1SP", "Mercator_Auxiliary_Sphere"),
	},
	"EPSG:2056": { // as GDAL 1 wrote it
		`PROJCS["CH1903+ / LV95",GEOGCS["CH1903+",DATUM["CH1903",SPHEROID["Bessel 1841",6377397.155,299.1528128],
		AUTHORITY["EPSG","6150"]],PRIMEM["Greenwich",0],UNIT["degree",0.01745329251994328]],
		PROJECTION["Hotine_Oblique_Mercator"],PARAMETER["latitude_of_center",46.95240555555556],
		PARAMETER["longitude_of_center",7.439583333333333],PARAMETER["azimuth",90],PARAMETER["rectified_grid_angle",90],
		PARAMETER["false_easting",2600000],PARAMETER["false_northing",1200000],UNIT["metre",1],
		AUTHORITY["EPSG","2056"]]`,
	},
	"EPSG:3395":   {mercatorWKT},
	"EPSG:4269":   {"OGC:CRS83"},
	"EPSG:4267":   {"urn:ogc:def:crs:OGC:1.3:CRS27"},
	"ESRI:102718": {"102718", "esri:102718", "EPSG:102718"},
}

func TestEverySpellingOfASystemIsThatSystem(t *testing.T) {
	for code, declarations := range spellings {
		want := convert(mustParse(t, code), orb.Point{50, 50})
		for _, declaration := range declarations {
			system := mustParse(t, declaration)
			if system.code != code || system.Caveat() != "" || convert(system, orb.Point{50, 50}) != want {
				t.Errorf("%s\nis %s, with the caveat %q; want %s", declaration, system, system.Caveat(), code)
			}
		}
	}
}

func TestKinds(t *testing.T) {
	for kind, declarations := range map[Kind][]string{
		Degrees: {
			"4269", "4258", "4283", "7844", "4617", "6318", "4152", "4674", "4167", "4490", "6668", "4171", "9000",
			"4937", "5498", edit(wgs84WKT, "WGS_1984", "unknown", `"WGS 84"`, `"Undefined geographic SRS"`),
		},
		WebMercator: {"3857", "3785", "102113"},
		Geographic:  {"4267", "4277", "4230", "4807", "4121", "4322", edit(wgs84WKT, "0.0174532925199433", "1")},
		Projected:   {"29183", "3395", "7405", "32618", "3832"},
		Local: {
			"Undefined", "undefined Cartesian SRS", `LOCAL_CS["Site",UNIT["metre",1]]`,
			`ENGCRS["Site",EDATUM["Gate"],CS[Cartesian,2]]`, `{"type": "EngineeringCRS", "name": "Site"}`,
		},
	} {
		for _, declaration := range declarations {
			if system := mustParse(t, declaration); system.Kind() != kind || system.Caveat() != "" {
				t.Errorf("%s is of kind %d, with the caveat %q; want %d", system, system.Kind(), system.Caveat(), kind)
			}
		}
	}
}

func TestDefinitionsAreFollowed(t *testing.T) {
	british := orb.Point{-0.254025, 51.462262}
	for _, test := range []struct {
		name, declaration string
		metresOff         float64 // from where EPSG:27700 has the point
		caveat            string
	}{
		{"TOWGS84", withShift(namelessPRJ, "446.448,-125.157,542.06,0.15,0.247,0.842,-20.489"), 0, ""},
		{"a shift other than the usual one", withShift(britishPRJ, "375,-111,431"), 6, ""},
		{"bound WKT 2", britishBoundWKT2, 0, ""},
		{"bound PROJJSON", britishBoundJSON, 6, ""},
		{"an unknown datum", namelessPRJ, 124, "is not known"},
		{"a datum's name on another ellipsoid", edit(britishPRJ, "OSGB_1936", "WGS_1984"), 124, "is not known"},
		{"no such code", with(britishPRJ, `AUTHORITY["EPSG","999999"]`), 0, ""},
		{"another system's code", with(britishPRJ, `AUTHORITY["EPSG","32630"]`), 0, "calls itself EPSG:32630"},
		{"the code of its degrees", with(britishPRJ, `AUTHORITY["EPSG","4326"]`), 0, "calls itself EPSG:4326"},
		{
			"a changed parameter under the old code",
			with(edit(britishPRJ, "400000.0", "401000"), `AUTHORITY["EPSG","27700"]`), 1000, "calls itself EPSG:27700",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			system := mustParse(t, test.declaration)
			if off := metresApart(convert(system, putney), british); !(math.Abs(off-test.metresOff) < 1+off/100) {
				t.Errorf("the point is %.1f m off, want %v", off, test.metresOff)
			}
			caveat := system.Caveat()
			if !strings.Contains(caveat, test.caveat) || (caveat == "") != (test.caveat == "") {
				t.Errorf("the caveat is %q, want %q", caveat, test.caveat)
			}
		})
	}
}

func TestACodeWithNoShiftHasACaveat(t *testing.T) {
	const want = "no shift to WGS 84 is built in for the datum of EPSG:2327 (Xian 1980 / Gauss-Kruger zone 13)"
	if caveat := mustParse(t, "2327").Caveat(); !strings.HasPrefix(caveat, want) {
		t.Errorf("got %q", caveat)
	}
}

var refusals = []struct {
	declaration, want string
	notCovered        bool
}{
	{"8441", `EPSG:8441 (Tananarive / Laborde Grid) cannot be converted here: its projection is "Laborde`, true},
	{"4978", "EPSG:4978 (WGS 84) cannot be converted here: it is a geocentric system", true},
	{"5701", "it is a vertical system", true},
	{"104905", "its ellipsoid is not the earth's", true},
	{"IGNF:LAMB93", "only the codes of EPSG and ESRI", true},
	{"+proj=utm +zone=33", "it is not a code, WKT or PROJJSON", true},
	{edit(britishPRJ, "Transverse_Mercator", "Fuller"), `"British_National_Grid" cannot be converted here`, true},
	{with(britishPRJ, `PARAMETER["Twist",3]`), `has the parameter "Twist"`, true},
	{with(britishPRJ, `PARAMETER["X_Scale",2]`), "scaled or turned", true},
	{with(wgs84WKT, `DERIVINGCONVERSION["Rotated pole"]`), "it is a derived system", true},

	{"27699", "EPSG:27699 is not a known coordinate system", false},
	{"", "is not a coordinate system", false},
	{"british", `"british" is not a coordinate system`, false},
	{britishPRJ[:200], "it is cut off", false},
	{britishPRJ + "]", "follows its end", false},
	{edit(britishPRJ, "49.0", "north"), `has "north" in place of a number`, false},
	{edit(britishPRJ, "0.9996012717", "0"), "make no map", false},
	{edit(britishPRJ, `"Meter",1.0`, `"Meter",0`), "has no size", false},
	{withShift(britishPRJ, "1e300,0,0"), "moves it too far", false},
	{`PROJCS["Grid"]`, "neither a code nor a whole definition", false},
	{britishJSON[:200], "cannot be read", false},
	{strings.Repeat("A[", 1000), "nested more than 32 deep", false},
	{strings.Repeat(`{"source_crs":`, 99) + "{}" + strings.Repeat("}", 99), "nested more than 32 deep", false},
	{strings.Repeat(" ", maxDeclarationBytes) + "4326", "longer than", false},
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, test := range refusals {
		_, err := Parse(test.declaration)
		if err == nil || !strings.Contains(err.Error(), test.want) || errors.Is(err, ErrNotCovered) != test.notCovered {
			t.Errorf("%.60q: got %v; want %q, not covered: %t", test.declaration, err, test.want, test.notCovered)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, declarations := range spellings {
		for _, declaration := range declarations {
			f.Add(declaration, putney.X(), putney.Y())
		}
	}
	for _, declaration := range []string{britishBoundWKT2, britishBoundJSON, "54030", "27200", "5514", "30200"} {
		f.Add(declaration, 1.0, 2.0)
	}
	f.Fuzz(func(t *testing.T, declaration string, x, y float64) {
		system, err := Parse(declaration)
		if err != nil {
			if strings.ContainsFunc(err.Error(), unicode.IsControl) {
				t.Errorf("the error has a control code: %q", err)
			}
			return
		}
		if said := system.String() + system.Caveat(); strings.ContainsFunc(said, unicode.IsControl) {
			t.Errorf("a control code is in %q", said)
		}
		longitude, latitude := system.ToDegrees(x, y)
		outside := math.Abs(longitude) > 180 || math.Abs(latitude) > 90 || math.IsNaN(longitude) != math.IsNaN(latitude)
		if outside && system.Kind() != Degrees {
			t.Errorf("%v, %v is at %v, %v", x, y, longitude, latitude)
		}
	})
}
