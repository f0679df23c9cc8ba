package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestTileWritesTheVectorTileThatIsServed(t *testing.T) {
	data := kit.Build(t, kit.Cloud(1, 300), 8)
	out := filepath.Join(t.TempDir(), "tile.MVT")
	for _, style := range []string{"sample", "hex"} { // The second replaces the first.
		succeed(t, "tile", data, "1/1/0", "--style", style, "--filter", "shade:dark", "-o", out)
	}
	written, err := os.ReadFile(out)
	kit.Check(t, err)
	served := fetch(t, start(t, "serve", data)+"tiles/trees/hex/1/1/0.mvt?filter=shade:dark")
	if string(written) != served || !strings.Contains(served, "class:ash") {
		t.Errorf("%q was written, and %q served", written, served)
	}
}
