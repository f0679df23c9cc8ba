package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
)

func totalOf(t *testing.T, path string) (total float64) {
	t.Helper()
	for _, count := range kit.Count(t, kit.Open(t, path), query.CountQuery{}) {
		total += count
	}
	return total
}

func namesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	kit.Check(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// writers has each way to write a file: its name, and the command that the name is added to.
func writers(t *testing.T) map[string][]string {
	points := kit.Cloud(1, 50)
	csv, data := kit.File(t, "trees.csv", kit.CSV(points)), kit.Build(t, points, 4)
	return map[string][]string{
		"built.csv":   {"build", csv, "-o"},
		"rejects.csv": {"build", csv, "-o", filepath.Join(t.TempDir(), "o.dtile"), "--rejects"},
		"merged.db":   {"merge", data, "-o"},
		"tile.png":    {"tile", data, "0/0/0", "-o"},
		"figure.png":  {"render", data, "--zoom", "0", "-o"},
		"figure.gif":  {"render", data, "--zoom", "0", "-o"},
		"figure.svg":  {"render", data, "--zoom", "0", "-o"},
		"plot.png":    {"advise", csv, "--plot"},
		"a.pmtiles":   {"export", data, "--max-zoom", "1", "-o"},
		"a.mbtiles":   {"export", data, "--max-zoom", "1", "-o"},
	}
}

func TestAnOutputReplacesOnlyAnEmptyFileOrOneOfItsKind(t *testing.T) {
	t.Parallel()
	const precious = "lon,lat\n1,2\n"
	for name, command := range writers(t) {
		path := kit.File(t, name, precious)
		_, log, status := densitile(t, append(command, path)...)
		if kept, _ := os.ReadFile(path); status != exitFailure || string(kept) != precious || !strings.Contains(log, "would be lost") {
			t.Errorf("%s: status %d, and %s", name, status, log)
		}
		kit.Check(t, os.Truncate(path, 0))
		succeed(t, append(command, path)...)
		succeed(t, append(command, path)...)
		if names := namesIn(t, filepath.Dir(path)); len(names) != 1 {
			t.Errorf("%s left %v", name, names)
		}
	}
}

func TestAWriterWaitsItsTurnAndSaysSo(t *testing.T) {
	all := kit.Build(t, kit.Cloud(1, 50), 4)
	release, err := dtile.Claim(t.Context(), all, nil)
	kit.Check(t, err)

	// The writer before finishes only once this one has said that it waits.
	before := kit.Build(t, kit.Cloud(2, 70), 4)
	log := onFirstWrite{func() {
		kit.Check(t, os.Rename(before, all))
		release()
	}, new(bytes.Buffer)}
	args := []string{"merge", all, kit.Build(t, kit.Cloud(3, 5), 4), "-o", all}
	status := run(t.Context(), args, console{out: new(bytes.Buffer), log: log})
	if total := totalOf(t, all); status != exitSuccess || total != 75 || !strings.HasPrefix(log.String(), "Waiting") {
		t.Errorf("status %d, a total of %v, and %s", status, total, log)
	}
}

type onFirstWrite struct {
	do func()
	*bytes.Buffer
}

func (w onFirstWrite) WriteString(text string) (int, error) {
	if w.Len() == 0 {
		w.do()
	}
	return w.Buffer.WriteString(text)
}

func TestAWaitingWriterCanBeStopped(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.dtile")
	release, err := dtile.Claim(t.Context(), path, nil)
	kit.Check(t, err)
	defer release()
	ctx, cancel := context.WithCancel(t.Context())
	_, err = dtile.Claim(ctx, path, func(string) { cancel() })
	kit.Fails(t, err, "canceled")
}

func TestAPartThatIsMergedAgainIsNoticed(t *testing.T) {
	day := func(n int) string { return kit.Build(t, kit.Cloud(uint64(n), n), 4) }
	merged := func(inputs ...string) string {
		path := filepath.Join(t.TempDir(), "sum.dtile")
		succeed(t, append([]string{"merge", "-o", path}, inputs...)...)
		return path
	}
	one, ten, hundred := day(1), day(10), day(100)
	week := merged(merged(one, ten), hundred)
	for _, c := range []struct {
		args  []string
		total float64
		says  string
	}{
		{[]string{week, ten}, 121, "counted twice"},
		{[]string{week, ten, "--once"}, 111, "Left out " + ten},
		{[]string{one, week, "--once"}, 111, "Left out " + one},
		{[]string{ten, ten, one, "--once"}, 11, "Left out " + ten},
		{[]string{week, merged(ten, one), day(1000), "--once"}, 1111, "Left out"},
		{[]string{merged(one, ten), merged(ten, hundred)}, 121, "some of"},
		{[]string{merged(one, ten), merged(ten, hundred), "--once"}, 0, "cannot be left out"},
		{[]string{week, day(1000), "--once"}, 1111, "Merged"},
	} {
		path := filepath.Join(t.TempDir(), "all.dtile")
		_, log, status := densitile(t, append([]string{"merge", "-o", path}, c.args...)...)
		if !strings.Contains(log, c.says) || (status == exitSuccess) != (c.total > 0) || c.total > 0 && totalOf(t, path) != c.total {
			t.Errorf("%v: status %d, and %s", c.args, status, log)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestResultsThatCannotBeWrittenAreAFailure(t *testing.T) {
	points := kit.Cloud(1, 50)
	data := kit.Build(t, points, 4)
	for _, args := range [][]string{
		{"info", data}, {"counts", data}, {"sample", data, "--zoom", "1"}, {"styles"}, {"styles", "hex"}, {"version"},
		{"sql", "--dialect", "duckdb", "--table", "t"}, {"advise", kit.File(t, "a.csv", kit.CSV(points))}, {"gen", "--rows", "5"},
	} {
		var log bytes.Buffer
		if status := run(t.Context(), args, console{out: fullDisk{}, log: &log}); status != exitFailure || !strings.Contains(log.String(), "space") {
			t.Errorf("%v: status %d, and %s", args, status, &log)
		}
	}
}

func TestLongWorkSaysThatItGoesOn(t *testing.T) {
	t.Parallel()
	var quiet bytes.Buffer
	showActivity(console{log: &quiet}, "drawing")()

	said := make(chan struct{})
	log := onFirstWrite{func() { close(said) }, new(bytes.Buffer)}
	stop := showActivity(console{log: log}, "drawing")
	<-said
	if stop(); quiet.Len() > 0 || log.String() != "Still drawing…\n" {
		t.Errorf("short work said %q, and long work %q", &quiet, log)
	}
}
