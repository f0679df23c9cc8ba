package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestExportSaysWhatItWillDoAndHeedsItsFlags(t *testing.T) {
	data, dir := kit.Build(t, kit.Cloud(1, 200), 3), t.TempDir()
	flags := []string{"--style", "time", "--by", "shade", "--frame", "1", "--filter", "kind:ash", "--scale", "2"}
	out, log, status := densitile(t, append([]string{"export", data, "-o", dir, "--min-zoom", "2", "--bbox", "-10,1,-1,10"}, flags...)...)
	for _, want := range []string{"Chose zoom 3", "Exporting zooms 2 to 3: about 2 tiles, ", "Wrote " + dir + ": 2 tiles"} {
		if status != 0 || out != "" || !strings.Contains(log, want) {
			t.Fatalf("exit %d, output %q, and no %q in:\n%s", status, out, want, log)
		}
	}
	exported, err := os.ReadFile(filepath.Join(dir, "3/3/3.png"))
	kit.Check(t, err)
	if string(exported) != succeed(t, append([]string{"tile", data, "3/3/3", "-o", "-"}, flags...)...) {
		t.Error("the exported tile differs from that of the tile command")
	}
}
