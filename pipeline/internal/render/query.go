package render

import (
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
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
	Regions *RegionSource
	Names   bool
}

// adjust returns a spec as the query changes it. shown is the query's value, or else the spec's.
func (q *Query) adjust(spec *grammar.Spec, shown value.Value) *grammar.Spec {
	spec = spec.WithValue(shown.Text)
	if shown.Kind != value.Count {
		spec = spec.ForValue() // An assembly that had no bins now has some, which regions can replace.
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

// selectClasses is buffer.Select with the query's filters.
func (q *Query) selectClasses(meta *dtile.Meta, spec *grammar.Spec, by string) (*buffer.Selection, error) {
	notExcluded, err := meta.Except(q.Exclude)
	if err != nil {
		return nil, err
	}
	return buffer.Select(meta, spec, by, q.Filter, notExcluded)
}
