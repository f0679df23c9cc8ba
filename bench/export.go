package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"
)

// export compares a whole export on two cores with the same on one.
func (b *bench) export() error {
	times, err := medians(b.exporting(1), b.exporting(2))
	if err != nil {
		return err
	}
	header, err := readPMTilesHeader(b.path("points.pmtiles"))
	if err != nil {
		return err
	}
	megabytes := float64(header.TileBytes) / 1e6
	for i, took := range times {
		what := fmt.Sprintf("zooms 0 to 10 to PMTiles, GOMAXPROCS=%d", i+1)
		rate := float64(header.Tiles) / took.Seconds()
		rounded := took.Round(10 * time.Millisecond)
		note(what, "%8.0f tiles/s; %d tiles, %.0f MB, in %s", rate, header.Tiles, megabytes, rounded)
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
