// Package render draws a dataset under a style, by the six stages of the Class
// Buffer model (Jo et al., 2019). draw.go runs the stages in order, and each
// has a folder below this one.
//
// Work is done once, at the widest level that can share it:
//
//   - A Layer is a dataset, a style and a query.
//   - A plan is what the zooms with one grammar.Spec share: classes and regions.
//   - A view is a plan at one zoom: its bins, scale and assembly, ready to draw.
//   - A drawing is one window of a view, while it is being drawn.
//
// Package space has the units of position. Sizes in a style, and on a figure's
// page, are in screen pixels, which are world pixels unless a figure stretches its map.
package render

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/adjust"
	"github.com/densitile/densitile/pipeline/internal/render/landmark"
	"github.com/densitile/densitile/pipeline/internal/render/vectorize"
)

// A Query adjusts a layer without a new style.
type Query = adjust.Query

// A Layer is a dataset under a style. It makes each view on first use, and keeps
// it for as long as the layer lives. It is safe for concurrent use.
type Layer struct {
	data    *dtile.File // of all time; each plan has the query's range
	style   *grammar.Style
	regions regionCache // shared with the layers that With derives
	sites   siteCache   // likewise
	holds   *heldCache  // likewise

	query Query
	plans []*plan // each once, from the lowest zoom
	zooms [grammar.MaxZoom + 1]zoomLevel
}

// A zoomLevel is what a layer has for one zoom.
type zoomLevel struct {
	plan *plan
	// held is the same zoom of the layer that gives this one its scale, or nil.
	held *zoomLevel
	// views has the view for each pixel ratio, from 1.
	views [grammar.MaxPixelRatio]lazy.Value[view]
	// contours are shared by the views. They are asked for only if the style has some.
	contours lazy.Value[contours]
	// labels are likewise asked for only if the plan has landmarks.
	labels lazy.Value[landmark.Layout]
	// features are asked for only by vector tiles.
	features lazy.Value[[]vectorize.Part]
}

// NewLayer checks a style against a dataset, which must stay open, and reads
// the style's boundaries. It reads no cells.
func NewLayer(data *dtile.File, style *grammar.Style) (*Layer, error) {
	l := &Layer{data: data, style: style, regions: regionCache{}, sites: siteCache{}, holds: new(heldCache)}
	if err := l.makePlans(Query{}); err != nil {
		return nil, err
	}
	return l, nil
}

// With returns the layer that l's dataset and style make under another query.
func (l *Layer) With(q Query) (*Layer, error) {
	derived := &Layer{data: l.data, style: l.style, regions: l.regions, sites: l.sites, holds: l.holds}
	if err := derived.makePlans(q); err != nil {
		return nil, err
	}
	for _, p := range derived.plans {
		if p.incomplete != nil {
			return nil, p.incomplete
		}
	}
	if q.Since != "" && !slices.ContainsFunc(derived.plans, (*plan).showsChange) {
		return nil, errors.New("since is only for the value change")
	}
	if q.Hold == "" {
		return derived, nil
	}
	held, err := l.held(q)
	if err != nil {
		return nil, err
	}
	if p := held.plans[0]; slices.Max(p.data.Meta().Totals) == 0 && p.since == nil {
		return nil, fmt.Errorf("hold: no row is in %s, so it has no scale", q.Hold)
	}
	for zoom := range derived.zooms {
		z := &derived.zooms[zoom]
		z.held = &held.zooms[zoom]
		z.plan.profile = z.held.plan.profile
	}
	return derived, nil
}

func (l *Layer) makePlans(q Query) error {
	l.query = q
	ranges, err := timesOf(&q, l.data)
	if err != nil {
		return err
	}
	for zoom := range l.zooms {
		spec := l.style.At(zoom)
		if zoom == 0 || spec != l.style.At(zoom-1) {
			p, err := newPlan(ranges, spec, l.regions, l.sites, q)
			if err != nil {
				return fmt.Errorf("style %s: %w", l.style.Name(), err)
			}
			l.plans = append(l.plans, p)
		}
		l.zooms[zoom].init(l.plans[len(l.plans)-1], zoom)
	}
	return nil
}

func (z *zoomLevel) init(p *plan, zoom int) {
	z.plan = p
	z.contours = lazy.New(func(ctx context.Context) (*contours, error) {
		return z.newContours(ctx, zoom)
	})
	z.labels = lazy.New(func(ctx context.Context) (*landmark.Layout, error) {
		return p.naming.placeInWorld(ctx, zoom)
	})
	z.features = lazy.New(z.newFeatures)
	for i := range z.views {
		z.views[i] = lazy.New(func(ctx context.Context) (*view, error) {
			return z.newView(ctx, zoom, i+1)
		})
	}
}

// view returns the layer at a zoom and a pixel ratio. The first call for each
// finds its scale, which may read much of the zoom.
func (l *Layer) view(ctx context.Context, zoom, pixelRatio int) (*view, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return nil, err
	}
	if pixelRatio < 1 || pixelRatio > grammar.MaxPixelRatio {
		return nil, fmt.Errorf("scale %d is not 1 or 2", pixelRatio)
	}
	return l.zooms[zoom].views[pixelRatio-1](ctx)
}

// Dataset returns the dataset that the layer draws.
func (l *Layer) Dataset() *dtile.File { return l.data }

// Style returns the style that the layer draws in.
func (l *Layer) Style() *grammar.Style { return l.style }

// Query returns what the layer was made with.
func (l *Layer) Query() Query { return l.query }

func (l *Layer) grid() dtile.Grid { return l.data.Meta().Grid }

// Frames returns the most pictures that a window has, at any zoom.
func (l *Layer) Frames() int {
	frames := 1
	for _, p := range l.plans {
		frames = max(frames, p.frames())
	}
	return frames
}
