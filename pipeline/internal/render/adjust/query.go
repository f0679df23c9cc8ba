// Package adjust says how a query changes a style: its value, texture, regions and classes.
package adjust

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A Query adjusts a layer without a new style. See pipeline.Query.
type Query struct {
	By      string
	Filter  map[string][]string
	Exclude map[string][]string
	Value   string
	Time    string
	Since   string
	Hold    string
	Domain  []float64
	Curve   string
	Texture string
	Regions *boundary.Source
	Names   bool
}

// Spec returns a spec as the query changes it. shown is the query's value, or else the spec's.
func (q *Query) Spec(spec *grammar.Spec, shown value.Value) *grammar.Spec {
	spec = spec.WithValue(shown.Text)
	if shown.Kind != value.Count {
		isDensity := showsDensity(spec, shown)
		spec = spec.ForValue() // An assembly that had no bins now has some, which regions can replace.
		if isDensity {
			spec.Rebin.Aggregation = string(rebin.Density)
		}
	}
	if q.Regions == nil {
		return spec
	}
	spec = spec.ByRegions()
	if shown.Kind != value.Count {
		spec = spec.ForValue()
	}
	return spec
}

// noTexture is the Query.Texture that takes a style's texture away, unless an attribute has that name.
const noTexture = "none"

// AttributeMean returns the value that select.mean asks for, or "" if the colours' attribute is not a measure too.
func (q *Query) AttributeMean(meta *dtile.Meta, spec *grammar.Spec) string {
	if !spec.Select.Mean || len(meta.Attributes) == 0 {
		return ""
	}
	attribute := cmp.Or(q.By, spec.Select.By, meta.Attributes[0].Name)
	if _, err := meta.SumIndex(attribute); err != nil {
		return ""
	}
	return "mean:" + attribute
}

// WithTexture returns a spec with the query's texture. A style that has none of its own gets lines.
func (q *Query) WithTexture(meta *dtile.Meta, spec *grammar.Spec) *grammar.Spec {
	if q.Texture == "" {
		return spec
	}
	textured := *spec
	isAttribute := slices.ContainsFunc(meta.Attributes, func(a dtile.Attribute) bool { return a.Name == q.Texture })
	switch {
	case q.Texture == noTexture && !isAttribute:
		textured.Compose.Texture = nil
	case spec.Compose.Texture == nil:
		textured.Compose.Texture = &grammar.Texture{By: q.Texture, Pattern: "lines"}
	default:
		textured.Compose.Texture = &grammar.Texture{By: q.Texture, Pattern: spec.Compose.Texture.Pattern}
	}
	return &textured
}

// showsDensity reports whether a value is divided by its bin's area, as an amount is where squares differ in size.
// That divides the bin's count too, so it is not done if the count decides how the bin is drawn.
func showsDensity(spec *grammar.Spec, shown value.Value) bool {
	isAmount := shown.Kind == value.Sum || shown.Kind == value.Change
	usesCount := spec.ValueScale.Fade.Number > 0 || spec.ValueScale.Least > 0 || spec.Smooth.Radius > 0
	return spec.Rebin.Type == "quadtree" && spec.Rebin.Aggregation == string(rebin.Density) && isAmount && !usesCount
}

// SelectClasses is buffer.Select with the query's filters.
func (q *Query) SelectClasses(meta *dtile.Meta, spec *grammar.Spec, by string) (*buffer.Selection, error) {
	notExcluded, err := meta.Except(q.Exclude)
	if err != nil {
		return nil, err
	}
	return buffer.Select(meta, spec, by, q.Filter, notExcluded)
}
