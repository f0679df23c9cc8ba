// Package maplibre writes the MapLibre style that draws a layer's vector tiles as its pictures are drawn.
//
// Each feature carries its colour, so a style does not depend on any zoom's scale, and costs nothing to make.
package maplibre

import (
	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/tiler/internal/tilejson"
)

// These make up for the ways in which MapLibre draws differently.
const (
	// zoomOffset is how much lower its zoom is than that of the 256-pixel tiles which it shows.
	zoomOffset = 1
	// lineMagnification is how much wider than it is told it draws the lines of such tiles.
	lineMagnification = 2
	// circleFringe is how much of a circle's radius, in pixels, is lost to anti-aliasing.
	circleFringe = 0.5
	// hairlineShare is the opacity at which a hairline, drawn by the bins on both its sides, inks like a line of one pixel.
	hairlineShare = 0.6
)

// A Style marshals as version 8 of the MapLibre Style Specification.
type Style struct {
	Version int               `json:"version"`
	Name    string            `json:"name"`
	Center  [2]float64        `json:"center"`
	Zoom    int               `json:"zoom"`
	Sources map[string]source `json:"sources"`
	Layers  []layer           `json:"layers"`
}

// A source names its TileJSON, and does not copy it: only from there does MapLibre take a tile size other than 512.
type source struct {
	Type string `json:"type"`
	URL  string `json:"url"`
}

type layer struct {
	ID          string     `json:"id"`
	Type        string     `json:"type"`
	Source      string     `json:"source,omitempty"`
	SourceLayer string     `json:"source-layer,omitempty"`
	Layout      properties `json:"layout,omitempty"`
	Paint       properties `json:"paint"`
}

type (
	properties map[string]any
	expression []any
)

// New returns the style of the vector tiles that a TileJSON document at a URL describes. looks has one for each zoom.
func New(tiles tilejson.Document, url string, looks []vector.Look) Style {
	s := Style{
		Version: 8,
		Name:    tiles.Name,
		Center:  [2]float64{tiles.Center.Lon, tiles.Center.Lat},
		Zoom:    max(tiles.Center.Zoom-zoomOffset, 0),
		Sources: map[string]source{tiles.Name: {Type: "vector", URL: url}},
	}
	backdrop := byZoom(looks, func(l vector.Look) any { return l.Backdrop })
	s.Layers = append(s.Layers, layer{ID: "backdrop", Type: "background", Paint: properties{"background-color": backdrop}})
	for _, described := range tiles.VectorLayers {
		for _, l := range layersFor(described.ID, looks) {
			l.Source = tiles.Name
			l.SourceLayer = described.ID
			s.Layers = append(s.Layers, l)
		}
	}
	return s
}

// layersFor returns what draws one layer of the tiles, from the bottom up.
func layersFor(name string, looks []vector.Look) []layer {
	color := expression{"get", "color"}
	switch name {
	case vector.Bins:
		// Anti-aliasing would draw each edge once more, which shows as a mesh between translucent bins.
		fill := layer{ID: name, Type: "fill", Paint: properties{"fill-color": color, "fill-antialias": false}}
		opacity := byZoom(looks, func(l vector.Look) any { return l.OutlineWidth * hairlineShare })
		if opacity == 0.0 {
			return []layer{fill}
		}
		return []layer{fill, {ID: "outlines", Type: "fill", Paint: properties{
			"fill-color":         "transparent",
			"fill-outline-color": byZoom(looks, func(l vector.Look) any { return l.Outline }),
			"fill-opacity":       opacity,
		}}}
	case vector.Contours:
		return []layer{{ID: name, Type: "line", Layout: properties{"line-join": "round"}, Paint: properties{
			"line-color": color,
			"line-width": byZoom(looks, func(l vector.Look) any { return l.LineWidth / lineMagnification }),
		}}}
	case vector.Points:
		return []layer{{ID: name, Type: "circle", Paint: properties{
			"circle-color":  color,
			"circle-radius": expression{"+", expression{"get", "radius"}, circleFringe},
		}}}
	}
	return nil
}

// byZoom returns a part of the looks as a constant, or as steps if it changes with the zoom.
func byZoom(looks []vector.Look, part func(vector.Look) any) any {
	steps := expression{"step", expression{"zoom"}, part(looks[0])}
	constant := len(steps)
	for zoom, look := range looks {
		if value := part(look); value != steps[len(steps)-1] {
			steps = append(steps, zoom-zoomOffset, value)
		}
	}
	if len(steps) == constant {
		return part(looks[0])
	}
	return steps
}
