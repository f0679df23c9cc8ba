package tiler

import (
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline"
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
	path := "/tiles/" + url.PathEscape(l.dataset.name) + "/" + url.PathEscape(style) + "/" + zxy + ".png"
	return s.baseURL(r) + path + strings.TrimSuffix("?v="+l.version+"&"+l.query, "&")
}

func newTileJSON(l *pipeline.Layer, info *query.Info, name, tiles string) tileJSON {
	grid := fileOf(l).Meta().Grid
	t := tileJSON{
		Version: "3.0.0", Name: name, Description: l.Style().Description(), Attribution: info.Attribution,
		Scheme: "xyz", Tiles: []string{tiles}, TileSize: dtile.TileSize, MaxZoom: grammar.MaxZoom, Bounds: degreesOf(grid, l.Bounds()),
	}
	centre := degreesOf(grid, dtile.Box{West: info.Center[0], South: info.Center[1]})
	t.Center[0], t.Center[1] = centre[0], centre[1]
	t.Center[2] = min(zoomToFit(grid, boxOf(info.Focus)), float64(grid.MaxZoom))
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

func boxOf(sides [4]float64) dtile.Box {
	return dtile.Box{West: sides[0], South: sides[1], East: sides[2], North: sides[3]}
}

// roomy widens bounds for the clients that cut a layer off at them, so that marks at the edge are whole.
func roomy(b [4]float64) [4]float64 {
	const maxLatitude = 85.0511287798066
	pad := max(b[2]-b[0], b[3]-b[1], 1) / 25
	return [4]float64{max(b[0]-pad, -180), max(b[1]-pad, -maxLatitude), min(b[2]+pad, 180), min(b[3]+pad, maxLatitude)}
}
