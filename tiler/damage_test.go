package tiler_test

import (
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/tiler"
)

func TestDamageWhileServedIsAnErrorThatNamesTheFile(t *testing.T) {
	t.Parallel()
	dir, sound := t.TempDir(), read(t, kit.Build(t, kit.Cloud(1, 5000), 12))
	urls := []string{"/tiles/trees/default/0/0/0.png", "/tiles/trees/default/9/255/256.png", "/datasets/trees/counts?bbox=-1,-1,1,1"}
	replace(t, dir+"/others.dtile", sound)
	var want []string
	r, failures := rand.New(rand.NewPCG(9, 9)), 0
	for trial := range 120 {
		replace(t, dir+"/trees.dtile", sound)
		server, err := tiler.Open([]string{dir}, tiler.Options{Logger: quiet})
		kit.Check(t, err)
		for i := 0; trial == 0 && i < len(urls); i++ {
			want = append(want, get(server, urls[i]).Body.String())
		}

		file, err := os.OpenFile(dir+"/trees.dtile", os.O_WRONLY, 0)
		kit.Check(t, err)
		if at := r.Int64N(int64(len(sound))); trial%3 == 0 {
			err = file.Truncate(at)
		} else {
			_, err = file.WriteAt([]byte(strings.Repeat(string(rune(r.IntN(128))), 1<<r.IntN(14))), at)
		}
		kit.Check(t, err)
		kit.Check(t, file.Close())

		for i, url := range urls {
			if w := get(server, url); w.Code == http.StatusInternalServerError && strings.Contains(w.Body.String(), "trees.dtile") {
				failures++
			} else if w.Body.String() != want[i] {
				t.Fatalf("trial %d, %s: %d %.200q", trial, url, w.Code, w.Body)
			}
		}
		if get(server, "/tiles/others/default/0/0/0.png").Body.String() != want[0] {
			t.Fatalf("trial %d: the other dataset is affected", trial)
		}
		kit.Check(t, server.Close())
	}
	if failures < 30 {
		t.Errorf("only %d requests met the damage", failures)
	}
}

// withHiddenDamage returns a copy of a dataset with zeros near its middle, where opening it does not read.
func withHiddenDamage(t *testing.T, sound []byte) []byte {
	t.Helper()
	const page = 4096
	for at := len(sound) / 2; at+page < len(sound); at += page {
		damaged := slices.Clone(sound)
		clear(damaged[at : at+page])
		path := kit.File(t, "trees.dtile", string(damaged))
		server, err := tiler.Open([]string{path}, tiler.Options{Logger: quiet})
		if err != nil {
			continue
		}
		kit.Check(t, server.Close())
		data, err := store.Open(path)
		kit.Check(t, err)
		damage := data.Verify() // The page may have been unused.
		kit.Check(t, data.Close())
		if damage != nil {
			return damaged
		}
	}
	t.Fatal("opening finds all damage")
	return nil
}

func TestADamagedDatasetIsLoggedAtTheStartAndUnderANewName(t *testing.T) {
	t.Parallel()
	dir, sound := t.TempDir(), read(t, kit.Build(t, kit.Cloud(1, 300_000), 12))
	damaged := withHiddenDamage(t, sound)
	replace(t, dir+"/sound.dtile", sound)
	replace(t, dir+"/first.dtile", damaged)
	var log journal
	server := serve(t, tiler.Options{Logger: log.logger()}, dir)
	eventually(t, "the first is logged", func() bool { return log.count("served dataset is damaged") == 1 && log.has("first.dtile") })
	replace(t, dir+"/second.dtile", damaged)
	eventually(t, "the second is logged", func() bool { return log.count("served dataset is damaged") == 2 && len(server.Datasets()) == 3 })
	if log.has("sound.dtile") || !hasMetric(server, "reload_failures_total 2") {
		t.Error("the sound dataset is blamed, or the damage is not counted")
	}
}
