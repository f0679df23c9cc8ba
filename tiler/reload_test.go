package tiler_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/densitile/densitile/internal/atomicfile"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/tiler"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never came true that", what)
		}
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	kit.Check(t, err)
	return data
}

func replace(t *testing.T, path string, data []byte) {
	t.Helper()
	kit.Check(t, atomicfile.Write(path, func(temp string) error { return os.WriteFile(temp, data, 0o600) }))
}

// A journal is a log that can be read while it is written.
type journal struct {
	sync.Mutex
	text strings.Builder
}

func (j *journal) Write(p []byte) (int, error) {
	j.Lock()
	defer j.Unlock()
	return j.text.Write(p)
}

func (j *journal) logger() *slog.Logger { return slog.New(slog.NewTextHandler(j, nil)) }

func (j *journal) has(phrase string) bool { return j.count(phrase) > 0 }

func (j *journal) count(phrase string) int {
	j.Lock()
	defer j.Unlock()
	return strings.Count(j.text.String(), phrase)
}

// openFilesIn counts the process's files under a folder, deleted ones too, where the system lists them.
func openFilesIn(dir string) (n int) {
	links, _ := filepath.Glob("/proc/self/fd/*")
	for _, link := range links {
		if target, _ := os.Readlink(link); strings.HasPrefix(target, dir+"/") {
			n++
		}
	}
	return n
}

func TestReloadsUnderLoadFailNoRequestAndLeaveNoStaleTile(t *testing.T) {
	t.Parallel()
	const url = "/tiles/trees/default/0/0/0.png"
	var files, tiles [][]byte
	for seed := range uint64(3) {
		path := kit.Build(t, kit.Cloud(seed, 2000), 10)
		files, tiles = append(files, read(t, path)), append(tiles, get(serve(t, tiler.Options{}, path), url).Body.Bytes())
	}
	dir := t.TempDir()
	replace(t, dir+"/trees.dtile", files[0])
	server := serve(t, tiler.Options{CacheSize: 1 << 20}, dir)

	var done atomic.Bool
	var clients sync.WaitGroup
	defer clients.Wait()
	defer done.Store(true)
	for client := range 4 {
		clients.Go(func() {
			for i := 0; !done.Load(); i++ {
				w, other := get(server, url), get(server, fmt.Sprintf("/tiles/trees/heat/4/%d/%d.png", i%16, 6+client))
				if other.Code != http.StatusOK || !slices.ContainsFunc(tiles, func(tile []byte) bool { return bytes.Equal(tile, w.Body.Bytes()) }) {
					t.Errorf("got %d and %d, or a tile of no version", w.Code, other.Code)
					return
				}
				time.Sleep(time.Millisecond)
			}
		})
	}
	for i := 1; i <= 12; i++ {
		replace(t, dir+"/trees.dtile", files[i%3])
		eventually(t, "the new tile is served", func() bool { return bytes.Equal(get(server, url).Body.Bytes(), tiles[i%3]) })
	}
	eventually(t, "replaced files are closed", func() bool { return openFilesIn(dir) <= 1 })
}

func TestFilesComeAndGoAndABrokenOneKeepsTheLastGood(t *testing.T) {
	t.Parallel()
	dir, log := t.TempDir(), new(journal)
	dataset := read(t, kit.Build(t, trees, 10))
	square := func(east int) []byte {
		return fmt.Appendf(nil, `{"type":"Polygon","coordinates":[[[0,0],[%d,0],[%[1]d,80],[0,80],[0,0]]]}`, east)
	}
	replace(t, dir+"/trees.dtile", dataset)
	server := serve(t, tiler.Options{Styles: dir, CacheSize: 1 << 20, Logger: log.logger()}, dir)
	const url = "/tiles/oaks/mine/0/0/0.png"
	answers := func(status int) {
		t.Helper()
		eventually(t, fmt.Sprint("the answer is ", status), func() bool { return get(server, url).Code == status })
	}

	replace(t, dir+"/oaks.dtile", dataset)
	replace(t, dir+"/land.geojson", square(60))
	replace(t, dir+"/mine.json", []byte(`{"rebin": {"type": "geojson", "url": "land.geojson"}}`))
	answers(http.StatusOK)
	tile := get(server, url).Body.String()
	replace(t, dir+"/land.geojson", square(90))
	eventually(t, "the new boundary is drawn", func() bool { return get(server, url).Body.String() != tile })

	tile = get(server, url).Body.String()
	for _, broken := range [][2]string{{"land.geojson", `{"type":`}, {"mine.json", `{"rebin": 7}`}, {"oaks.dtile", "no dataset"}} {
		replace(t, filepath.Join(dir, broken[0]), []byte(broken[1]))
		eventually(t, broken[0]+" is logged", func() bool { return log.has(broken[0] + ": ") })
		if got := get(server, url+"?filter=kind:ash&filter=kind:elm").Body.String(); got != tile {
			t.Errorf("with %s broken, got %.80q", broken[0], got)
		}
	}

	kit.Check(t, os.Remove(dir+"/oaks.dtile"))
	answers(http.StatusNotFound)
	kit.Check(t, os.Remove(dir+"/mine.json"))
	eventually(t, "the style is gone", func() bool { return get(server, "/styles/mine.json").Code == http.StatusNotFound })
}

func TestAReplacementThatOpensButIsDamagedKeepsTheLastGood(t *testing.T) {
	t.Parallel()
	path, log := kit.Build(t, trees, 10), new(journal)
	server := serve(t, tiler.Options{Logger: log.logger()}, path)
	want := get(server, "/datasets/trees.json").Body.String()

	// Look for a place that starting a server does not read.
	sound, trial := read(t, kit.Build(t, kit.Cloud(1, 150_000), 16)), filepath.Join(t.TempDir(), "trees.dtile")
	for at := 0; ; at += len(sound) / 40 {
		damaged := slices.Clone(sound)
		damaged[at]++
		replace(t, trial, damaged)
		if other, err := tiler.Open([]string{trial}, tiler.Options{Logger: quiet}); err == nil {
			data, err := store.Open(trial)
			kit.Check(t, errors.Join(err, other.Close()))
			found := data.Verify()
			kit.Check(t, data.Close())
			if found != nil {
				break
			}
		}
	}
	replace(t, path, read(t, trial))
	eventually(t, "the file is looked at", func() bool { return log.has("trees.dtile") })
	if got := get(server, "/datasets/trees.json").Body.String(); got != want || !log.has("damaged") {
		t.Errorf("got %.200s", got)
	}
}

func TestAStyleWaitsForTheDatasetThatItFits(t *testing.T) {
	t.Parallel()
	path, log := kit.Build(t, trees, 10), new(journal)
	dir := filepath.Dir(path)
	server := serve(t, tiler.Options{Styles: dir, Logger: log.logger()}, dir)
	replace(t, dir+"/oaks.json", []byte(`{"select": {"filter": {"kind": "oak"}}}`))
	eventually(t, "the misfit is logged", func() bool { return log.has("style oaks") })
	replace(t, path, read(t, kit.Build(t, []kit.Point{kit.At(0, 1, 1, "oak")}, 10)))
	eventually(t, "the style is served", func() bool { return get(server, "/tiles/trees/oaks/0/0/0.png").Code == http.StatusOK })
}

func TestANameStaysWithItsFileUntilThatGoes(t *testing.T) {
	t.Parallel()
	first, second, log := t.TempDir(), kit.Build(t, trees, 10), new(journal)
	server := serve(t, tiler.Options{Logger: log.logger()}, first, second)
	hasZoom := func(zoom string) bool {
		return strings.Contains(get(server, "/datasets/trees.json").Body.String(), `"maxzoom":`+zoom)
	}
	replace(t, first+"/trees.dtile", read(t, kit.Build(t, trees, 7)))
	eventually(t, "the clash is logged", func() bool { return log.has("would both be named") })
	if !hasZoom("10") {
		t.Error("the newcomer took the name")
	}
	kit.Check(t, os.Remove(second))
	eventually(t, "the other file has the name", func() bool { return hasZoom("7") })
}

func TestAProblemThatStaysIsLoggedOnce(t *testing.T) {
	t.Parallel()
	path, log := kit.Build(t, trees, 10), new(journal)
	dir := filepath.Dir(path)
	kit.Check(t, os.Mkdir(dir+"/styles", 0o700))
	server := serve(t, tiler.Options{Styles: dir + "/styles", Logger: log.logger()}, dir)
	kit.Check(t, os.Remove(dir+"/styles"))
	for _, name := range []string{"oaks", "elms"} {
		replace(t, dir+"/"+name+".dtile", read(t, path))
		eventually(t, name+" is served", func() bool { return slices.Contains(server.Datasets(), name) })
	}
	if n := log.count("level=ERROR"); n != 1 {
		t.Errorf("it is logged %d times", n)
	}
}
