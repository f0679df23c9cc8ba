package render

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/sample"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// A Layer is a dataset under a style. It works out each zoom's scale and each
// region's totals on first use and keeps them, so it is worth keeping itself.
// That work stops once the contexts of all who wait for it have ended. It is
// safe for concurrent use.
type Layer struct {
	data    *dtile.File
	style   *grammar.Style
	regions map[regionsKey]*boundary.Regions // shared with the layers that With derives

	plans map[*grammar.Spec]*plan
	views [grammar.MaxZoom + 1][grammar.MaxScale]lazy[view]
}

// A Query adjusts a layer without a new style.
type Query struct {
	// By, if not empty, is the attribute to colour by.
	By string
	// Filter narrows the style's own. It lists, for some attributes, the values
	// that are kept: those of one attribute are alternatives, and all the
	// attributes must hold.
	Filter map[string][]string
}

// NewLayer checks a style against a dataset, which must stay open, and reads
// the style's boundaries.
func NewLayer(data *store.Dataset, style *styles.Style) (*Layer, error) {
	if style == nil {
		return nil, errors.New("the style is nil; styles.Builtins lists those that are built in")
	}
	base := &Layer{data: (*dtile.File)(data), style: (*grammar.Style)(style), regions: map[regionsKey]*boundary.Regions{}}
	return base.With(Query{})
}

// With returns the layer that l's dataset and style make under another query.
func (l *Layer) With(q Query) (*Layer, error) {
	n := &Layer{data: l.data, style: l.style, regions: l.regions, plans: map[*grammar.Spec]*plan{}}
	for zoom := range n.views {
		spec := l.style.At(zoom)
		if n.plans[spec] == nil {
			p, err := n.plan(spec, q)
			if err != nil {
				return nil, fmt.Errorf("style %s: %w", l.style.Name(), err)
			}
			n.plans[spec] = p
		}
		for i := range n.views[zoom] {
			n.views[zoom][i] = newLazy(func(ctx context.Context) (*view, error) { return n.newView(ctx, zoom, i+1) })
		}
	}
	return n, nil
}

// Footprint returns about the most bytes that the layer comes to hold, once every zoom has been drawn.
func (l *Layer) Footprint() (bytes int) {
	const (
		perScale = 48 << 10 // its tables
		perClass = 8 << 10  // its colours
		perDot   = 24
		perSet   = 64
		perTotal = 16
	)
	meta := l.data.Meta()
	bytes = l.style.Footprint()
	for zoom := range l.views {
		p := l.plans[l.style.At(zoom)]
		bytes += perScale*grammar.MaxScale + perClass*len(p.classes.Classes)
		if cells := meta.Cells[min(zoom, meta.Grid.MaxZoom)]; p.spec.Compose.Mix == "sample" && cells <= sample.WholeCells {
			bytes += perDot * int(cells)
		}
	}
	for _, p := range l.plans {
		for ; p != nil; p = p.texture {
			bytes += perSet * len(meta.Sets)
			if p.regions != nil {
				bytes += perTotal * p.regions.Len() * len(p.classes.Classes)
			}
		}
	}
	for _, regions := range l.regions {
		bytes += regions.Footprint()
	}
	return bytes
}

// Dataset returns the layer's dataset.
func (l *Layer) Dataset() *store.Dataset { return (*store.Dataset)(l.data) }

// Style returns the layer's style.
func (l *Layer) Style() *styles.Style { return (*styles.Style)(l.style) }

// view returns the layer at a zoom and a device scale.
func (l *Layer) view(ctx context.Context, zoom, scale int) (*view, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return nil, err
	}
	if scale < 1 || scale > grammar.MaxScale {
		return nil, fmt.Errorf("scale %d is not 1 or 2", scale)
	}
	return l.views[zoom][scale-1](ctx)
}

// Frames returns the number of pictures that a window has: one for each class
// if the style draws them one at a time, and otherwise one.
func (l *Layer) Frames() int {
	frames := 1
	for _, p := range l.plans {
		frames = max(frames, p.frames())
	}
	return frames
}
