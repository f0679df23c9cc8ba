package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"
)

// export compares a whole export on two cores with the same on one.
func (b *bench) export() error {
	var rates [2]float64
	for i := range rates {
		cores := i + 1
		took, err := median(func() error { return b.exportOn(cores) })
		if err != nil {
			return err
		}
		tiles, size, err := measureArchive(b.path("points.pmtiles"))
		if err != nil {
			return err
		}
		rates[i] = float64(tiles) / took.Seconds()
		note(fmt.Sprintf("zooms 0 to 10 to PMTiles, GOMAXPROCS=%d", cores), "%8.0f tiles/s; %d tiles, %.0f MB, in %s",
			rates[i], tiles, float64(size)/1e6, took.Round(10*time.Millisecond))
	}
	b.atLeast("two cores, times as fast as one", rates[1]/rates[0], 1.5)
	return nil
}

func (b *bench) exportOn(cores int) error {
	cmd := exec.Command(b.binary, "export", b.path("points.dtile"), "--max-zoom", "10", "-o", b.path("points.pmtiles"))
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("densitile export: %w\n%s", err, bytes.TrimSpace(out))
	}
	return nil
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
