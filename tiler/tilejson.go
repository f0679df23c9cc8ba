package tiler

import (
	"math"
	"net/http"
	"net/url"
	"strconv"

	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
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

func (s *Server) tileJSON(r *http.Request) (any, error) {
	name, err := stem(r, ".json")
	if err != nil {
		return nil, err
	}
	l, values, err := s.layer(r, name)
	if err != nil {
		return nil, err
	}
	tiles := s.baseURL(r) + "/tiles/" + url.PathEscape(l.dataset.name) + "/" + url.PathEscape(name) + "/{z}/{x}/{y}.png?v=" + l.version
	if l.query != "" {
		tiles += "&" + l.query
	}
	q := numbers{values: values}
	if frame := q.within("frame", 0, l.Frames()-1); frame > 0 {
		tiles += "&frame=" + strconv.Itoa(frame)
	}
	return l.tileJSON(tiles), q.err
}

func (l *layer) tileJSON(tiles string) tileJSON {
	info, grid := l.dataset.info, l.dataset.Meta().Grid
	// Clients know only degrees, so a plane is described as if it were the globe.
	degrees := func(x, y float64) (float64, float64) { return x, y }
	if grid.Plane {
		degrees = func(x, y float64) (float64, float64) { return store.Grid{}.Unproject(grid.Project(x, y)) }
	}
	t := tileJSON{
		Version: "3.0.0", Name: l.dataset.name + "/" + l.style.Name(),
		Description: l.style.At(0).Description, Attribution: info.Attribution,
		Scheme: "xyz", Tiles: []string{tiles}, TileSize: store.TileSize, MaxZoom: styles.MaxZoom,
	}
	bounds := l.Bounds()
	t.Bounds[0], t.Bounds[1] = degrees(bounds.West, bounds.South)
	t.Bounds[2], t.Bounds[3] = degrees(bounds.East, bounds.North)
	t.Center[0], t.Center[1] = degrees(info.Center[0], info.Center[1])

	// The zoom at which the bulk of the data is two to four tiles across.
	west, south := grid.Project(info.Focus[0], info.Focus[1])
	east, north := grid.Project(info.Focus[2], info.Focus[3])
	t.Center[2] = min(math.Floor(math.Log2(4/max(east-west, south-north))), float64(grid.MaxZoom))
	return t
}
