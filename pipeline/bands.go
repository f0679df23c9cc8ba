package pipeline

import "github.com/densitile/densitile/internal/store/bands"

func init() {
	bands.Of = func(layer any, zoom int) (*bands.Bands, error) { return layer.(*Layer).layer.Bands(zoom) }
}
