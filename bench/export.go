package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

// firstRelease is the commit whose export this one's is compared with.
const firstRelease = "08eb471"

func (b *bench) export() error {
	if err := b.exportOnCores(); err != nil {
		return err
	}
	return b.exportAgainstFirstRelease()
}

// exportAgainstFirstRelease times zooms 0 to 12, once for each binary. Each exports a dataset that it built itself.
func (b *bench) exportAgainstFirstRelease() error {
	const what = "zooms 0 to 12, times as fast as commit " + firstRelease
	if exec.Command("git", "cat-file", "-e", firstRelease+"^{commit}").Run() != nil {
		note(what, "not measured: this needs git, and a clone whose history has that commit")
		return nil
	}
	// The old dataset is kept out of the folder that other sections serve.
	dir, err := os.MkdirTemp("", "densitile-"+firstRelease+"-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	old := &bench{binary: filepath.Join(dir, "densitile"), dir: dir}
	if err := old.compile(firstRelease); err != nil {
		return err
	}
	if err := old.densitile("build", b.path("points.csv"), "-o", old.path("points.dtile")); err != nil {
		return err
	}

	theirs, err := old.exportToZoom12("commit " + firstRelease)
	if err != nil {
		return err
	}
	ours, err := b.exportToZoom12("this binary")
	if err != nil {
		return err
	}
	b.atLeast(what, ratio(theirs, ours), 1.5)
	return nil
}

// compile makes b.binary from a commit of this repository, which it unpacks in b.dir.
func (b *bench) compile(commit string) error {
	archive := b.path("source.tar")
	build := exec.Command("go", "build", "-C", b.dir, "-trimpath", "-o", b.binary, "./cmd/densitile")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	for _, cmd := range []*exec.Cmd{
		exec.Command("git", "-C", "..", "archive", "-o", archive, commit),
		exec.Command("tar", "-xf", archive, "-C", b.dir),
		build,
	} {
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", cmd, err, out)
		}
	}
	return nil
}

// exportToZoom12 exports the points, notes the result under a name, and returns how long it took.
func (b *bench) exportToZoom12(name string) (time.Duration, error) {
	output := b.path("deep.pmtiles")
	took, err := timed(func() error {
		return b.densitile("export", b.path("points.dtile"), "--max-zoom", "12", "-o", output)
	})
	if err != nil {
		return 0, err
	}
	header, err := readPMTilesHeader(output)
	if err != nil {
		return 0, err
	}
	noteExport("zooms 0 to 12 to PMTiles, "+name, header, took)
	return took, os.Remove(output)
}

func noteExport(what string, header pmtilesHeader, took time.Duration) {
	rate := float64(header.Tiles) / took.Seconds()
	megabytes := float64(header.TileBytes) / 1e6
	rounded := took.Round(10 * time.Millisecond)
	note(what, "%8.0f tiles/s; %d tiles, %.0f MB, in %s", rate, header.Tiles, megabytes, rounded)
}

// exportOnCores compares a whole export on two cores with the same on one.
func (b *bench) exportOnCores() error {
	times, err := medians(b.exporting(1), b.exporting(2))
	if err != nil {
		return err
	}
	header, err := readPMTilesHeader(b.path("points.pmtiles"))
	if err != nil {
		return err
	}
	for i, took := range times {
		noteExport(fmt.Sprintf("zooms 0 to 10 to PMTiles, GOMAXPROCS=%d", i+1), header, took)
	}
	b.atLeast("two cores, times as fast as one", ratio(times[0], times[1]), 1.5)
	return nil
}

// exporting returns a run that exports the points on so many cores.
func (b *bench) exporting(cores int) func() error {
	return func() error {
		output := b.path("points.pmtiles")
		cmd := exec.Command(b.binary, "export", b.path("points.dtile"), "--max-zoom", "10", "-o", output)
		cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
		return execute(cmd)
	}
}

// A pmtilesHeader is the start of a PMTiles archive, as far as the two fields that are needed.
type pmtilesHeader struct {
	_         [64]byte
	TileBytes uint64
	Tiles     uint64
}

func readPMTilesHeader(path string) (pmtilesHeader, error) {
	file, err := os.Open(path)
	if err != nil {
		return pmtilesHeader{}, err
	}
	defer file.Close()
	var header pmtilesHeader
	err = binary.Read(file, binary.LittleEndian, &header)
	return header, err
}
