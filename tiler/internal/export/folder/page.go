package folder

import (
	"bytes"
	_ "embed"
	"html/template"

	"github.com/densitile/densitile/internal/vector"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
	"github.com/densitile/densitile/tiler/internal/tilejson"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
	//go:embed vector.js
	vectorScript string

	pageTemplate = template.Must(template.New("").Parse(markup))
)

// pageSettings is what page.js knows as its Tileset.
type pageSettings struct {
	Ending      string          `json:"ending"`
	MinZoom     int             `json:"minzoom"`
	MaxZoom     int             `json:"maxzoom"`
	Bounds      tilejson.Bounds `json:"bounds"`
	Center      tilejson.Center `json:"center"`
	Wraps       bool            `json:"wraps"`
	Attribution string          `json:"attribution"`
	Looks       []vector.Look   `json:"looks,omitempty"`
}

// page returns the folder's index.html, for tiles with an ending. It needs no library, so it works offline.
// With pictures it works from file: URLs too.
func page(d *tileset.Description, ending string) ([]byte, error) {
	scripts := script
	if d.Looks != nil {
		scripts = vectorScript + script
	}
	var out bytes.Buffer
	err := pageTemplate.Execute(&out, map[string]any{
		"Name":   d.Name,
		"Dark":   d.Dark,
		"Style":  template.CSS(style),
		"Script": template.JS(scripts),
		"Tileset": pageSettings{
			Ending:      ending,
			MinZoom:     d.MinZoom,
			MaxZoom:     d.MaxZoom,
			Bounds:      d.Bounds,
			Center:      d.Center,
			Wraps:       !d.Plane,
			Attribution: d.Attribution,
			Looks:       d.Looks,
		},
	})
	return out.Bytes(), err
}
