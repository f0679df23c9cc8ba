package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestRegionsAndLandmarksAreTheSameInTilesExportsAndTheServer(t *testing.T) {
	data := kit.Build(t, kit.Cloud(1, 300), 8)
	regions := kit.File(t, "zones.json", `{"type": "Topology", "arcs": [[[-30, 5], [-5, 5], [-5, 30], [-30, 5]]],
		"objects": {"a": {"type": "Polygon", "arcs": [[0]]}, "b": {"type": "Polygon", "arcs": [[0]]}}}`) + "#b"
	// The landmark lies in the tile 3/6/4, far from all else, and its name runs on into 3/7/4.
	style := kit.File(t, "mine.json", `{"landmarks": {"points": [{"x": 133, "y": -20, "name": "Tennant Creek"}]}}`)
	folder := filepath.Join(t.TempDir(), "out")
	succeed(t, "export", data, "--style", style, "--regions", regions, "--max-zoom", "3", "-o", folder)
	server := start(t, "serve", data, "--styles", filepath.Dir(style), "--regions", regions)
	layer := "tiles/" + strings.TrimSuffix(filepath.Base(data), ".dtile") + "/mine/"

	for _, tile := range []string{"3/3/3", "3/6/4", "3/7/4"} {
		exported, err := os.ReadFile(filepath.Join(folder, tile+".png")) // A blank tile is not written.
		kit.Check(t, err)
		drawn := succeed(t, "tile", data, tile, "--style", style, "--regions", regions, "-o", "-")
		if served := fetch(t, server+layer+tile+".png?regions=b"); drawn != string(exported) || drawn != served {
			t.Errorf("%s has %d bytes drawn, %d exported and %d served", tile, len(drawn), len(exported), len(served))
		}
	}
}

func TestCountsWritesRegionsAsGeoJSON(t *testing.T) {
	dir := t.TempDir()
	data, out := filepath.Join(dir, "trees.dtile"), filepath.Join(dir, "out.geojson")
	rows := kit.File(t, "trees.csv", "lon,lat,kind,height,day\n"+
		"1,1,oak,10,2023-01-01\n2,2,oak,20,2023-01-01\n3,3,elm,60,2023-02-01\n50,50,ash,1,2023-01-01\n")
	succeed(t, "build", rows, "--class", "kind", "--measure", "height", "--time", "day", "-o", data)
	regions := kit.File(t, "woods.geojson", `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "id": "w", "properties": {"name": "West \"Wood\""},
			"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0, 9], [9, 9], [9, 0], [0, 0]]]}},
		{"type": "Feature", "id": "n", "properties": {"name": "Nowhere"}, "geometry": null}]}`)

	const shape = `"geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[9,0],[9,9],[0,9],[0,0]]]]}`
	for flags, wanted := range map[string][]string{
		"": {
			`{"index":0,"id":"w","name":"West \"Wood\"","total":3,"class:elm":1,"class:oak":2},` + shape,
			`{"index":1,"id":"n","name":"Nowhere","total":0,"class:elm":0,"class:oak":0},"geometry":null`,
		},
		"--value mean:height":                    {`"class:oak":2,"value":30}`, `"value":null}`},
		"--value mean:height --time 2023-01":     {`"total":2,"class:oak":2,"value":15}`},
		"--filter kind:elm":                      {`"total":1,"class:elm":1}`},
		"--value sum:height --value mean:height": {`"value:sum:height":90,"value:mean:height":30}`},
	} {
		succeed(t, append([]string{"counts", data, "--regions", regions, "-o", out}, strings.Fields(flags)...)...)
		text, err := os.ReadFile(out)
		kit.Check(t, err)
		for _, want := range wanted {
			if !json.Valid(text) || !strings.Contains(string(text), want) {
				t.Errorf("with %q, %s lacks %s", flags, text, want)
			}
		}
	}

	for want, flags := range map[string][]string{
		"another 1 in no region": {"--regions", regions, "-o", out},
		"would be lost":          {"--regions", regions, "-o", regions},
		"give --regions too":     {"-o", out},
		"takes a .geojson file":  {"--regions", regions, "-o", filepath.Join(dir, "out.csv")},
	} {
		if _, log, _ := densitile(t, append([]string{"counts", data}, flags...)...); !strings.Contains(log, want) {
			t.Errorf("%v says %q, not %q", flags, log, want)
		}
	}
}
