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
	took, err := medians(func() error { return b.exportOn(1) }, func() error { return b.exportOn(2) })
	if err != nil {
		return err
	}
	tiles, size, err := measureArchive(b.path("points.pmtiles"))
	if err != nil {
		return err
	}
	for i, took := range took {
		note(fmt.Sprintf("zooms 0 to 10 to PMTiles, GOMAXPROCS=%d", i+1), "%8.0f tiles/s; %d tiles, %.0f MB, in %s",
			float64(tiles)/took.Seconds(), tiles, float64(size)/1e6, took.Round(10*time.Millisecond))
	}
	b.atLeast("two cores, times as fast as one", took[0].Seconds()/took[1].Seconds(), 1.5)
	return nil
}

func (b *bench) exportOn(cores int) error {
	cmd := exec.Command(b.binary, "export", b.path("points.dtile"), "--max-zoom", "10", "-o", b.path("points.pmtiles"))
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	return execute(cmd)
}

// measureArchive returns the tiles that a PMTiles header counts, and their bytes.
func measureArchive(path string) (tiles, size uint64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, 0, err
	}
	defer file.Close()
	var header struct {
		_           [64]byte
		Size, Tiles uint64
	}
	err = binary.Read(file, binary.LittleEndian, &header)
	return header.Tiles, header.Size, err
}
