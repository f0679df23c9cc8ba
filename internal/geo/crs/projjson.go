package crs

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
	"github.com/densitile/densitile/internal/geo/crs/registry"
	"github.com/densitile/densitile/internal/text/words"
)

// A jsonSystem has the keys of all of PROJJSON's types of system.
type jsonSystem struct {
	jsonObject
	Type             string
	Datum            *jsonDatum
	Ensemble         *jsonDatum `json:"datum_ensemble"`
	CoordinateSystem struct {
		Subtype string
		Axis    []struct {
			Direction string
			Unit      jsonUnit
		}
	} `json:"coordinate_system"`
	Base           *jsonSystem `json:"base_crs"`
	Conversion     jsonOperation
	Components     []*jsonSystem
	Source         *jsonSystem `json:"source_crs"`
	Target         *jsonSystem `json:"target_crs"`
	Transformation jsonOperation
}

type jsonObject struct {
	Name string
	ID   jsonID
	IDs  []jsonID
}

type jsonID struct {
	Authority string
	Code      json.RawMessage // a number or a string
}

type jsonDatum struct {
	jsonObject
	Ellipsoid struct {
		Radius            jsonMeasure
		SemiMajor         jsonMeasure `json:"semi_major_axis"`
		SemiMinor         jsonMeasure `json:"semi_minor_axis"`
		InverseFlattening float64     `json:"inverse_flattening"`
	}
	Meridian struct{ Longitude jsonMeasure } `json:"prime_meridian"`
}

type jsonOperation struct {
	Method     struct{ Name string }
	Parameters []struct {
		Name  string
		Value any // a number, or the name of a grid
		Unit  jsonUnit
	}
}

// A jsonUnit is its size in metres or radians, or 0 if it is left out.
type jsonUnit float64

func (u *jsonUnit) UnmarshalJSON(data []byte) error {
	var unit struct {
		Factor float64 `json:"conversion_factor"`
	}
	switch string(data) {
	case `"metre"`, `"meter"`, `"unity"`:
		unit.Factor = 1
	case `"degree"`:
		unit.Factor = geodesy.Degree
	default:
		if json.Unmarshal(data, &unit) != nil || unit.Factor <= 0 {
			return fmt.Errorf("the unit %s has no size", words.Quote(string(data)))
		}
	}
	*u = jsonUnit(unit.Factor)
	return nil
}

func (u jsonUnit) metres() float64  { return cmp.Or(float64(u), 1) }
func (u jsonUnit) degrees() float64 { return degreesPer(cmp.Or(float64(u), geodesy.Degree)) }

// A jsonMeasure is a plain number of metres or degrees, or a value with its unit.
type jsonMeasure struct {
	Value float64
	Unit  jsonUnit
}

func (m *jsonMeasure) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &m.Value) == nil {
		return nil
	}
	type withoutMethods jsonMeasure
	return json.Unmarshal(data, (*withoutMethods)(m))
}

func (m jsonMeasure) metres() float64 { return m.Value * m.Unit.metres() }

func (o jsonObject) code() string {
	for _, id := range append([]jsonID{o.ID}, o.IDs...) {
		if code, ok := readCode(id.Authority + ":" + strings.Trim(string(id.Code), `"`)); ok {
			return code
		}
	}
	return ""
}

func readPROJJSON(text string) (*definition, error) {
	var system jsonSystem
	if err := json.Unmarshal([]byte(text), &system); err != nil {
		return nil, err
	}
	return system.define(0)
}

func (s *jsonSystem) define(depth int) (*definition, error) {
	switch {
	case s == nil:
		return nil, errors.New("a part of it is missing")
	case depth > maxNesting:
		return nil, fmt.Errorf("it is nested more than %d deep", maxNesting)
	case s.Source != nil:
		return s.defineBound(depth)
	case len(s.Components) > 0:
		return s.Components[0].define(depth + 1)
	}
	d := newDefinition()
	d.title = s.Name
	d.claim = s.code()
	d.form = s.form()
	var unit jsonUnit
	for _, axis := range slices.Backward(s.CoordinateSystem.Axis) {
		d.axes = slices.Insert(d.axes, 0, strings.ToLower(axis.Direction))
		unit = axis.Unit
	}
	switch {
	case d.form == registry.Geographic:
		s.defineDatum(d)
		d.unit = unit.degrees()
	case d.form == registry.Projected && s.Base != nil:
		s.Base.defineDatum(d)
		d.unit = unit.metres()
		d.method = s.Conversion.Method.Name
		for _, p := range s.Conversion.Parameters {
			value, ok := p.Value.(float64)
			if !ok {
				return nil, fmt.Errorf("the parameter %s is not a number", words.Quote(p.Name))
			}
			d.set(p.Name, value, units{angle: p.Unit.degrees(), length: p.Unit.metres(), scale: p.Unit.metres()})
		}
	}
	return d, nil
}

func (s *jsonSystem) form() string {
	switch {
	case s.Type == "EngineeringCRS":
		return localForm
	case s.Type == "VerticalCRS":
		return verticalForm
	case strings.HasPrefix(s.Type, "Derived"):
		return derivedForm
	case s.Type == "ProjectedCRS", s.Base != nil:
		return registry.Projected
	case s.CoordinateSystem.Subtype == "Cartesian":
		return geocentricForm
	}
	return registry.Geographic
}

func (s *jsonSystem) defineDatum(d *definition) {
	datum := cmp.Or(s.Datum, s.Ensemble, new(jsonDatum))
	d.datumNames = []string{registry.DatumName(datum.code()), datum.Name, s.code(), s.Name}
	d.meridian = datum.Meridian.Longitude.Value * datum.Meridian.Longitude.Unit.degrees()
	figure := datum.Ellipsoid
	radius := cmp.Or(figure.SemiMajor.metres(), figure.Radius.metres())
	d.ellipsoid = geodesy.NewEllipsoid(radius, figure.InverseFlattening)
	if minor := figure.SemiMinor.metres(); minor != 0 {
		d.ellipsoid.Flattening = 1 - minor/radius
	}
}

// defineBound reads a system that comes with its own way to another datum.
func (s *jsonSystem) defineBound(depth int) (*definition, error) {
	d, err := s.Source.define(depth + 1)
	if err != nil || s.Target == nil {
		return d, err
	}
	target, err := s.Target.define(depth + 1)
	if err != nil {
		return nil, err
	}
	const ppm = 1e-6
	wanted := [7]float64{1, 1, 1, geodesy.ArcSecond, geodesy.ArcSecond, geodesy.ArcSecond, ppm}
	var numbers [7]float64
	for _, p := range s.Transformation.Parameters {
		if i := slices.Index(shiftParameters, registry.Key(p.Name)); i >= 0 {
			value, _ := p.Value.(float64)
			numbers[i] = value * cmp.Or(float64(p.Unit)/wanted[i], 1)
		}
	}
	d.setShift(s.Transformation.Method.Name, target, numbers)
	return d, nil
}
