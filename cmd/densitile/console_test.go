package main

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/internal/text/words"
)

func TestTextFromAFileNeverReachesTheTerminalAsControlCodes(t *testing.T) {
	const hostile = "\"a\x1b[31m\u009b2J\u202e\x07\nForged\""
	file := kit.File(t, "in\x1b[0m.csv", "lon,lat,"+hostile+",w\x1b\n1,1,"+hostile+",1\n2,2,b,\n3,3,b,"+hostile+"\n")
	dataset := filepath.Join(t.TempDir(), "o.dtile")
	for _, args := range [][]string{
		{"build", file, "-o", dataset, "--weight", "5"},
		{"build", file, "-o", dataset, "--weight", "3", "--strict"},
		{"build", file, "-o", dataset, "--weight", "4", "--class", "3", "--json"},
		{"build", file, "-o", dataset, "--weight", "4", "--class", "3"},
		{"info", dataset},
		{"info", dataset, "--json"},
		{"counts", dataset, "--by", "nothing"},
		{"counts", dataset},
		{"sample", dataset, "--zoom", "0"},
	} {
		var shown bytes.Buffer
		run(t.Context(), args, console{out: &shown, log: &shown})
		text := shown.String()
		isCSV := args[0] == "sample" || len(args) == 2 && args[0] == "counts" // It quotes a line break.
		hasCode := strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && words.IsControl(r) })
		if hasCode || !strings.Contains(text, "Forged") || !isCSV && strings.Contains(text, "\nForged") {
			t.Errorf("%q printed %q", args, text)
		}
	}
}
