package export

import (
	"cmp"
	"context"
	"fmt"

	"github.com/densitile/densitile/internal/store/bands"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/credit"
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
		for _, message := range j.describeRaster(raster) {
			j.Notify(message)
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
	numbers, err := bands.Of(j.layer, frame.MaxZoom)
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

// describeRaster says what a user could not tell from the command.
func (j *job) describeRaster(r *geotiff.Raster) []string {
	var messages []string
	if j.MaxZoom == nil && r.MaxZoom < j.grid.MaxZoom {
		messages = append(messages, fmt.Sprintf("Chose zoom %d; --max-zoom sets another, up to %d", r.MaxZoom, j.grid.MaxZoom))
	}
	messages = append(messages,
		fmt.Sprintf("Exporting zoom %d: %s, with bands for %s", r.MaxZoom, r.SizeText(), words.List(r.Names)))
	if j.grid.Axes.X == dtile.Log || j.grid.Axes.Y == dtile.Log {
		messages = append(messages, "On a log axis, the file's coordinates are log10 of the data's")
	}
	return messages
}
