package tiler

import (
	"cmp"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/internal/query"
	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/tiler/internal/wmts"
)

// tileJSON is TileJSON 3.0.0. MapLibre assumes 512 pixels without TileSize.
type tileJSON struct {
	Version     string     `json:"tilejson"`
	Name        string     `json:"name"`
	Description string     `json:"description,omitempty"`
	Attribution string     `json:"attribution,omitempty"`
	Scheme      string     `json:"scheme"`
	Tiles       []string   `json:"tiles"`
	TileSize    int        `json:"tileSize"`
	MinZoom     int        `json:"minzoom"`
	MaxZoom     int        `json:"maxzoom"`
	Bounds      [4]float64 `json:"bounds"`
	Center      [3]float64 `json:"center"`
}

func (s *site) tileJSON(r *http.Request) (any, error) {
	name, err := stem(r, ".json")
	if err != nil {
		return nil, err
	}
	l, values, err := s.layer(r, name)
	if err != nil {
		return nil, err
	}
	tiles := s.tileURL(r, l, name, "{z}/{x}/{y}")
	q := numbers{values: values}
	if frame := q.within("frame", 0, l.Frames()-1); frame > 0 {
		tiles += "&frame=" + strconv.Itoa(frame)
	}
	return newTileJSON(l.Layer, l.dataset.info, l.dataset.name+"/"+name, tiles), q.err
}

func (s *site) tileURL(r *http.Request, l *layer, style, zxy string) string {
	return strings.TrimSuffix(s.baseURL(r)+"/tiles/"+url.PathEscape(l.dataset.name)+"/"+url.PathEscape(style)+"/"+zxy+".png?v="+l.version+"&"+l.query, "&")
}

func newTileJSON(l *pipeline.Layer, info *query.Info, name, tiles string) tileJSON {
	grid := fileOf(l).Meta().Grid
	t := tileJSON{
		Version: "3.0.0", Name: name, Description: l.Style().Description(), Attribution: info.Attribution,
		Scheme: "xyz", Tiles: []string{tiles}, TileSize: dtile.TileSize, MaxZoom: grammar.MaxZoom, Bounds: degreesOf(grid, l.Bounds()),
	}
	centre := degreesOf(grid, dtile.Box{West: info.Center[0], South: info.Center[1]})
	t.Center[0], t.Center[1] = centre[0], centre[1]
	bulk := dtile.Box{West: info.Focus[0], South: info.Focus[1], East: info.Focus[2], North: info.Focus[3]}
	t.Center[2] = min(zoomToFit(grid, bulk), float64(grid.MaxZoom))
	return t
}

// zoomToFit returns the zoom at which a box is two to four tiles across.
func zoomToFit(grid dtile.Grid, b dtile.Box) float64 {
	west, south := grid.Project(b.West, b.South)
	east, north := grid.Project(b.East, b.North)
	return math.Floor(math.Log2(4 / max(east-west, south-north)))
}

// degreesOf lists the sides of a box. Clients know only degrees, so a plane is described as if it were the globe.
func degreesOf(grid dtile.Grid, b dtile.Box) [4]float64 {
	if grid.Plane {
		b.West, b.South = dtile.Grid{}.Unproject(grid.Project(b.West, b.South))
		b.East, b.North = dtile.Grid{}.Unproject(grid.Project(b.East, b.North))
	}
	return [4]float64{b.West, b.South, b.East, b.North}
}

// roomy widens bounds for the clients that cut a layer off at them, so that marks at the edge are whole.
func roomy(b [4]float64) [4]float64 {
	const maxLatitude = 85.0511287798066
	pad := max(b[2]-b[0], b[3]-b[1], 1) / 25
	return [4]float64{max(b[0]-pad, -180), max(b[1]-pad, -maxLatitude), min(b[2]+pad, 180), min(b[3]+pad, maxLatitude)}
}

// capabilities offers every map under every style that fits it and the request's by= and filter=.
func (s *site) capabilities(w *reply, r *http.Request) error {
	values, err := parseQuery(r)
	if err != nil {
		return err
	}
	var layers []wmts.Layer
	var misfit error
	for _, name := range s.catalog.datasetNames() {
		d := s.catalog.datasets[name]
		for i := 0; i < len(s.catalog.styles) && !d.Meta().Grid.Plane; i++ {
			style := s.catalog.styles[i]
			if l, err := d.layer(style, values); err != nil {
				misfit = cmp.Or(misfit, err)
			} else {
				b := roomy(degreesOf(d.Meta().Grid, l.Bounds()))
				layers = append(layers, wmts.Layer{
					Name: name + "/" + style.Name(), Title: name + ": " + style.Name(), Abstract: style.At(0).Description,
					Bounds:   dtile.Box{West: b[0], South: b[1], East: b[2], North: b[3]},
					Template: s.tileURL(r, l, style.Name(), "{TileMatrix}/{TileCol}/{TileRow}"),
				})
			}
		}
	}
	if len(layers) == 0 && misfit != nil {
		return misfit
	}
	document, err := wmts.Capabilities(s.baseURL(r)+r.URL.Path, layers)
	w.tagged(r, "application/xml", document)
	return err
}
