package render

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A plan is what a layer has for the zooms that share one Spec.
type plan struct {
	spec    *grammar.Spec
	classes *buffer.Selection
	stroke  *boundary.Regions
	// texture is the plan of the second attribute, if there is one.
	texture *plan
	// If the bins are regions:
	regions *boundary.Regions
	totals  lazy[rebin.Totals]
}

// A regionsKey names the boundaries of a document, or the Voronoi sites of a Rebin.
type regionsKey struct {
	sum     [32]byte
	feature string
	points  *grammar.Rebin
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
		if p.regions, err = l.boundaries(bins.Boundaries); err != nil {
			return nil, err
		}
		if err := p.regions.CheckArea(); err != nil {
			return nil, fmt.Errorf("%s: %w", bins.Document.Name, err)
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

// total gives a plan whose bins are regions the means to add them up.
func (l *Layer) total(p *plan) {
	if p.regions != nil {
		p.totals = newLazy(func(ctx context.Context) (*rebin.Totals, error) {
			return rebin.Total(ctx, l.data, p.regions, p.classes, rebin.Aggregation(p.spec.Rebin.Aggregation))
		})
	}
}

// texturePlan has the bins and the filters of p, and the plain counts of another attribute.
func (l *Layer) texturePlan(p *plan, q Query) (_ *plan, err error) {
	meta, spec := l.data.Meta(), *p.spec
	spec.Select = grammar.Select{By: spec.Compose.Texture.By, Filter: spec.Select.Filter}
	spec.Reencoding, spec.Compose = grammar.Reencoding{}, grammar.Compose{}
	spec.Rebin.Aggregation = "sum"
	if spec.Select.By == "" {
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

func (p *plan) frames() int {
	if mix := p.spec.Compose.Mix; mix == "separate" || mix == "time" {
		return max(len(p.classes.Classes), 1)
	}
	return 1
}
