package export

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
	"github.com/densitile/densitile/tiler/internal/tilejson"
)

// tileJSON describes the export, apart from its zooms. It fails if the box misses the layer.
func (j *job) tileJSON() (tilejson.Document, error) {
	info, err := query.Describe(j.data)
	if err != nil {
		return tilejson.Document{}, err
	}
	template := tilejson.Placeholders + j.Encoding.Ending
	if j.PublicURL != "" {
		template = strings.TrimSuffix(j.PublicURL, "/") + "/" + template
	}
	name := cmp.Or(j.Name, j.layer.Style().Name())
	document := tilejson.New(name, j.layer, info, j.Encoding, template)
	document.Description = withQuery(document.Description, j.layer.Query())
	document.Bounds = document.Bounds.Padded()
	if j.Box == nil {
		return document, nil
	}

	box := tilejson.BoundsOf(j.grid, *j.Box)
	bounds := clip(document.Bounds, box)
	if bounds.West >= bounds.East || bounds.South >= bounds.North {
		return tilejson.Document{}, errNoInk
	}
	center := openingView(bounds, box).Center()
	center.Zoom = max(center.Zoom, document.Center.Zoom)
	place, occupied, err := query.CenterIn(j.data, *j.Box)
	if err != nil {
		return tilejson.Document{}, err
	}
	if occupied {
		center = tilejson.CenterAt(j.grid, place, center.Zoom)
	}
	document.Bounds = bounds
	document.Center = center
	return document, nil
}

// clip returns the part of bounds that is in box. Bounds cannot cross the antimeridian, so a box that does
// clips only the latitudes.
func clip(bounds, box tilejson.Bounds) tilejson.Bounds {
	bounds.South = max(bounds.South, box.South)
	bounds.North = min(bounds.North, box.North)
	if box.West < box.East {
		bounds.West = max(bounds.West, box.West)
		bounds.East = min(bounds.East, box.East)
	}
	return bounds
}

// openingView returns the part of clipped bounds that a client should show first. If the box crosses the
// antimeridian, the middle of the bounds has no tiles, so the view is of one side of the box.
func openingView(bounds, box tilejson.Bounds) tilejson.Bounds {
	if box.West <= box.East {
		return bounds
	}
	if box.West < bounds.East {
		bounds.West = max(bounds.West, box.West)
	} else if box.East > bounds.West {
		bounds.East = min(bounds.East, box.East)
	}
	return bounds
}

// Describe implements tileset.Source.
func (r *run) Describe() (*tileset.Description, error) {
	d := &tileset.Description{
		Document: r.document,
		Plane:    r.grid.Plane,
		Legends:  map[int]tileset.Legend{},
	}
	d.MinZoom = r.written.MinZoom
	d.MaxZoom = r.written.MaxZoom
	d.Center.Zoom = max(d.MinZoom, min(d.Center.Zoom, d.MaxZoom))

	if r.Encoding.Vector {
		d.VectorLayers = tilejson.VectorLayers(r.layer, d.MinZoom, d.MaxZoom)
		d.Looks = contents.Of(r.layer).Features().Looks()
	}

	for zoom := d.MinZoom; zoom <= d.MaxZoom; zoom++ {
		legend, err := r.layer.LegendAt(r.ctx, zoom, max(r.PixelRatio, 1))
		if err != nil {
			return nil, err
		}
		text, err := json.Marshal(legend)
		if err != nil {
			return nil, err
		}
		d.Legends[zoom] = tileset.Legend{JSON: text, SVG: legend.SVG()}
		if legend.Dark() {
			d.Dark = true
		}
	}
	return d, nil
}
