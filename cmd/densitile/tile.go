package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/figurefile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler"
)

type tileCmd struct {
	File   string      `arg:"" help:"A .dtile file."`
	Tile   tileAddress `arg:"" name:"z/x/y" help:"The tile, such as 2/1/1."`
	Output string      `short:"o" required:"" placeholder:"OUT.png" help:"A PNG, or a .mvt vector tile; - is standard output."`
	Scale  int         `default:"1" enum:"1,2" help:"2 draws the @2x tile."`
	Frame  int         `help:"The class to draw, from 0, for the separate and time styles."`
	layerFlags
}

// vectorTileFile is known by its ending alone, since the format has no signature.
var vectorTileFile = atomicfile.Kind{Name: "a vector tile", Ending: ".mvt", Matches: func([]byte) bool { return false }}

// A tileAddress is an argument such as 2/1/1.
type tileAddress struct{ z, x, y int }

func (a *tileAddress) UnmarshalText(text []byte) error {
	line := strings.NewReader(string(text) + "\n") // Matching the newline refuses anything after y.
	if _, err := fmt.Fscanf(line, "%d/%d/%d\n", &a.z, &a.x, &a.y); err != nil {
		return fmt.Errorf("%q is not Z/X/Y, such as 2/1/1", text)
	}
	return nil
}

func (c *tileCmd) Run(ctx context.Context, con console) error {
	window, err := pipeline.Tile(c.Tile.z, c.Tile.x, c.Tile.y)
	if err != nil {
		return err
	}
	window.Scale = c.Scale
	window.Frame = c.Frame
	kind, encode := figurefile.Still.Kind(), tiler.PNG
	if strings.EqualFold(filepath.Ext(c.Output), vectorTileFile.Ending) {
		kind, encode = vectorTileFile, tiler.MVT
	}
	return c.withLayer(ctx, con, c.File, func(layer *pipeline.Layer) error {
		return writePicture(ctx, con, c.Output, kind, func() ([]byte, error) {
			defer showActivity(con, "drawing")()
			return encode(ctx, layer, window)
		})
	})
}
