package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAProgramAndStylesOfTheFirstReleaseStillWork(t *testing.T) {
	root, dir := filepath.Dir(filepath.Dir(binary)), t.TempDir()
	old := filepath.Join(root, "testdata/release1")
	check(t, os.CopyFS(dir, os.DirFS(old)))
	var out string
	for _, args := range [][]string{
		{"mod", "init", "example.org/old"},
		{"work", "init", ".", root},
		{"run", "-trimpath", ".", filepath.Join(root, "testdata/format1/trees.dtile"), "styles"},
	} {
		cmd := exec.Command("go", args...)
		cmd.Dir = dir
		cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0") // With -trimpath, it reuses what `make` compiled.
		var err error
		out, err = attempt(cmd)
		check(t, err)
	}

	recorded, err := os.ReadFile(filepath.Join(old, "output.txt"))
	check(t, err)
	got, want := strings.Split(out, "\n"), strings.Split(string(recorded), "\n")
	if len(got) != len(want) {
		t.Fatalf("it printed:\n%s", out)
	}
	for i := range want {
		// Other processors fuse multiplying and adding, and so round some pixels differently.
		mayDiffer := runtime.GOARCH != "amd64" && strings.HasPrefix(want[i], "pixels of ")
		if got[i] != want[i] && !mayDiffer {
			t.Errorf("it printed %q; the first release printed %q", got[i], want[i])
		}
	}
}
