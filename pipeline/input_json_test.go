package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// The same three places, as each form of JSON has them.
const (
	jsonAsCSV   = "lon,lat,kind\n2.1,48.1,a\n2.2,48.2,b\n2.3,48.3,b\n"
	jsonRecords = `[{"lon":2.1,"lat":48.1,"kind":"a"},{"lon":2.2,"lat":48.2,"kind":"b"},` +
		`{"lon":2.3,"lat":48.3,"kind":"b"}]`
	jsonRows    = `[[2.1,48.1,"a"],[2.2,48.2,"b"],[2.3,48.3,"b"]]`
	jsonColumns = `{"lon":{"0":2.1,"1":2.2,"2":2.3},"lat":{"0":48.1,"1":48.2,"2":48.3},` +
		`"kind":{"0":"a","1":"b","2":"b"}}`
)

// jsonEach writes the three places by a format, which takes a longitude, a latitude and a kind.
func jsonEach(format, separator string) string {
	return strings.Join([]string{
		fmt.Sprintf(format, 2.1, 48.1, "a"),
		fmt.Sprintf(format, 2.2, 48.2, "b"),
		fmt.Sprintf(format, 2.3, 48.3, "b"),
	}, separator)
}

func jsonList(format string) string { return "[" + jsonEach(format, ",") + "]" }

// jsonPadded returns an object's text with a member before the others that is too long to be seen past at a glance.
func jsonPadded(object string) string {
	return `{"note": "` + strings.Repeat("n", 100_000) + `", ` + object[1:]
}

var jsonByKind = pipeline.BuildOptions{Classes: []string{"kind"}}

func TestJSONOfEveryShapeIsTheSameTable(t *testing.T) {
	const point = `{"type":"Point","coordinates":[%v,%v]}`
	const feature = `{"type":"Feature","geometry":` + point + `,"properties":{"kind":%q}}`
	want := kit.MustBuild(t, jsonByKind, kit.File(t, "a.csv", jsonAsCSV)).ID
	for name, text := range map[string]string{
		"Overpass": `{"version":0.6,"osm3s":{"copyright":"x"},"elements":` + jsonRecords + `}`,
		"GBIF":     `{"offset":0,"results":` + jsonRecords + `,"facets":[{"field":"A","counts":[{"name":"a"}]}]}`,
		"CKAN":     `{"result":{"fields":[{"id":"lon"},{"id":"lat"},{"id":"kind"}],"records":` + jsonRecords + `}}`,
		"GBFS":     `{"ttl":5,"data":{"stations":` + jsonRecords + `}}`,
		"Elasticsearch": `{"hits":{"total":{"value":3},"hits":` +
			jsonList(`{"_id":"1","_source":{"location":{"lon":%v,"lat":%v},"kind":%q}}`) + `}}`,
		"OpenDataSoft 1": `{"nhits":3,"records":` + jsonList(`{"geometry":`+point+`,"fields":{"kind":%q}}`) + `}`,
		"OpenDataSoft 2": `{"links":[{"rel":"self"}],"records":` +
			jsonList(`{"links":[{"rel":"self"}],"record":{"fields":{"at":{"lon":%v,"lat":%v},"kind":%q}}}`) + `}`,
		"Google Places": `{"results":` + jsonList(`{"geometry":{"location":{"lng":%v,"lat":%v}},"kind":%q}`) + `}`,
		"Socrata's rows": `{"meta":{"view":{"columns":[{"name":"sid","fieldName":":sid"},` +
			`{"name":"Where","subColumnTypes":["human_address","longitude","latitude"]},{"name":"kind"}]}},"data":` +
			jsonList(`["row-1",[null,"%v","%v"],%q]`) + `}`,
		"Socrata's WKT": `{"meta":{"view":{"columns":[{"name":"Spot","dataTypeName":"point"},{"name":"kind"}]}},` +
			`"data":` + jsonList(`["POINT (%v %v)",%q]`) + `}`,
		"a geometry under any key": `{"rows":` + jsonList(`{"spot":`+point+`,"kind":%q}`) + `}`,
		"ESRI": `{"fields":[{"name":"kind"}],"features":` +
			jsonList(`{"geometry":{"x":%v,"y":%v},"attributes":{"kind":%q}}`) + `,"spatialReference":{"wkid":4326}}`,
		"ESRI multipoints": `{"features":` +
			jsonList(`{"geometry":{"points":[[%v,%v,7,null]]},"attributes":{"kind":%q}}`) + `}`,
		"a centre beside the records": `{"region":{"center":{"lon":0,"lat":0}},"shops":` + jsonRecords + `}`,
		"lists within a list":         `{"days":` + jsonList(`{"day":1,"seen":[{"lon":%v,"lat":%v,"kind":%q}]}`) + `}`,
		"pages":                       jsonEach(`{"next":1,"results":[{"lon":%v,"lat":%v,"kind":%q}]}`, "\n"),
		"lines that hold lists":       jsonEach(`{"features":[{"a":1}],"lon":%v,"lat":%v,"kind":%q}`, "\n"),
		"collections":                 jsonEach(`{"features":[`+feature+`],"type":"FeatureCollection"}`, "\n"),
		"geometry collections": `{"type":"FeatureCollection","features":` +
			jsonList(`{"geometry":{"type":"GeometryCollection","geometries":[`+point+`]},"kind":%q}`) + `}`,
		"a nested collection": `{"data":{"type":"FeatureCollection","features":` + jsonList(feature) + `}}`,

		"pandas' columns": jsonColumns,
		"pandas' index":   `{` + jsonEach(`"%[1]v":{"lon":%[1]v,"lat":%v,"kind":%q}`, ",") + `}`,
		"pandas' split":   `{"columns":["lon","lat","kind"],"index":[0,1,2],"data":` + jsonRows + `}`,
		"pandas' table":   `{"schema":{"fields":[{"name":"lon"}],"primaryKey":["index"]},"data":` + jsonRecords + `}`,
		"names last":      `{"data":` + jsonRows + `,"columns":["lon","lat","kind"]}`,
		"equal lists":     `{"lon": [2.1, 2.2, 2.3], "lat" : [48.1, 48.2, 48.3], "kind": ["a", "b", "b"]}`,
		"nested columns":  `{"ok":true,"data":` + jsonColumns + `}`,
		"a header row":    `[["lon","lat","kind"],` + jsonRows[1:],
	} {
		forms := map[string]string{"plain": text, "marked": "\ufeff" + text}
		if text[0] == '{' && name != "pandas' index" {
			forms["long"] = jsonPadded(text)
			forms["long gzip"] = gzipped(jsonPadded(text))
			forms["long UTF-16"] = encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), jsonPadded(text))
		}
		for form, text := range forms {
			t.Run(name+"/"+form, func(t *testing.T) {
				built := kit.MustBuild(t, jsonByKind, kit.File(t, "a.json", text))
				if built.ID != want || built.Rows != 3 {
					t.Errorf("%d rows give the id %s; want 3 and %s", built.Rows, built.ID, want)
				}
				built.HasNoHint(t)
			})
		}
	}
}

func TestJSONListsWithNoNamesAreRows(t *testing.T) {
	built := kit.MustBuild(t, pipeline.BuildOptions{Classes: []string{"3"}}, kit.File(t, "a.json", jsonRows))
	built.HasCounts(t, map[string]float64{"a": 1, "b": 2})
	built.HasHint(t, "--x")
}

func TestJSONListsWithPositionsAreChosenByLayer(t *testing.T) {
	two := kit.File(t, "a.json", `{"data":{"bikes":[{"lon":1,"lat":1,"kind":"c"}],"stations":`+jsonRecords+`}}`)
	_, err := kit.TryBuild(t, jsonByKind, two)
	kit.Fails(t, err, "--layer", "data.bikes", "data.stations")
	for _, layer := range []string{"data.bikes", "bikes"} {
		kit.MustBuild(t, pipeline.BuildOptions{Layer: layer}, two).HasCounts(t, map[string]float64{"c": 1})
	}

	_, err = kit.TryBuild(t, jsonByKind, kit.File(t, "a.json", `{"lon":[1,2],"lat":[1,2],"more":`+jsonRecords+`}`))
	kit.Fails(t, err, "--layer", "more")

	nested := kit.File(t, "a.json", jsonEach(`{"lon":%v,"lat":%v,"kind":%q,"stops":[{"x":1,"y":1,"kind":"c"}]}`, "\n"))
	outer := kit.MustBuild(t, jsonByKind, nested)
	outer.HasCounts(t, map[string]float64{"a": 1, "b": 2})
	outer.HasHint(t, "--layer stops")
	kit.MustBuild(t, pipeline.BuildOptions{Layer: "stops"}, nested).HasCounts(t, map[string]float64{"c": 3})
}

func TestJSONRecordsWithPositionsMayStartLate(t *testing.T) {
	ways := strings.Repeat(`{"type":"way","nodes":[1,2]},`, 3000)
	nodes := strings.Repeat(`{"type":"node","lat":48,"lon":2},`, 3000)
	text := `{"elements":[` + ways + strings.TrimSuffix(nodes, ",") + `]}`
	built := kit.MustBuild(t, pipeline.BuildOptions{Classes: []string{"type"}}, kit.File(t, "a.json", text))
	built.HasCounts(t, map[string]float64{"node": 3000})
}

func TestJSONMayHavePythonsWords(t *testing.T) {
	text := `[{"lon": 1, "lat": 1, "kind": NaN}, {"lon": NaN, "lat": 1}, {"lon": -Infinity, "lat": 1},
		{"lon": 1, "lat": 1, "kind": "\\\"NaN Infinity"}, {"lon": 1, "lat": 1, "kind": -Infinity}]`
	built := kit.MustBuild(t, jsonByKind, kit.File(t, "a.json", text))
	built.HasCounts(t, map[string]float64{"(missing)": 1, `\"NaN Infinity`: 1, "-inf": 1})
}

func TestJSONPropertiesNeverCollideWithMembers(t *testing.T) {
	const geometry = `"geometry":{"type":"Point","coordinates":[1,2]}`
	path := kit.File(t, "a.json", `{"type":"FeatureCollection","features":[
		{"type":"Feature","id":7,`+geometry+`,"properties":{"id":"a","geometry":"Point","type":"Feature"}},
		{"properties":{"id":"b","geometry":null,"type":"t"},"id":8,`+geometry+`,"type":"Feature"},
		{"type":"Feature","id":9,`+geometry+`,"properties":{}}]}`)
	for class, want := range map[string]map[string]float64{
		"id":                  {"a": 1, "b": 1, "(missing)": 1},
		"fid":                 {"7": 1, "8": 1, "9": 1},
		"type":                {"Feature": 1, "t": 1, "(missing)": 1},
		"properties.geometry": {"Point": 1, "(missing)": 2},
	} {
		kit.MustBuild(t, pipeline.BuildOptions{Classes: []string{class}}, path).HasCounts(t, want)
	}
}

func TestJSONGeometriesMayBeBare(t *testing.T) {
	const point = `{"type":"Point","coordinates":[2.5,48.5]}`
	const square = `{"type":"Polygon","coordinates":[[[2,48],[3,48],[3,49],[2,49],[2,48]]]}`
	for text, want := range map[string]float64{
		point:                 1,
		square:                1,
		point + "\n" + square: 2,
		`{"type":"MultiPoint","coordinates":[[2.1,48.1],[2.2,48.2]]}`:               2,
		`{"type":"GeometryCollection","geometries":[` + point + `,` + square + `]}`: 2,
		`{"type":"Feature","properties":{"a":[{"b":1}]},"geometry":` + square + `}`: 1,
	} {
		built := kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.json", text))
		if got := built.TotalIn(t, 1.9, 47.9, 3.1, 49.1); got != want {
			t.Errorf("%s has a total of %v; want %v", text, got, want)
		}
	}
}

func TestESRIRingsHaveHolesInAnyOrder(t *testing.T) {
	const hole = `[[1,1],[9,1],[9,9],[1,9],[1,1]]`
	const outers = `[[20,0],[20,6],[26,6],[26,0],[20,0]],[[0,0],[0,10],[10,10],[10,0],[0,0]]`
	text := `{"features":[{"attributes":{"n":1000},"geometry":{"rings":[` + hole + `,` + outers + `]}}]}`
	built := kit.MustBuild(t, pipeline.BuildOptions{Weight: "n"}, kit.File(t, "a.json", text))
	inHole := built.TotalIn(t, 1.1, 1.1, 8.9, 8.9)
	inFrame := built.TotalIn(t, -1, -1, 11, 11)
	if inHole != 0 || inFrame < 400 || inFrame > 600 {
		t.Errorf("the hole has %v dots, and the frame round it %v of 1000", inHole, inFrame)
	}
}

func TestJSONSystemsAreHonouredWhereverTheyLie(t *testing.T) {
	const count = 2000
	many := func(feature string) string {
		return `"features":[` + strings.Repeat(feature+",", count-1) + feature + `]`
	}
	const named = `"crs":{"type":"name","properties":{"name":"EPSG:3857"}}`
	const point = `"type":"Point","coordinates":[1113195,1118890]`
	features := many(`{"geometry":{` + point + `}}`)
	esri := many(`{"geometry":{"x":1113195,"y":1118890}}`)
	for name, text := range map[string]string{
		"before":           `{` + named + `,` + features + `}`,
		"after":            `{` + features + `,` + named + `}`,
		"by code":          `{"crs":{"type":"EPSG","properties":{"code":3857}},` + features + `}`,
		"in each geometry": `{` + many(`{"geometry":{`+named+`,`+point+`}}`) + `}`,
		"ESRI, before":     `{"spatialReference":{"wkid":102100},` + esri + `}`,
		"ESRI, after":      `{` + esri + `,"spatialReference":{"wkid":102100,"latestWkid":3857}}`,
	} {
		built := kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.json", text))
		if got := built.TotalIn(t, 9.99, 9.99, 10.01, 10.01); got != count {
			t.Errorf("%s: %v points are in place", name, got)
		}
	}
	// Messages show this file by another name.
	kit.MustBuild(t, pipeline.BuildOptions{}, kit.File(t, "a\u2028.json", `{`+features+`,`+named+`}`))
	_, err := kit.TryBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.json.gz", gzipped(`{`+features+`,`+named+`}`)))
	kit.Fails(t, err, "only after the features", "unpack")
}

func TestBadJSONNamesItsFault(t *testing.T) {
	const features = `"features":[{"geometry":{"x":1,"y":1}}]`
	for want, text := range map[string]string{
		"ogr2ogr":                `{"type":"Topology","objects":{},"arcs":[[[0,0],[1,1]]]}`,
		"cut short":              jsonColumns[:len(jsonColumns)-1],
		"the data ends early":    jsonPadded(`{"results":` + jsonRecords),
		"lon has 2, lat has 1":   `{"lon":[1,2],"lat":[1]}`,
		"in different orders":    `{"lon":{"0":1,"1":2},"lat":{"1":1,"0":2}}`,
		"more values than the 2": `{"columns":["lon","lat"],"data":[[1,2],[1,2,3]]}`,
		"a word has no quotes":   `[{"lon":1,"lat":2,"kind":None}]`,
		`has no "results"`:       `{"results":` + jsonRecords + `}{"error":"slow down"}`,
		"is empty":               `{"fields":[{"name":"a"}],"features":[]}`,
		"returnTrueCurves":       `{"features":[{"geometry":{"x":1,"y":1}},{"geometry":{"curveRings":[]}}]}`,
		"quantized":              `{"transform":{"originPosition":"upperLeft"},` + features + `}`,
		"two coordinate":         `{"spatialReference":{"wkid":4326},` + features + `}{"crs":"EPSG:3857"}`,
		"east, north":            `{"links":[{"rel":"a"}],"results":[{"east":"a","north":"b"},{"east":"a"}]}`,
	} {
		_, err := kit.TryBuild(t, pipeline.BuildOptions{}, kit.File(t, "a.json", text))
		kit.Fails(t, err, want)
	}
}
