package render

import (
	"cmp"
	"context"
	"fmt"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// A plan is what a layer has for the zooms that share one Spec: all that can be
// settled, or refused, before a zoom is read. It does not change once it is made.
type plan struct {
	times
	spec    *grammar.Spec
	written *grammar.Spec // spec as the style has it, before a query's regions changed it
	traits  assemble.Traits
	classes *buffer.Selection
	// profile is the dataset's if the scale is auto. Other scales see piles as they do any cell.
	profile *dtile.Profile
	// profileErr waits until something is drawn, since damage to the dataset is no fault of the style.
	profileErr error

	// hasQueryDomain is true if the domain of spec is the query's.
	hasQueryDomain bool

	// regions are the bins, or nil if the bins are local: pixels, or the shapes of a lattice.
	regions *boundary.Regions
	// totals are the values of the regions, which are the same at every zoom.
	totals lazy.Value[rebin.Totals]
	// drawnTotals are the same, or the buffers of the value if the regions show one.
	drawnTotals lazy.Value[rebin.Totals]

	// counted are the classes whose numbers a feature has: the style's, neither summed nor normalized.
	counted *buffer.Selection
	// countedTotals are their sums in the regions.
	countedTotals lazy.Value[rebin.Totals]

	// formula is nil unless the bins show a value.
	formula *valuemap.Formula
	// incomplete says what the value needs of a query, and has not been given. The style is sound, but cannot be drawn.
	incomplete error

	// texture is the plan of the second attribute, or nil if the style has no texture.
	texture *plan
	// stroke is the boundaries that are drawn on top, or nil.
	stroke *boundary.Regions
	// chosen are the regions of the query, or nil. They are the bins too, unless the assembly has none.
	chosen *boundary.Regions
	// naming is the landmarks, or nil.
	naming *Naming
}

func newPlan(ranges times, spec *grammar.Spec, cache regionCache, sites siteCache, q Query) (*plan, error) {
	meta := ranges.data.Meta()
	written := spec
	shown, err := value.Parse(meta, cmp.Or(q.Value, spec.Value, q.AttributeMean(meta, spec)))
	if err != nil {
		return nil, err
	}
	if meta.Unit != "" {
		spec = spec.ForLines(shown.Kind == value.Count && !tellsLinesApart(meta, cmp.Or(q.By, spec.Select.By)))
	}
	spec = q.WithTexture(meta, q.Spec(spec, shown))
	spec, err = spec.WithDomain(q.Domain, q.Curve, shown.Kind != value.Count)
	if err != nil {
		return nil, err
	}
	classes, err := q.SelectClasses(meta, spec, q.By)
	if err != nil {
		return nil, err
	}
	p := &plan{times: ranges, spec: spec, written: written, traits: assemble.TraitsOf(spec), classes: classes}
	if spec.Compose.Assembly().SumsClasses {
		p.classes = classes.Summed()
	}
	p.hasQueryDomain = q.Domain != nil
	p.totals = lazy.New(p.addUpRegions)
	p.drawnTotals = p.totals
	p.loadProfile()
	if err := p.prepareCounts(classes, q); err != nil {
		return nil, err
	}

	p.naming, err = p.newNaming(classes, sites, q)
	if err != nil {
		return nil, err
	}
	if err := p.findRegions(cache, q.Regions); err != nil {
		return nil, err
	}
	p.incomplete = p.checkValue(shown)
	if shown.Kind != value.Count && p.incomplete == nil {
		if err := p.useValue(shown); err != nil {
			return nil, err
		}
	}
	if attribute := p.textureAttribute(q); attribute != "" {
		p.texture, err = p.texturePlan(q, attribute)
		if err != nil {
			return nil, fmt.Errorf("compose.texture: %w", err)
		}
	}
	if spec.Stroke != nil {
		p.stroke, err = cache.boundaries(spec.Stroke.Boundaries, p.grid())
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// tellsLinesApart reports whether the classes of lines are worth their colours: they are asked for by name, or are in
// order, or are few. Many would mostly be a grey "other", and grey again where they share a route.
func tellsLinesApart(meta *dtile.Meta, by string) bool {
	const few = 10
	if len(meta.Attributes) == 0 {
		return false
	}
	first := meta.Attributes[0]
	return by != "" || first.Ordered || len(first.Values) > 1 && len(first.Values) <= few
}

func (p *plan) loadProfile() {
	if p.spec.Rescale.IsAuto() {
		p.profile, p.profileErr = p.data.Profile()
	}
	if p.profile == nil {
		p.profile = &dtile.Profile{Occupied: p.data.Meta().Occupied, Small: p.data.Meta().Small}
	}
}

// textureAttribute returns the attribute that the plan's texture shows, or "" if it has no texture or none is free.
func (p *plan) textureAttribute(q Query) string {
	texture := p.spec.Compose.Texture
	attributes := p.data.Meta().Attributes
	coloured := p.classes.Attribute
	averaged := p.spec.Select.Mean && p.spec.Value == "mean:"+coloured
	switch {
	case texture == nil:
		return ""
	case texture.By != "" || len(attributes) == 0:
		return texture.By
	case p.formula != nil && !averaged: // The colours show no attribute, so theirs is free.
		return coloured
	case len(attributes) == 1:
		return ""
	case attributes[1].Name == coloured && (q.By != "" || averaged):
		return attributes[0].Name
	default:
		return attributes[1].Name
	}
}

// texturePlan returns a plan with the bins and the filters of p, whose classes
// are the plain counts of the texture's attribute.
func (p *plan) texturePlan(q Query, attribute string) (*plan, error) {
	meta := p.data.Meta()
	spec := *p.spec
	own := p.spec.Select
	spec.Select = grammar.Select{By: attribute, Filter: own.Filter, Exclude: own.Exclude, Order: own.Order}
	spec.Reencoding = grammar.Reencoding{}
	spec.Compose = grammar.Compose{}
	spec.Rebin.Aggregation = string(rebin.Sum)
	classes, err := q.SelectClasses(meta, &spec, "")
	if err != nil {
		return nil, err
	}
	texture := &plan{times: p.times, spec: &spec, classes: classes, profile: p.profile, regions: p.regions}
	texture.totals = lazy.New(texture.addUpRegions)
	texture.drawnTotals = texture.totals
	texture.counted = classes
	texture.countedTotals = texture.totals
	return texture, nil
}

func (p *plan) addUpRegions(ctx context.Context) (*rebin.Totals, error) {
	return rebin.AggregateRegions(ctx, p.data, p.regions, p.classes, rebin.Aggregation(p.spec.Rebin.Aggregation))
}

func (p *plan) grid() dtile.Grid { return p.data.Meta().Grid }

// frames returns the number of pictures that a window has.
func (p *plan) frames() int {
	if p.spec.Compose.Assembly().Frames == grammar.OneFrame {
		return 1
	}
	return max(len(p.classes.Classes), 1)
}

// hasPixelBins reports whether each world pixel is a bin, as it is if the style does not rebin.
func (p *plan) hasPixelBins() bool { return p.spec.Rebin.Type == "none" }

// drawsStrokes reports whether the plan's cells are drawn by a pen, which is what "spread: auto" means for lines.
func (p *plan) drawsStrokes() bool {
	spec := p.spec
	isPlain := p.hasPixelBins() && spec.Smooth.Radius == 0 && spec.Rebin.Aggregation != string(rebin.Density)
	return p.data.Meta().Unit != "" && spec.Spread.Radius.Word == "auto" && isPlain && !p.traits.Unbinned
}
