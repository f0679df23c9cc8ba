package encode

import (
	"context"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/encode/mvt"
)

// MVT is a tile as features with their numbers. Its window must be one tile, and a blank one has no bytes.
var MVT = &Encoding{
	Ending:         ".mvt",
	MediaType:      "application/vnd.mapbox-vector-tile",
	MBTilesFormat:  "pbf",
	PMTilesType:    1,
	TileJSONFormat: "pbf",
	Vector:         true,
	Gzipped:        true,
	Encode:         encodeMVT,
}

var mvtWriters = pool.New[mvt.Writer]()

func encodeMVT(ctx context.Context, layer *pipeline.Layer, window pipeline.Window, blank Blank) ([]byte, error) {
	w := mvtWriters.Get()
	defer mvtWriters.Put(w)
	w.Reset()
	if err := contents.Of(layer).Features().Read(ctx, window.Zoom, window.Pixels, window.Frame, w.Add); err != nil {
		return nil, err
	}
	tile := w.Bytes()
	if len(tile) == 0 && blank == OmitBlank {
		return nil, nil
	}
	return append([]byte{}, tile...), nil
}
