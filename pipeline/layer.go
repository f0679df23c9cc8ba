package pipeline

import (
	"errors"
	"fmt"
	"sync"

	"github.com/densitile/densitile/internal/boundary"
	"github.com/densitile/densitile/internal/dtile"
	"github.com/densitile/densitile/internal/grammar"
	"github.com/densitile/densitile/pipeline/internal/buffer"
	"github.com/densitile/densitile/pipeline/internal/rebin"
	"github.com/densitile/densitile/pipeline/internal/sample"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// A Layer is a dataset under a style. It works out each zoom's scale and each
// region's totals on first use and keeps them, so it is worth keeping itself.
// It is safe for concurrent use.
type Layer struct {
	data    *dtile.File
	style   *grammar.Style
	regions map[regionsKey]*boundary.Regions // shared with the layers that With derives

	plans map[*grammar.Spec]*plan
	views [grammar.MaxZoom + 1][grammar.MaxScale]func() (*view, error)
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

// A plan is what a layer has for the zooms that share one Spec.
type plan struct {
	spec    *grammar.Spec
	classes *buffer.Selection
	stroke  *boundary.Regions
	// texture is the plan of the second attribute, if there is one.
	texture *plan
	// If the bins are regions:
	regions *boundary.Regions
	totals  func() (*rebin.Totals, error)
}

type regionsKey struct {
	sum     [32]byte
	feature string
	points  *grammar.Rebin
}

// NewLayer checks a style against a dataset, which must stay open, and reads
// the style's boundaries.
func NewLayer(data *store.Dataset, style *styles.Style) (*Layer, error) {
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
			n.views[zoom][i] = lazy(func() (*view, error) { return n.newView(zoom, i+1) })
		}
	}
	return n, nil
}

func (l *Layer) plan(spec *grammar.Spec, q Query) (p *plan, err error) {
	p = &plan{spec: spec}
	if p.classes, err = buffer.Select(l.data.Meta(), spec, q.By, q.Filter); err != nil {
		return nil, err
	}
	switch bins := &spec.Rebin; {
	case len(bins.Points) > 0:
		p.regions, err = l.cached(regionsKey{points: bins}, func() (*boundary.Regions, error) {
			return boundary.Voronoi(bins.Points, l.data.Meta().Grid)
		})
	case bins.Document != nil:
		if p.regions, err = l.boundaries(bins.Boundaries); err == nil && p.regions.CheckArea() != nil {
			err = fmt.Errorf("%s: %w", bins.Document.Name, p.regions.CheckArea())
		}
	}
	if err != nil {
		return nil, err
	}
	l.total(p)
	if spec.Compose.Texture != nil {
		if p.texture, err = l.texturePlan(p, q); err != nil {
			return nil, fmt.Errorf("compose.texture: %w", err)
		}
	}
	if spec.Stroke != nil {
		p.stroke, err = l.boundaries(spec.Stroke.Boundaries)
	}
	return p, err
}

func (l *Layer) total(p *plan) {
	if p.regions != nil {
		p.totals = lazy(func() (*rebin.Totals, error) {
			return rebin.Total(l.data, p.regions, p.classes, rebin.Aggregation(p.spec.Rebin.Aggregation))
		})
	}
}

// texturePlan has the bins and the filters of p, and the plain counts of another attribute.
func (l *Layer) texturePlan(p *plan, q Query) (_ *plan, err error) {
	meta, spec := l.data.Meta(), *p.spec
	spec.Select, spec.Reencoding, spec.Compose = grammar.Select{By: spec.Compose.Texture.By, Filter: spec.Select.Filter}, grammar.Reencoding{}, grammar.Compose{}
	if spec.Rebin.Aggregation = "sum"; spec.Select.By == "" {
		if len(meta.Attributes) < 2 {
			return nil, errors.New("the dataset has no second attribute")
		}
		spec.Select.By = meta.Attributes[1].Name
	}
	texture := &plan{spec: &spec, regions: p.regions}
	texture.classes, err = buffer.Select(meta, &spec, "", q.Filter)
	l.total(texture)
	return texture, err
}

func (l *Layer) boundaries(b grammar.Boundaries) (*boundary.Regions, error) {
	return l.cached(regionsKey{sum: b.Document.Sum, feature: b.Feature}, func() (*boundary.Regions, error) {
		regions, err := boundary.New(b.Document.Text, b.Feature, l.data.Meta().Grid)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.Document.Name, err)
		}
		return regions, nil
	})
}

// cached writes to l.regions only for the first layer, which meets every key.
func (l *Layer) cached(key regionsKey, load func() (*boundary.Regions, error)) (_ *boundary.Regions, err error) {
	if l.regions[key] == nil {
		l.regions[key], err = load()
	}
	return l.regions[key], err
}

// Footprint returns about the most bytes that the layer comes to hold, once every zoom has been drawn.
func (l *Layer) Footprint() (bytes int) {
	meta := l.data.Meta()
	for zoom := range l.views {
		p := l.plans[l.style.At(zoom)]
		bytes += 64<<10 + len(p.classes.Classes)<<13
		if cells := meta.Cells[min(zoom, meta.Grid.MaxZoom)]; p.spec.Compose.Mix == "sample" && cells <= sample.WholeCells {
			bytes += 24 * int(cells)
		}
	}
	for _, p := range l.plans {
		bytes += 64 * len(meta.Sets)
		if p.regions != nil {
			bytes += 16 * p.regions.Len() * len(p.classes.Classes)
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
func (l *Layer) view(zoom, scale int) (*view, error) {
	if err := grammar.CheckZoom(zoom); err != nil {
		return nil, err
	}
	if scale < 1 || scale > grammar.MaxScale {
		return nil, fmt.Errorf("scale %d is not 1 or 2", scale)
	}
	return l.views[zoom][scale-1]()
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

func (p *plan) frames() int {
	if mix := p.spec.Compose.Mix; mix == "separate" || mix == "time" {
		return max(len(p.classes.Classes), 1)
	}
	return 1
}

// lazy is sync.OnceValues, except that a failure is tried again.
func lazy[T any](compute func() (*T, error)) func() (*T, error) {
	var mu sync.Mutex
	var value *T
	return func() (*T, error) {
		mu.Lock()
		defer mu.Unlock()
		if value == nil {
			computed, err := compute()
			if err != nil {
				return nil, err
			}
			value = computed
		}
		return value, nil
	}
}
