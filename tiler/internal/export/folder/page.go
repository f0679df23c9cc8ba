package folder

import (
	"bytes"
	_ "embed"
	"html/template"

	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	pageTemplate = template.Must(template.New("").Parse(markup))
)

// page needs no library and fetches only pictures, so it works offline and from file: URLs too.
func page(d *tileset.Description) ([]byte, error) {
	var out bytes.Buffer
	err := pageTemplate.Execute(&out, map[string]any{
		"Name": d.Name, "Dark": d.Dark, "Style": template.CSS(style), "Script": template.JS(script),
		"Tileset": map[string]any{
			"minzoom": d.MinZoom, "maxzoom": d.MaxZoom, "bounds": d.Bounds, "center": d.Center,
			"wraps": !d.Plane, "attribution": d.Attribution,
		},
	})
	return out.Bytes(), err
}
