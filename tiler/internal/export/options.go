package export

import (
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// Options say what to export. tiler.ExportOptions documents the fields that it shares.
type Options struct {
	// Encoding is how each tile is written. It must not be nil.
	Encoding *encode.Encoding

	Name       string
	MinZoom    int
	MaxZoom    *int
	Box        *dtile.Box
	PixelRatio int
	Frame      int
	PublicURL  string
	Force      bool

	Notify   func(message string)
	Planned  func(Size)
	Progress func(done, total int64)
}

// check refuses zooms and boxes that make no sense. The layer checks the pixel ratio and the frame when it draws.
func (o *Options) check(grid dtile.Grid) error {
	if err := o.checkZooms(); err != nil {
		return err
	}
	if o.Box == nil {
		return nil
	}
	return checkBox(*o.Box, grid)
}

func (o *Options) checkZooms() error {
	if err := grammar.CheckZoom(o.MinZoom); err != nil {
		return err
	}
	if o.MaxZoom == nil {
		return nil
	}
	if err := grammar.CheckZoom(*o.MaxZoom); err != nil {
		return err
	}
	if o.MinZoom > *o.MaxZoom {
		return fmt.Errorf("--min-zoom %d is above --max-zoom %d", o.MinZoom, *o.MaxZoom)
	}
	return nil
}

// checkForEncoding refuses what vector tiles would silently leave out.
func (j *job) checkForEncoding() error {
	q := j.layer.Query()
	switch {
	case !j.Encoding.Vector:
		return nil
	case j.PixelRatio > 1:
		return errors.New("--scale is not for vector tiles, which are sharp on any screen")
	case q.Names:
		return errors.New("--names is not for vector tiles, which hold no labels")
	case q.Texture != "":
		return errors.New("--texture is not for vector tiles, which hold no patterns; --by picks their classes")
	}
	return nil
}

func checkBox(box dtile.Box, grid dtile.Grid) error {
	backwards := grid.Plane && box.West > box.East // On a map, such a box crosses the antimeridian.
	if box.South >= box.North || box.West == box.East || backwards {
		return errors.New("--bbox has no area; the order is west,south,east,north")
	}
	if grid.Plane {
		return nil
	}
	farthestLon := max(box.West, box.East, -box.West, -box.East)
	farthestLat := max(box.North, -box.South)
	if farthestLon > 180 || farthestLat > 90 {
		return errors.New("--bbox is outside -180,-90,180,90; " +
			"the order is west,south,east,north, and west above east crosses the antimeridian")
	}
	return nil
}
