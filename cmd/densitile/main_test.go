package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// stillWorking is what a command says if it takes long, as any may on a busy machine.
var stillWorking = regexp.MustCompile(`(?m)^Still .*…\n`)

func densitile(t *testing.T, args ...string) (out, log string, status int) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	status = run(t.Context(), args, console{&stdout, &stderr})
	return stdout.String(), stillWorking.ReplaceAllString(stderr.String(), ""), status
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	out, log, status := densitile(t, args...)
	if status != 0 {
		t.Fatalf("densitile %s: exit %d\n%s", strings.Join(args, " "), status, log)
	}
	return out
}

// start runs a server on the loopback address until the test ends, and returns its URL.
func start(t *testing.T, args ...string) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	log, logged := io.Pipe()
	status := make(chan int)
	go func() {
		code := run(ctx, append(args, "--listen", "127.0.0.1:0"), console{io.Discard, logged})
		_ = logged.Close()
		status <- code
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 {
			t.Error("the server did not stop cleanly")
		}
	})
	first, _ := bufio.NewReader(log).ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, log) }()
	url, ok := strings.CutPrefix(first, "Viewer")
	if !ok {
		t.Fatal(first)
	}
	return strings.TrimSpace(url)
}

func fetch(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url)
	kit.Check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s %s %v", url, response.Status, body, err)
	}
	return string(body)
}

func TestFromGenToServedTile(t *testing.T) {
	points := succeed(t, "gen", "--rows", "3000")
	if points != succeed(t, "gen", "--rows", "3000") || points == succeed(t, "gen", "--rows", "3000", "--seed", "2") {
		t.Error("the points do not follow the seed")
	}
	input := kit.File(t, "points.csv", points+"1,,a\n")
	data := filepath.Join(filepath.Dir(input), "points.dtile")
	var report struct {
		Rows, Binned int
		Skipped      map[string]int
	}
	kit.Check(t, json.Unmarshal([]byte(succeed(t, "build", input, "-o", data, "--json")), &report))
	if report.Rows != 3001 || report.Binned != 3000 || report.Skipped["empty coordinate"] != 1 {
		t.Errorf("the report is %+v", report)
	}
	if _, log, _ := densitile(t, "build", input, "-o", data); !strings.Contains(log, "Skipped 1 row: empty coordinate (line 3002)") {
		t.Errorf("the summary is:\n%s", log)
	}
	for want, args := range map[string][]string{
		"3,000 in":             {"info", data},
		`"crs": "EPSG:3857"`:   {"info", data, "--json"},
		": ok":                 {"verify", data},
		"class,count\nb,":      {"counts", data, "--bbox", "-130,20,-60,55", "--filter", "class:b"},
		"\nhex ":               {"styles"},
		`"voronoi"`:            {"styles", "voronoi"},
		"s.json: ok":           {"styles", "--check", kit.File(t, "s.json", "{}")},
		"IHDR\x00\x00\x02\xbc": {"render", data, "--style", "separate", "--width", "700", "-o", "-"},
		"densitile ":           {"version"},
	} {
		if out := succeed(t, args...); !strings.Contains(out, want) {
			t.Errorf("%v printed:\n%s", args, out)
		}
	}

	t.Setenv("DENSITILE_PUBLIC_URL", "http://localhost:1/maps")
	url, file := start(t, "serve", data), filepath.Join(t.TempDir(), "tile.png")
	succeed(t, "tile", data, "3/1/3", "--style", "smooth", "--scale", "2", "--filter", "class:a", "-o", file)
	if written, _ := os.ReadFile(file); string(written) != fetch(t, url+"tiles/points/smooth/3/1/3@2x.png?filter=class:a") {
		t.Error("the tile differs from the server's")
	}
	if doc := fetch(t, url+"tiles/points/default.json"); !strings.Contains(doc, "http://localhost:1/maps/tiles/") {
		t.Errorf("the environment was not read: %s", doc)
	}
}

func TestExitStatuses(t *testing.T) {
	data := kit.Build(t, kit.Cloud(1, 10), 4)
	for want, c := range map[string]struct {
		status int
		args   []string
	}{
		"Usage":                            {exitUsage, nil},
		`did you mean "build"?`:            {exitUsage, []string{"biuld"}},
		"densitile build --help":           {exitUsage, []string{"build", "in.csv"}},
		"is not Z/X/Y":                     {exitUsage, []string{"tile", data, "1/2", "-o", "-"}},
		"west,south,east,north":            {exitUsage, []string{"counts", data, "--bbox", "1,2"}},
		`has no "data"`:                    {exitFailure, []string{"render", "-o", "-"}},
		"frame 9 is outside":               {exitFailure, []string{"tile", data, "0/0/0", "--style", "time", "--frame", "9", "-o", "-"}},
		"line 1: smoth":                    {exitFailure, []string{"styles", "--check", kit.File(t, "s.json", `{"smoth": {}}`)}},
		"the name of a dataset":            {exitFailure, []string{"tile", data, "0/0/0", "-o", data}},
		"densitile: absent.dtile: no such": {exitFailure, []string{"merge", "absent.dtile", data, "-o", data}},
		"must be at least 1":               {exitUsage, []string{"serve", data, "--max-queue", "0"}},
		"not a size":                       {exitUsage, []string{"serve", data, "--cache-size", "lots"}},
		"absent.csv: no such file":         {exitFailure, []string{"build", "absent.csv", "-o", data}},
		"not a .dtile dataset":             {exitFailure, []string{"info", "main.go"}},
		`did you mean "dominant"?`:         {exitFailure, []string{"tile", data, "0/0/0", "--style", "domnant", "-o", "-"}},
		"tile 1/2/0 is outside the w":      {exitFailure, []string{"tile", data, "1/2/0", "-o", "-"}},
	} {
		if out, log, status := densitile(t, c.args...); status != c.status || out != "" || !strings.Contains(log, want) {
			t.Errorf("%v: exit %d, output %q, log %q", c.args, status, out, log)
		}
	}
	if out := succeed(t, "build", "--help"); !strings.Contains(out, "--max-zoom") {
		t.Errorf("the help is %q", out)
	}
}
