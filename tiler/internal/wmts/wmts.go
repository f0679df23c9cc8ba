// Package wmts writes the capabilities of a RESTful OGC WMTS 1.0.0 service
// whose layers are Web Mercator z/x/y tiles.
package wmts

import (
	"bytes"
	"encoding/xml"
	"math"
	"strconv"
	"text/template"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
)

// A Layer is one that the service offers.
type Layer struct {
	Name, Title, Abstract string
	Bounds                dtile.Box
	// Template has {TileMatrix}, {TileCol} and {TileRow} for z, x and y.
	Template string
}

const halfWorld = 20037508.342789244 // metres

var document = template.Must(template.New("").Funcs(template.FuncMap{
	"xml": func(text string) string {
		var escaped bytes.Buffer
		_ = xml.EscapeText(&escaped, []byte(text)) // Writing to memory cannot fail.
		return escaped.String()
	},
	"number": func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) },
	"tiles":  func(zoom int) int { return 1 << zoom },
	// The standard takes a pixel to be 0.28 mm wide.
	"scale": func(zoom int) float64 { return math.Ldexp(2*halfWorld/dtile.TileSize/0.00028, -zoom) },
}).Parse(`<?xml version="1.0" encoding="UTF-8"?>
<Capabilities xmlns="http://www.opengis.net/wmts/1.0" xmlns:ows="http://www.opengis.net/ows/1.1" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.0.0">
  <ows:ServiceIdentification>
    <ows:Title>Densitile</ows:Title>
    <ows:ServiceType>OGC WMTS</ows:ServiceType>
    <ows:ServiceTypeVersion>1.0.0</ows:ServiceTypeVersion>
  </ows:ServiceIdentification>
  <Contents>
{{- range .Layers}}
    <Layer>
      <ows:Title>{{xml .Title}}</ows:Title>
      <ows:Abstract>{{xml .Abstract}}</ows:Abstract>
      <ows:WGS84BoundingBox>
        <ows:LowerCorner>{{number .Bounds.West}} {{number .Bounds.South}}</ows:LowerCorner>
        <ows:UpperCorner>{{number .Bounds.East}} {{number .Bounds.North}}</ows:UpperCorner>
      </ows:WGS84BoundingBox>
      <ows:Identifier>{{xml .Name}}</ows:Identifier>
      <Style isDefault="true"><ows:Identifier>default</ows:Identifier></Style>
      <Format>image/png</Format>
      <TileMatrixSetLink><TileMatrixSet>WebMercatorQuad</TileMatrixSet></TileMatrixSetLink>
      <ResourceURL format="image/png" resourceType="tile" template="{{xml .Template}}"/>
    </Layer>
{{- end}}
    <TileMatrixSet>
      <ows:Identifier>WebMercatorQuad</ows:Identifier>
      <ows:SupportedCRS>urn:ogc:def:crs:EPSG::3857</ows:SupportedCRS>
      <WellKnownScaleSet>urn:ogc:def:wkss:OGC:1.0:GoogleMapsCompatible</WellKnownScaleSet>
{{- range $zoom := .Zooms}}
      <TileMatrix>
        <ows:Identifier>{{$zoom}}</ows:Identifier>
        <ScaleDenominator>{{number (scale $zoom)}}</ScaleDenominator>
        <TopLeftCorner>-{{number $.Half}} {{number $.Half}}</TopLeftCorner>
        <TileWidth>256</TileWidth>
        <TileHeight>256</TileHeight>
        <MatrixWidth>{{tiles $zoom}}</MatrixWidth>
        <MatrixHeight>{{tiles $zoom}}</MatrixHeight>
      </TileMatrix>
{{- end}}
    </TileMatrixSet>
  </Contents>
  <ServiceMetadataURL xlink:href="{{xml .URL}}"/>
</Capabilities>
`))

// Capabilities returns the document that is served at url.
func Capabilities(url string, layers []Layer) ([]byte, error) {
	var out bytes.Buffer
	err := document.Execute(&out, map[string]any{"URL": url, "Layers": layers, "Zooms": grammar.MaxZoom + 1, "Half": halfWorld})
	return out.Bytes(), err
}
