package main

import (
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAStylesWarningsReachItsUser(t *testing.T) {
	style := kit.File(t, "mine.json", `{"rescale": {"type": "equidepth"}}`)
	data := kit.Build(t, kit.Cloud(1, 100), 2)
	for _, args := range [][]string{
		{"styles", "--check", style},
		{"render", data, "--style", style, "-o", filepath.Join(t.TempDir(), "o.png")},
	} {
		_, log, status := densitile(t, args...)
		if status != 0 || !strings.Contains(log, "Warning: "+style+": line 1: rescale.type: the lowest band") {
			t.Errorf("%s: status %d, and %q", args[0], status, log)
		}
	}
}
