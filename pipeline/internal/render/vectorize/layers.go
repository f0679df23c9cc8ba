package vectorize

import (
	"slices"

	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

func number(name string) vector.Field { return vector.Field{Name: name, Kind: vector.Numeric} }

func text(name string) vector.Field { return vector.Field{Name: name, Kind: vector.Textual} }

// BinLayer describes bins that count some classes.
func BinLayer(classes []buffer.Class, hasValue, areRegions bool) *vector.Layer {
	fields := []vector.Field{text("color"), number("total")}
	for _, class := range classes {
		fields = append(fields, number("class:"+class.Name))
	}
	if hasValue {
		fields = append(fields, number("value"))
	}
	if areRegions {
		fields = append(fields, text("id"), text("name"))
	}
	return &vector.Layer{
		Name:        vector.Bins,
		Description: "The occupied bins, each with the numbers of its whole area",
		Geometry:    vector.PolygonGeometry,
		Fields:      fields,
	}
}

// Merge adds a layer of one zoom to the layers of the zooms before it.
func Merge(layers []vector.Layer, layer *vector.Layer, zoom int) []vector.Layer {
	i := slices.IndexFunc(layers, func(l vector.Layer) bool { return l.Name == layer.Name })
	if i < 0 {
		i = len(layers)
		layers = append(layers, *layer)
		layers[i].Fields = nil
		layers[i].MinZoom = zoom
	}
	merged := &layers[i]
	merged.MaxZoom = zoom
	for _, field := range layer.Fields {
		if !slices.Contains(merged.Fields, field) {
			merged.Fields = append(merged.Fields, field)
		}
	}
	return layers
}
