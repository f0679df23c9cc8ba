package tiler

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/tiler/internal/catalog"
	"github.com/densitile/densitile/tiler/internal/encode"
	"github.com/densitile/densitile/tiler/internal/tilejson"
	"github.com/densitile/densitile/tiler/internal/tilejson/maplibre"
)

// tileJSON describes a layer's pictures to web maps.
func (s *site) tileJSON(r *http.Request) (any, error) {
	styleName, err := jsonStem(r)
	if err != nil {
		return nil, err
	}
	return s.describeTiles(r, styleName, encode.Default)
}

// vectorTileJSON describes a layer's vector tiles.
func (s *site) vectorTileJSON(r *http.Request) (any, error) {
	return s.describeTiles(r, pathParam(r, "style"), encode.MVT)
}

// mapLibreStyle returns a style that draws a layer's vector tiles.
func (s *site) mapLibreStyle(r *http.Request) (any, error) {
	layer, p, err := s.requestedLayer(r)
	if err != nil {
		return nil, err
	}
	frame, err := p.frame(layer.Frames())
	if err != nil {
		return nil, err
	}

	styleName := pathParam(r, "style")
	tiles := tilejson.New(layer.Source.Name+"/"+styleName, layer.Layer, layer.Source.Info, encode.MVT, "")
	looks := contents.Of(layer).Features().Looks()
	return maplibre.New(tiles, s.tileURL(r, layer, styleName, "vector.json", frame), looks), nil
}

func (s *site) describeTiles(r *http.Request, styleName string, encoding *encode.Encoding) (any, error) {
	layer, p, err := s.requestedLayerUnder(r, styleName)
	if err != nil {
		return nil, err
	}
	frame, err := p.frame(layer.Frames())
	if err != nil {
		return nil, err
	}

	template := s.tileURL(r, layer, styleName, tilejson.Placeholders+encoding.Ending, frame)
	name := layer.Source.Name + "/" + styleName
	return tilejson.New(name, layer.Layer, layer.Source.Info, encoding, template), nil
}

// tileURL returns the absolute URL of a layer's tiles, with file standing for a tile's address and ending.
// The URL has the layer's version in its query, so its tiles can be cached for ever.
func (s *site) tileURL(r *http.Request, layer *catalog.Layer, styleName, file string, frame int) string {
	path := "/tiles/" + url.PathEscape(layer.Source.Name) + "/" + url.PathEscape(styleName) + "/" + file
	query := "v=" + layer.Version
	if layer.Query != "" {
		query += "&" + layer.Query
	}
	if frame > 0 {
		query += "&frame=" + strconv.Itoa(frame)
	}
	return s.baseURL(r) + path + "?" + query
}
