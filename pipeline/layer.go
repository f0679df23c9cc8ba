package pipeline

import (
	"errors"
	"fmt"
	"sync"

	"github.com/densitile/densitile/pipeline/internal/boundary"
	"github.com/densitile/densitile/pipeline/internal/buffer"
	"github.com/densitile/densitile/pipeline/internal/rebin"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

// A Layer is a dataset under a style. It works out each zoom's scale and each
// region's totals on first use and keeps them, so it is worth keeping itself.
// It is safe for concurrent use.
type Layer struct {
	data    *store.Dataset
	style   *styles.Style
	regions map[regionsKey]*boundary.Regions // shared with the layers that With derives

	plans map[*styles.Spec]*plan
	views [styles.MaxZoom + 1][MaxScale]func() (*view, error)
}

// A Query adjusts a layer without a new style.
type Query struct {
	// By, if not empty, is the attribute to colour by.
	By string
	// Filter narrows the style's own.
	Filter Filter
}

// A plan is what a layer has for the zooms that share one Spec.
type plan struct {
	spec    *styles.Spec
	classes *buffer.Selection
	stroke  *boundary.Regions
	// If the bins are regions:
	regions *boundary.Regions
	totals  func() (*rebin.Totals, error)
}

type regionsKey struct {
	sum     [32]byte
	feature string
}

// NewLayer checks a style against a dataset, which must stay open, and reads
// the style's boundaries.
func NewLayer(data *store.Dataset, style *styles.Style) (*Layer, error) {
	base := &Layer{data: data, style: style, regions: map[regionsKey]*boundary.Regions{}}
	return base.With(Query{})
}

// With returns the layer that l's dataset and style make under another query.
func (l *Layer) With(q Query) (*Layer, error) {
	n := &Layer{data: l.data, style: l.style, regions: l.regions, plans: map[*styles.Spec]*plan{}}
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

func (l *Layer) plan(spec *styles.Spec, q Query) (p *plan, err error) {
	p = &plan{spec: spec}
	if p.classes, err = buffer.Select(l.data.Meta(), spec, q.By, q.Filter); err != nil {
		return nil, err
	}
	if spec.Rebin.Regions() {
		if p.regions, err = l.boundaries(spec.Rebin.Boundaries); err != nil {
			return nil, err
		}
		if !p.regions.HasArea() {
			return nil, fmt.Errorf("%s: %w", spec.Rebin.Document.Name, errNoPolygons)
		}
		p.totals = lazy(func() (*rebin.Totals, error) {
			return rebin.Total(l.data, p.regions, p.classes, rebin.Aggregation(spec.Rebin.Aggregation))
		})
	}
	if spec.Stroke != nil {
		p.stroke, err = l.boundaries(spec.Stroke.Boundaries)
	}
	return p, err
}

var errNoPolygons = errors.New("it holds lines and no polygons, so no point can be in a region")

// boundaries writes to l.regions only for the first layer, which meets every key.
func (l *Layer) boundaries(b styles.Boundaries) (*boundary.Regions, error) {
	key := regionsKey{b.Document.Sum, b.Feature}
	if l.regions[key] == nil {
		regions, err := boundary.New(b.Document.Text, b.Feature, l.data.Meta().Grid)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.Document.Name, err)
		}
		l.regions[key] = regions
	}
	return l.regions[key], nil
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
