package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A rebuild is a build, large enough to spill, over an older dataset.
type rebuild struct{ input, output, before, after string }

func newRebuild(t *testing.T) *rebuild {
	t.Helper()
	r := &rebuild{
		input:  write(t, t.TempDir(), "new.csv", run(t, binary, "gen", "--rows", "3000000")),
		output: filepath.Join(t.TempDir(), "out.dtile"),
	}
	run(t, binary, "build", write(t, t.TempDir(), "old.csv", "lon,lat\n1,2\n"), "-o", r.output)
	r.before, r.after = r.id(t), buildID(t, r.input)
	return r
}

func (r *rebuild) args() []string {
	return []string{"build", r.input, "-o", r.output, "--memory", "8MiB"}
}

// id is that of the output, which must be whole.
func (r *rebuild) id(t *testing.T) string {
	t.Helper()
	run(t, binary, "verify", r.output)
	return reportedID(t, "info", "--json", r.output)
}

func (r *rebuild) assertTidy(t *testing.T) {
	t.Helper()
	if entries, err := os.ReadDir(filepath.Dir(r.output)); len(entries) != 1 {
		t.Errorf("left behind: %v, %v", entries, err)
	}
}

func TestABuildStoppedAtAnyMomentLeavesAWholeDataset(t *testing.T) {
	r := newRebuild(t)
	old, err := os.ReadFile(r.output)
	check(t, err)
	began := time.Now()
	run(t, binary, r.args()...)
	const moments = 16
	step, stopped := time.Since(began)/moments, 0
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		for moment := range time.Duration(moments + 1) {
			check(t, os.WriteFile(r.output, old, 0o644))
			cmd := exec.Command(binary, r.args()...)
			check(t, cmd.Start())
			time.Sleep(moment * step)
			_ = cmd.Process.Signal(signal) // It may have finished.
			failed := cmd.Wait() != nil
			if id := r.id(t); failed && id == r.before {
				stopped++
			} else if id != r.after {
				t.Errorf("%v after %v: the dataset is %s", signal, moment*step, id)
			}
			if signal == syscall.SIGINT {
				r.assertTidy(t)
			}
		}
	}
	if stopped < 2 {
		t.Errorf("only %d builds were stopped", stopped)
	}
}

// A limit on the size of files fails a write as a full disk does, and needs no privilege.
func TestAFailedWriteLeavesTheOldDatasetAndNothingElse(t *testing.T) {
	r := newRebuild(t)
	for kibibytes, cause := range map[int]string{8: "--tmp-dir", 1000: "--tmp-dir", 12_000: "out.dtile"} {
		script := fmt.Sprintf(`trap '' XFSZ; ulimit -f %d; exec "$0" "$@"`, kibibytes)
		_, err := attempt(exec.Command("bash", append([]string{"-c", script, binary}, r.args()...)...))
		if err == nil || !strings.Contains(err.Error(), "file too large") || !strings.Contains(err.Error(), cause) || r.id(t) != r.before {
			t.Errorf("with room for %d KiB: %v", kibibytes, err)
		}
		r.assertTidy(t)
	}
}

// Each command first writes a small output, and then one too large, to a disk of 2 MiB that only it can see.
func TestAFullDiskLeavesTheOldOutputAndNothingElse(t *testing.T) {
	const mount = `mount -t tmpfs -o size=2m tmpfs "$1" && cd "$1"`
	disk, dir := t.TempDir(), t.TempDir()
	if _, err := attempt(exec.Command("unshare", "-rm", "sh", "-c", mount, "sh", disk)); err != nil {
		t.Skipf("this machine lets no user mount a disk of their own: %v", err)
	}
	for name, rows := range map[string]string{"small": "100", "large": "1000000"} {
		buildCSV(t, dir, name, run(t, binary, "gen", "--rows", rows))
	}
	const script = mount + ` || exit
		command=$2
		attempt() { data=$1; eval "\"\$0\" $command"; }
		state() { find . -type f -exec cksum {} + | sort; find . | sort; }
		attempt "$3/small" 2> /dev/null || exit
		before=$(state)
		attempt "$3/large" 2>&1
		echo "exit $?"
		[ "$before" = "$(state)" ] && echo untouched`
	for _, command := range []string{
		`build "$data.csv" -o out.dtile`,
		`build "$data.csv" -o out.dtile --memory 8MiB`,
		`merge "$data.dtile" "$data.dtile" -o out.dtile`,
		`export "$data.dtile" --max-zoom 7 -o out.pmtiles`,
		`export "$data.dtile" --max-zoom 7 -o out.mbtiles`,
		`export "$data.dtile" --max-zoom 7 -o out`,
	} {
		out, err := attempt(exec.Command("unshare", "-rm", "sh", "-c", script, binary, disk, command, dir))
		if cause := regexp.MustCompile(`no space left|disk is full`); err != nil || !cause.MatchString(out) || !strings.Contains(out, "exit 1\nuntouched") {
			t.Errorf("%s: %v\n%s", command, err, out)
		}
	}
}
