package main

import (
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
