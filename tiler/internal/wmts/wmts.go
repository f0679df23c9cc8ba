// Package wmts writes the capabilities of a RESTful OGC WMTS 1.0.0 service whose layers are Web Mercator z/x/y tiles.
package wmts

import (
	"bytes"
	_ "embed"
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// Placeholders stands for a tile's z/x/y in the template of its URL.
const Placeholders = "{TileMatrix}/{TileCol}/{TileRow}"

// A Layer is one that the service offers.
type Layer struct {
	Name      string
	Title     string
	Abstract  string
	Credit    string    // plain text
	Bounds    dtile.Box // in degrees
	Resources []Resource
}

// A Resource is the tiles of a layer in one format.
type Resource struct {
	Format   string // a media type
	Template string // a URL with Placeholders in it
}

// pixelWidth is what the standard takes a screen's pixel to be, in metres.
const pixelWidth = 0.00028

// A matrix is the tiles of one zoom.
type matrix struct {
	Zoom             int
	TilesAcross      int
	ScaleDenominator float64
}

//go:embed capabilities.xml.tmpl
var markup string

var (
	functions = template.FuncMap{"xml": escape, "number": decimal}
	document  = template.Must(template.New("").Funcs(functions).Parse(markup))
)

// Capabilities returns the document that is served at url.
func Capabilities(url string, layers []Layer) ([]byte, error) {
	var out bytes.Buffer
	err := document.Execute(&out, map[string]any{
		"URL":       url,
		"Layers":    layers,
		"Credits":   credits(layers),
		"Matrices":  matrices(),
		"TileSize":  dtile.TileSize,
		"HalfWorld": space.MaxMetres,
	})
	return out.Bytes(), err
}

// credits lists each credit once. WMTS has no element for one, so they end each layer's abstract, and are the
// service's access constraints.
func credits(layers []Layer) string {
	var all []string
	for _, layer := range layers {
		if layer.Credit != "" && !slices.Contains(all, layer.Credit) {
			all = append(all, layer.Credit)
		}
	}
	return strings.Join(all, "; ")
}

func matrices() []matrix {
	const worldDenominator = 2 * space.MaxMetres / dtile.TileSize / pixelWidth // at zoom 0
	all := make([]matrix, grammar.MaxZoom+1)
	for zoom := range all {
		all[zoom] = matrix{Zoom: zoom, TilesAcross: 1 << zoom, ScaleDenominator: math.Ldexp(worldDenominator, -zoom)}
	}
	return all
}

func escape(text string) string {
	var escaped bytes.Buffer
	_ = xml.EscapeText(&escaped, []byte(text)) // Writing to memory cannot fail.
	return escaped.String()
}

// decimal writes a number in full, with no exponent.
func decimal(v float64) string {
	return strconv.FormatFloat(v, 'f', -1, 64)
}
