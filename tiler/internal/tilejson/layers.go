package tilejson

import (
	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/pipeline"
)

// A VectorLayer is an entry of vector_layers.
type VectorLayer struct {
	ID          string `json:"id"`
	Description string `json:"description"`
	MinZoom     int    `json:"minzoom"`
	MaxZoom     int    `json:"maxzoom"`
	// Fields has the type of each property, as MBTiles names it.
	Fields map[string]string `json:"fields"`
}

var fieldTypes = map[vector.Kind]string{vector.Numeric: "Number", vector.Textual: "String"}

// VectorLayers describes the layers that a layer's vector tiles have from one zoom to another.
func VectorLayers(layer *pipeline.Layer, minZoom, maxZoom int) []VectorLayer {
	var described []VectorLayer
	for _, l := range contents.Of(layer).Features().Layers() {
		entry := VectorLayer{
			ID:          l.Name,
			Description: l.Description,
			MinZoom:     max(l.MinZoom, minZoom),
			MaxZoom:     min(l.MaxZoom, maxZoom),
			Fields:      map[string]string{},
		}
		for _, field := range l.Fields {
			entry.Fields[field.Name] = fieldTypes[field.Kind]
		}
		if entry.MinZoom <= entry.MaxZoom {
			described = append(described, entry)
		}
	}
	return described
}
