//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/densitile/densitile/internal/store/query"
	kit "github.com/densitile/densitile/internal/testkit"
)

const asProgram = "DENSITILE_TEST_AS_PROGRAM"

// TestMain lets a test start its own binary as the program, which it can then signal.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

func TestManyAppendsAtOnceLoseNothingThoughSomeAreKilled(t *testing.T) {
	t.Parallel()
	const appends, rows = 12, 3000
	all := kit.Build(t, kit.Cloud(0, rows), 12)
	var parts []string
	for i := range appends { // Each has a kind of its own, which shows whether it went in.
		points := kit.Cloud(uint64(1+i), rows)
		for j := range points {
			points[j].Kind = strconv.Itoa(i)
		}
		parts = append(parts, kit.Build(t, points, 12))
	}

	var acknowledged [appends]bool
	var running sync.WaitGroup
	r := rand.New(rand.NewPCG(1, 2))
	for i, part := range parts {
		cmd := process(t, "merge", all, part, "-o", all)
		kit.Check(t, cmd.Start())
		if i%2 == 1 {
			time.AfterFunc(time.Duration(r.IntN(400))*time.Millisecond, func() { _ = cmd.Process.Kill() })
		}
		running.Go(func() { acknowledged[i] = cmd.Wait() == nil })
	}
	running.Wait()

	counts := kit.Count(t, kit.Open(t, all), query.CountQuery{By: []string{"kind"}}) // Opening verifies it.
	for i, ok := range acknowledged {
		count := counts[strconv.Itoa(i)]
		if i%2 == 0 && !ok || ok && count != rows || count != 0 && count != rows {
			t.Errorf("part %d has %v of %d rows; acknowledged: %v", i, count, rows, ok)
		}
	}
	succeed(t, slices.Concat([]string{"merge", "--once", "-o", all, all}, parts)...)
	if total := totalOf(t, all); total != (1+appends)*rows {
		t.Errorf("after a retry of every part the total is %v", total)
	}
}

func TestASignalEndsABuildOnAStalledPipeAndLeavesNothing(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		dir := t.TempDir()
		cmd := process(t, "build", "-", "--crs", "plane", "-o", filepath.Join(dir, "a.dtile"))
		pipe, err := cmd.StdinPipe()
		kit.Check(t, err)
		kit.Check(t, cmd.Start())
		_, err = pipe.Write([]byte("x,y\n" + strings.Repeat("1,2\n", 1<<19))) // It returns once the build has read most.
		kit.Check(t, err)
		kit.Check(t, cmd.Process.Signal(signal))
		_ = cmd.Wait()
		if left := namesIn(t, dir); cmd.ProcessState.ExitCode() != exitFailure || left != nil {
			t.Errorf("%v: %v, and it left %v", signal, cmd.ProcessState, left)
		}
	}
}

func TestAReplacedFileKeepsItsModeOwnerAndLinks(t *testing.T) {
	t.Parallel()
	all := writers(t)
	all["tiles"] = all["a.pmtiles"]
	for name, command := range all {
		target, link := filepath.Join(t.TempDir(), name), filepath.Join(t.TempDir(), name)
		relative, err := filepath.Rel(filepath.Dir(link), target)
		kit.Check(t, err)
		kit.Check(t, os.Symlink(relative, link))
		succeed(t, append(command, link)...) // The link leads to nothing yet.

		const mode = 0o750
		owner := os.Getuid()
		if owner == 0 {
			owner = 1234
			kit.Check(t, os.Chown(target, owner, owner))
		}
		kit.Check(t, os.Chmod(target, mode))
		before, err := os.Stat(target)
		kit.Check(t, err)
		succeed(t, append(command, link)...)

		after, err := os.Stat(target)
		kit.Check(t, err)
		if _, err := os.Readlink(link); err != nil || os.SameFile(before, after) {
			t.Errorf("%s: the link's target was not what was replaced: %v", name, err)
		}
		if uid := int(after.Sys().(*syscall.Stat_t).Uid); after.Mode().Perm() != mode || uid != owner {
			t.Errorf("%s has the mode %v and the owner %d", name, after.Mode(), uid)
		}
	}
}
