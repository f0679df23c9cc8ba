package encode

import (
	"context"
	"encoding/binary"
	"image"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/png"
)

// PNG is a tile as a lossless picture.
var PNG = &Encoding{
	Ending:        ".png",
	MediaType:     "image/png",
	MBTilesFormat: "png",
	PMTilesType:   2,
	WMTSFormat:    "image/png",
	Encode:        encodePNG,
}

// pictures keeps the pixels of tiles for reuse. Those of larger windows are left to the garbage collector.
var pictures = pool.New[image.NRGBA]()

func encodePNG(ctx context.Context, layer *pipeline.Layer, window pipeline.Window, blank Blank) ([]byte, error) {
	picture := pictures.Get()
	if window.Pixels.Dx()*window.Pixels.Dy() <= dtile.TileSize*dtile.TileSize {
		defer pictures.Put(picture)
	}
	if err := layer.Draw(ctx, picture, window); err != nil {
		return nil, err
	}
	if blank == OmitBlank && transparent(picture) {
		return nil, nil
	}
	return png.Encode(ctx, picture)
}

// transparent reports whether a picture has no ink. It tests the alphas of two pixels at a time.
func transparent(picture *image.NRGBA) bool {
	const alphas = 0xff000000_ff000000
	pixels := picture.Pix
	for ; len(pixels) >= 8; pixels = pixels[8:] {
		if binary.LittleEndian.Uint64(pixels)&alphas != 0 {
			return false
		}
	}
	return len(pixels) == 0 || pixels[3] == 0 // An odd pixel may be left.
}
