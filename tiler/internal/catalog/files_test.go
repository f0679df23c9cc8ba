package catalog

import (
	"errors"
	"log/slog"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestAFailureIsTriedAgainLessAndLessOften(t *testing.T) {
	paths := []string{kit.File(t, "a.json", "")}
	synctest.Test(t, func(t *testing.T) {
		var set fileSet[int]
		tries := 0
		for range 100 {
			set = set.refresh(paths, slog.New(slog.DiscardHandler), func(string, *tracked[int]) (*int, error) {
				tries++
				return nil, errors.New("too many open files")
			})
			time.Sleep(pollEvery)
		}
		if tries < 5 || tries > 8 {
			t.Errorf("%d tries in 100 looks", tries)
		}
	})
}

func TestAFolderThatCannotBeListedKeepsItsFiles(t *testing.T) {
	unlistable := kit.File(t, "folder", "")
	inside := filepath.Join(unlistable, "a.json")
	set := fileSet[int]{inside: nil, "b.json": nil}
	if paths, err := set.list(unlistable, ".json"); err == nil || !slices.Equal(paths, []string{inside}) {
		t.Errorf("got %q, %v", paths, err)
	}
}
