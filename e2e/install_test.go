package e2e

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// assertServes builds and serves a CSV with an installed program, far from the checkout, and returns its URL.
func assertServes(t *testing.T, program, commit string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	if version := run(t, program, "version"); !strings.Contains(version, commit[:12]) && strings.Contains(version, "v0.0.0") || strings.Contains(version, "devel") {
		t.Errorf("at %s the version is %s", commit, version)
	}
	run(t, program, "build", write(t, ".", "trees.csv", "lon,lat,kind\n2.3,48.8,lime\n"), "-o", "trees.dtile")
	base := serve(t, program, "serve", "trees.dtile")
	tile, _, err := get(http.DefaultClient, base+"tiles/trees/default/0/0/0.png")
	if want := run(t, binary, "tile", "trees.dtile", "0/0/0", "-o", "-"); err != nil || tile != want {
		t.Errorf("the tile differs: %v", err)
	}
	return base
}

func head(t *testing.T) string {
	t.Helper()
	out, err := attempt(exec.Command(need(t, "git"), "rev-parse", "HEAD"))
	if err != nil {
		t.Skip("this is not a git checkout")
	}
	return strings.TrimSpace(out)
}

// stampable returns this checkout, or if it is a linked worktree, in which Go finds no version, a clone of its commit.
func stampable(t *testing.T, commit string) string {
	t.Helper()
	if info, err := os.Stat("../.git"); err == nil && info.IsDir() {
		return ".."
	}
	const leaflet = "/viewer/static/leaflet"
	clone := t.TempDir()
	run(t, "git", "clone", "--quiet", "--no-checkout", "..", clone)
	run(t, "git", "-C", clone, "checkout", "--quiet", commit)
	check(t, os.CopyFS(clone+leaflet, os.DirFS(".."+leaflet)))
	return clone
}

func TestAnUnpackedArchiveServesOffline(t *testing.T) {
	commit, dir := head(t), t.TempDir()
	_, archive, _ := strings.Cut(strings.TrimSpace(run(t, stampable(t, commit)+"/scripts/dist", dir, runtime.GOOS+"/"+runtime.GOARCH)), "  ")
	t.Chdir(dir)
	run(t, "shasum", "-a", "256", "--check", "SHA256SUMS")
	run(t, "tar", "-xzf", archive)
	unpacked := filepath.Join(dir, strings.TrimSuffix(archive, ".tar.gz"))
	if credits, _ := os.ReadFile(unpacked + "/CREDITS"); !strings.Contains(string(credits), "go.etcd.io/bbolt") {
		t.Error("the credits are incomplete")
	}
	if script, _, err := get(http.DefaultClient, assertServes(t, unpacked+"/densitile", commit)+"assets/leaflet/leaflet.js"); !strings.Contains(script, "Leaflet 1.9") {
		t.Errorf("Leaflet is not embedded: %v", err)
	}
}

func TestGoInstallFromGitServes(t *testing.T) {
	const module = "github.com/densitile/densitile"
	commit, dir := head(t), t.TempDir()
	run(t, "git", "init", "--quiet", "--bare", "--initial-branch=main", dir+"/repo")
	run(t, "git", "-C", dir+"/repo", "fetch", "--quiet", "--update-shallow", filepath.Dir(filepath.Dir(binary)), "HEAD:main")
	install := exec.Command("go", "install", module+"/cmd/densitile@"+commit)
	install.Dir, install.Env = dir, append(os.Environ(), "GOBIN="+dir, "GOPRIVATE="+module, "CGO_ENABLED=0", "GIT_ALLOW_PROTOCOL=file",
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://"+dir+"/repo.insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	_, err := attempt(install)
	check(t, err)
	assertServes(t, dir+"/densitile", commit)
}
