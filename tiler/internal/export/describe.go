package tiler

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/tiler/internal/export/folder"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

// describeExtent returns the TileJSON of the export, apart from its zooms.
func (e *export) describeExtent() (tileJSON, error) {
	info, err := query.Describe(fileOf(e.layer))
	if err != nil {
		return tileJSON{}, err
	}
	tiles := folder.Template
	if e.PublicURL != "" {
		tiles = strings.TrimSuffix(e.PublicURL, "/") + "/" + tiles
	}
	t := newTileJSON(e.layer, info, cmp.Or(e.Name, e.layer.Style().Name()), tiles)
	t.Bounds = roomy(t.Bounds)
	if e.Box == nil {
		return t, nil
	}

	box := degreesOf(e.grid(), *e.Box)
	b := dtile.Box{West: t.Bounds[0], South: max(t.Bounds[1], box[1]), East: t.Bounds[2], North: min(t.Bounds[3], box[3])}
	if box[0] < box[2] {
		b.West, b.East = max(b.West, box[0]), min(b.East, box[2])
	}
	if b.West >= b.East || b.South >= b.North {
		return t, errNoInk
	}
	t.Bounds = [4]float64{b.West, b.South, b.East, b.North}
	if box[0] > box[2] { // Bounds cannot cross the antimeridian, so the view opens on one side of it.
		if box[0] < b.East {
			b.West = max(b.West, box[0])
		} else if box[2] > b.West {
			b.East = min(b.East, box[2])
		}
	}
	t.Center = [3]float64{(b.West + b.East) / 2, (b.South + b.North) / 2, max(t.Center[2], zoomToFit(dtile.Grid{}, b))}
	return t, nil
}

// Describe implements tileset.Source.
func (r *exportRun) Describe() (*tileset.Description, error) {
	t := r.description
	t.MinZoom, t.MaxZoom = r.written.MinZoom, r.written.MaxZoom
	t.Center[2] = max(float64(t.MinZoom), min(t.Center[2], float64(t.MaxZoom)))
	d := &tileset.Description{
		Name: t.Name, Description: t.Description, Attribution: t.Attribution,
		MinZoom: t.MinZoom, MaxZoom: t.MaxZoom, Bounds: t.Bounds, Center: t.Center,
		Plane: r.grid().Plane, Legends: map[int]tileset.Legend{},
	}
	for zoom := t.MinZoom; zoom <= t.MaxZoom; zoom++ {
		legend, err := r.layer.Legend(r.ctx, zoom)
		if err != nil {
			return nil, err
		}
		text, err := json.Marshal(legend)
		if err != nil {
			return nil, err
		}
		d.Legends[zoom], d.Dark = tileset.Legend{JSON: text, SVG: legend.SVG()}, d.Dark || legend.Dark()
	}
	var err error
	d.TileJSON, err = json.MarshalIndent(t, "", "  ")
	return d, err
}
