package export

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/focus"
	"github.com/densitile/densitile/internal/text/credit"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/export/geotiff"
)

// writeGeoTIFF exports the layer's numbers, in place of its tiles. It makes no estimate, but says what it will write.
func (j *job) writeGeoTIFF(ctx context.Context, path string) (Size, error) {
	if err := j.checkForGeoTIFF(); err != nil {
		return Size{}, err
	}
	raster, err := j.raster()
	if err != nil {
		return Size{}, err
	}
	release, err := geotiff.Claim(ctx, path, j.Notify)
	if err != nil {
		return Size{}, err
	}
	defer release()
	if j.Notify != nil {
		if err := j.announce(raster); err != nil {
			return Size{}, err
		}
	}
	tiles, bytes, err := geotiff.Write(ctx, path, raster, j.Progress)
	if err != nil {
		return Size{}, err
	}
	return Size{MinZoom: raster.MinZoom, MaxZoom: raster.MaxZoom, Tiles: tiles, Bytes: bytes}, nil
}

// checkForGeoTIFF refuses the options that only tiles have a use for.
func (j *job) checkForGeoTIFF() error {
	const onlyDrawn = "it holds numbers, and draws nothing"
	q := j.layer.Query()
	for _, option := range []struct {
		flag    string
		isGiven bool
		reason  string
	}{
		{"--format", j.Encoding != encode.Default, "it is a format of its own"},
		{"--scale", j.PixelRatio > 1, "for twice the pixels, add 1 to --max-zoom"},
		{"--frame", j.Frame != 0, "it has a band for every class; --filter keeps one"},
		{"--public-url", j.PublicURL != "", "it has no TileJSON"},
		{"--regions", q.Regions != nil, "its bins are pixels; densitile counts --regions gives the numbers of regions"},
		{"--texture", q.Texture != "", onlyDrawn + "; --by picks the attribute of its bands"},
		{"--hold", q.Hold != "", onlyDrawn},
		{"--names", q.Names, onlyDrawn},
	} {
		if option.isGiven {
			return fmt.Errorf("%s is not for a GeoTIFF: %s", option.flag, option.reason)
		}
	}
	return nil
}

func (j *job) raster() (*geotiff.Raster, error) {
	frame, err := geotiff.NewFrame(j.data.Meta(), j.Box, j.MinZoom, j.MaxZoom)
	if err != nil {
		return nil, err
	}
	numbers, err := contents.Of(j.layer).Bands(frame.MaxZoom)
	if err != nil {
		return nil, err
	}
	if len(numbers.Names) == 0 {
		return nil, geotiff.ErrEmpty
	}
	raster := &geotiff.Raster{
		Frame:       frame,
		Bands:       numbers,
		Title:       cmp.Or(j.Name, j.layer.Style().Name()),
		Description: withQuery("", j.layer.Query()),
		Attribution: credit.Text(j.data.Meta().Attribution),
	}
	return raster, raster.CheckSize(j.Force)
}

// announce says what a user could not tell from the command.
func (j *job) announce(r *geotiff.Raster) error {
	say := func(format string, args ...any) { j.Notify(fmt.Sprintf(format, args...)) }
	if j.MaxZoom == nil && r.MaxZoom < j.grid.MaxZoom {
		say("Chose zoom %d; --max-zoom sets another, up to %d", r.MaxZoom, j.grid.MaxZoom)
	}
	say("Exporting zoom %d: %s, with bands for %s", r.MaxZoom, r.SizeText(), words.List(r.Names))
	if j.grid.Axes.X == dtile.Log || j.grid.Axes.Y == dtile.Log {
		say("On a log axis, the file's coordinates are log10 of the data's")
	}
	if j.Box != nil {
		say("In whole pixels of the smallest overview, the box is %s", j.boxText(r.MaxZoom, r.Pixels(r.MaxZoom)))
		return nil
	}

	// Far strays, or rows on both sides of the antimeridian, leave most of an image empty and the rest coarse.
	const worthwhileZooms = 2
	mass, err := focus.Find(j.data)
	if err != nil {
		return err
	}
	closer, err := geotiff.NewFrame(j.data.Meta(), new(mass.Box()), j.MinZoom, j.MaxZoom)
	if isValidBox := err == nil; isValidBox && closer.MaxZoom >= r.MaxZoom+worthwhileZooms {
		say("Hint: nearly all the rows are in --bbox %s, which would get zoom %d",
			j.boxText(j.grid.MaxZoom, mass.Pixels), closer.MaxZoom)
	}
	return nil
}

// boxText writes some world pixels as --bbox takes them. Each side lies just inside them, and has few digits.
func (j *job) boxText(zoom int, pixels image.Rectangle) string {
	const zoomsIn = 4
	parts := dtile.Cover(pixels, -zoomsIn)
	outer := j.grid.Box(zoom+zoomsIn, parts.Inset(1))
	inner := j.grid.Box(zoom+zoomsIn, parts.Inset(2))
	if !j.grid.Plane && outer.East > 180 {
		outer.East -= 360
		inner.East -= 360
	}
	side := func(outer, inner float64) float64 { return numfmt.Shortest(outer, math.Abs(outer-inner)/2) }
	return j.grid.Axes.Text(dtile.Box{
		West:  side(outer.West, inner.West),
		South: side(outer.South, inner.South),
		East:  side(outer.East, inner.East),
		North: side(outer.North, inner.North),
	})
}
