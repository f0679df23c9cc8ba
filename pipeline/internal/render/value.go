package render

import (
	"context"
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/scale"
	"github.com/densitile/densitile/pipeline/internal/render/valuemap"
)

// This file has what a plan and a view do differently when the bins show a value, such as a mean, and not classes.

// checkValue returns what the plan's value needs of a query and has not been given. The plan must have its regions.
func (p *plan) checkValue(v value.Value) error {
	switch {
	case v.Kind == value.Per && p.regions == nil:
		return fmt.Errorf("value: %s needs regions; give some, or a style that rebins by a boundary file", v.Text)
	case v.Kind == value.Change && (p.since == nil || p.data.Range() == nil):
		return errors.New("value: change needs two ranges: time, and since to compare it with")
	default:
		return nil
	}
}

// useValue gives the plan the formula of a value that checkValue has passed.
func (p *plan) useValue(v value.Value) (err error) {
	inputs := valuemap.Inputs{Data: p.data, Since: p.since, Keep: p.classes.Kept(), Smoothed: p.spec.Smooth.Radius > 0}
	if v.Kind == value.Per {
		if inputs.Divisors, err = p.regions.Divisors(v.Property); err != nil {
			return fmt.Errorf("value: %w", err)
		}
	}
	p.formula, err = valuemap.NewFormula(v, inputs)
	p.drawnTotals = lazy.New(func(ctx context.Context) (*rebin.Totals, error) {
		return p.formula.AddUpRegions(ctx, p.regions)
	})
	return err
}

func (p *plan) showsChange() bool { return p.formula != nil && p.formula.Kind == value.Change }

// newValueMap finds the scale of the plan's value. r is the recipe of its counts.
func (p *plan) newValueMap(ctx context.Context, r recipe) (*valuemap.Map, error) {
	bins, err := p.sampleValue(ctx, r)
	if err != nil {
		return nil, err
	}
	return valuemap.NewMap(p.valueSetting(r), bins), nil
}

func (p *plan) sampleValue(ctx context.Context, r recipe) (*scale.Sample, error) {
	if p.regions == nil {
		r.formula = p.formula
		return r.sample(ctx)
	}
	totals, err := p.drawnTotals(ctx)
	if err != nil {
		return nil, err
	}
	return scale.SampleOf(totals.Values, totals.Classes), nil
}

// valueSetting takes the recipe of the plan's counts.
func (p *plan) valueSetting(r recipe) valuemap.Setting {
	s := valuemap.Setting{
		Formula: p.formula,
		Look:    &p.spec.ValueScale,
		Units:   valuemap.Units{PerAmount: 1, PerWeight: 1, Small: r.small()},
		Dark:    decorate.IsDark(p.spec),
	}
	if p.regions != nil {
		return s
	}
	kernel := r.kernel()
	s.Smoothed = kernel.Smooths()
	s.Points = r.shapes == nil && !s.Smoothed && (r.spread > 0 || r.isolation > 0)
	s.PerAmount = r.quantity().PerValue
	s.PerWeight = s.PerAmount
	if r.shapes == nil { // A smoothed pixel rests on the rows near it, and not on the little of each that it holds.
		s.PerWeight = 1 / kernel.Peak()
	}
	return s
}

// valueQuantity says what the plan's value is. r is the recipe of its counts.
func (p *plan) valueQuantity(r recipe) decorate.Quantity {
	if !p.formula.IsAmount() {
		return decorate.Quantity{Name: p.formula.Name(), PerValue: 1}
	}
	r.formula = p.formula
	q := p.quantity(r)
	return decorate.Quantity{Name: q.Name, PerValue: 1, Whole: q.Whole && p.showsChange()}
}

// valueSubject returns what the legend says of a value map. r is the recipe of the plan's counts.
func (p *plan) valueSubject(m *valuemap.Map, r recipe) *decorate.ValueSubject {
	count := p.quantity(r).Name
	if m.Smoothed && r.shapes == nil {
		count = r.subject() + " nearby"
	}
	return &decorate.ValueSubject{Map: m, Quantity: p.valueQuantity(r), Count: count}
}

// An inspectedValue is the value of the bin at one place.
type inspectedValue struct {
	// Value is nil if the bin has none.
	Value      *float64 `json:"value"`
	ValueLabel string   `json:"valueLabel"`
	ValueName  string   `json:"valueName"`
}

// inspectValue takes the recipe of the plan's counts, and the data vector of a bin of its value.
func (p *plan) inspectValue(r recipe, bin []float64) *inspectedValue {
	const precision = 5e-3 // of the label, as a share of the value
	found := &inspectedValue{ValueName: p.valueQuantity(r).Name}
	setting := p.valueSetting(r)
	if v, ok := setting.Value(bin); ok {
		found.Value = &v
		found.ValueLabel = p.formula.Label(v, precision*max(v, -v), p.spec.Legend.Format)
	}
	return found
}
