package dtile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/internal/text/words"
)

// Limits of the format.
const (
	MaxZoom       = 20
	MaxSets       = 65535
	MaxAttributes = 8
	MaxMeasures   = 16
	// MaxSumDecimals is the most decimal places of a measure's value that are added up.
	MaxSumDecimals = 15
)

// Everything names the one class of a dataset with no attributes, or of all classes summed.
const Everything = "all"

// The values of Schema.Unit.
const (
	Kilometres = "km"
	PlaneUnits = "units"
)

// A Schema says what the cells of a dataset mean.
type Schema struct {
	Grid       Grid        `json:"grid"`
	Attributes []Attribute `json:"attributes"`
	// Sets lists, for each set, the index of its value in each attribute. It is sorted. A dataset with no attributes
	// has one set, which is empty.
	Sets [][]int `json:"sets"`
	// Decimals is the number of decimal places in a count: with 6, a cell whose Count is 1500000 holds 1.5.
	Decimals    int    `json:"decimals"`
	Attribution string `json:"attribution,omitzero"`
	// Measures names the numeric columns that the sample holds.
	Measures []string `json:"measures,omitempty"`
	// Sums lists those of the measures whose sums are stored with the cells.
	Sums []Summed `json:"sums,omitempty"`
	// Time is nil if the cells have none.
	Time *period.Axis `json:"time,omitempty"`
	// Weight names what a count is the sum of, or is "" if a count is of rows.
	Weight string `json:"weight,omitzero"`
	// Unit is that of the lengths that a dataset of lines holds, before any Weight: Kilometres or PlaneUnits.
	// It is "" for points.
	Unit string `json:"unit,omitzero"`
	// Parts, after a merge, are the ids of the builds that were added up, sorted. They are no part of the id.
	Parts []string `json:"parts,omitempty"`
	// Columns names x and y, for the axes of a plane.
	Columns [2]string `json:"columns,omitzero"`
}

// Summed is a measure whose sums are stored.
type Summed struct {
	Name string `json:"name"`
	// Decimals is the number of decimal places in a value. A sum has those of a count as well.
	Decimals int `json:"decimals"`
	// Largest is the greatest size of any value, whatever its sign.
	Largest float64 `json:"largest"`
}

func (s Summed) isInvalid() bool { return s.Decimals < 0 || s.Decimals > MaxSumDecimals }

// An Attribute is a categorical column.
type Attribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	// Ordered says that the order of Values has meaning, as it has for months.
	Ordered bool `json:"ordered,omitzero"`
	// Cut is what made the values from a column, such as "month" or "breaks=0/10".
	Cut string `json:"cut,omitzero"`
	// ColorOrder, after a merge, lists the values in the order in which they take colours.
	ColorOrder []string `json:"colororder,omitempty"`
}

// Amount returns the quantity that a stored count stands for.
func (s *Schema) Amount(count uint64) float64 {
	return float64(count) / math.Pow10(s.Decimals)
}

// Subject says what the amounts are of, as in "count", "population", "km" or "km × trips".
func (s *Schema) Subject() string {
	length := s.Unit
	if s.Unit == PlaneUnits {
		length = "length"
	}
	if length != "" && s.Weight != "" {
		return length + " × " + s.Weight
	}
	return cmp.Or(length, s.Weight, "count")
}

// AttributeNames returns the names of the attributes, in order, in a new slice.
func (s *Schema) AttributeNames() []string {
	names := make([]string, len(s.Attributes))
	for i, attribute := range s.Attributes {
		names[i] = attribute.Name
	}
	return names
}

// AttributeIndex returns the index of the attribute with a name. Its error tells the user what the choices are.
func (s *Schema) AttributeIndex(name string) (int, error) {
	names := s.AttributeNames()
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	if len(names) == 0 {
		return 0, fmt.Errorf("there is no attribute %s; the dataset was built without --class", words.Quote(name))
	}
	return 0, fmt.Errorf("there is no attribute %s; %s", words.Quote(name), words.Choices(name, names))
}

// ValueIndex returns the index of one of the values, however its accents are composed. Its error tells the user what
// the choices are.
func (a *Attribute) ValueIndex(value string) (int, error) {
	if i := slices.Index(a.Values, norm.NFC.String(value)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s has no value %s; %s", a.Name, words.Quote(value), words.Choices(value, a.Values))
}

// among reports, for each of the values, whether it is in a list, which may be as long as they are.
func (a *Attribute) among(list []string) ([]bool, error) {
	indexOf := make(map[string]int, len(a.Values))
	for i, value := range a.Values {
		indexOf[value] = i
	}
	listed := make([]bool, len(a.Values))
	for _, value := range list {
		i, found := indexOf[value]
		if !found {
			var err error
			if i, err = a.ValueIndex(value); err != nil {
				return nil, err
			}
		}
		listed[i] = true
	}
	return listed, nil
}

// SumNames returns the names of the measures that have sums.
func (s *Schema) SumNames() (names []string) {
	for _, sum := range s.Sums {
		names = append(names, sum.Name)
	}
	return names
}

// SumIndex returns the index in Sums of the measure with a name. Its error tells the user how to get one.
func (s *Schema) SumIndex(name string) (int, error) {
	names := s.SumNames()
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	rebuild := "rebuild the dataset with --measure " + words.Printable(name)
	switch {
	case slices.Contains(s.Measures, name):
		return 0, fmt.Errorf("the dataset has only a sample of %s, and no sums; %s, and heed any hint",
			words.Quote(name), rebuild)
	case len(names) == 0:
		return 0, fmt.Errorf("there is no measure %s; %s", words.Quote(name), rebuild)
	default:
		return 0, fmt.Errorf("there is no measure %s (%s); to add it, %s",
			words.Quote(name), words.Choices(name, names), rebuild)
	}
}

// CheckTime returns an error that tells the user what to do if the dataset has no time.
func (s *Schema) CheckTime() error {
	if s.Time == nil {
		return errors.New("the dataset has no time; rebuild it with --time COLUMN")
	}
	return nil
}

// ParseTime reads a range of the dataset's time, as period.Axis.ParseRange does. It returns nil for no text.
func (s *Schema) ParseTime(text string) (*period.Range, error) {
	if text == "" {
		return nil, nil
	}
	if err := s.CheckTime(); err != nil {
		return nil, err
	}
	r, err := s.Time.ParseRange(text)
	if err != nil {
		return nil, err
	}
	return &r, nil
}

// Keep reports, for each set, whether it passes all the filters. A filter maps the names of attributes to values. A
// set passes if it has one of those values for every attribute named.
func (s *Schema) Keep(filters ...map[string][]string) ([]bool, error) {
	keep := slices.Repeat([]bool{true}, len(s.Sets))
	for _, filter := range filters {
		// In order of name, so that the same filter always gives the same error.
		for _, name := range slices.Sorted(maps.Keys(filter)) {
			if err := s.keepOnly(keep, name, filter[name]); err != nil {
				return nil, fmt.Errorf("filter: %w", err)
			}
		}
	}
	return keep, nil
}

// Except returns the filter that keeps every value but some, which are listed for each attribute.
func (s *Schema) Except(excluded map[string][]string) (map[string][]string, error) {
	filter := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(excluded)) {
		index, err := s.AttributeIndex(name)
		if err != nil {
			return nil, fmt.Errorf("exclude: %w", err)
		}
		attribute := &s.Attributes[index]
		unwanted, err := attribute.among(excluded[name])
		if err != nil {
			return nil, fmt.Errorf("exclude: %w", err)
		}
		filter[name] = nil
		for i, value := range attribute.Values {
			if !unwanted[i] {
				filter[name] = append(filter[name], value)
			}
		}
	}
	return filter, nil
}

// DescribeFilters returns a phrase for each attribute that some filters narrow, such as "without race w". It names the
// values that are kept, or those that are not if they are fewer.
func (s *Schema) DescribeFilters(filters ...map[string][]string) []string {
	var phrases []string
	for _, attribute := range s.Attributes {
		isKept := slices.Repeat([]bool{true}, len(attribute.Values))
		for _, filter := range filters {
			if values, narrows := filter[attribute.Name]; narrows {
				passes, _ := attribute.among(values) // Keep reports a value that there is not.
				for i := range passes {
					isKept[i] = isKept[i] && passes[i]
				}
			}
		}
		byKept := map[bool][]string{}
		for i, value := range attribute.Values {
			byKept[isKept[i]] = append(byKept[isKept[i]], value)
		}
		if kept, dropped := byKept[true], byKept[false]; len(kept) <= len(dropped) {
			phrases = append(phrases, "only "+attribute.Name+" "+words.List(kept))
		} else if len(dropped) > 0 {
			phrases = append(phrases, "without "+attribute.Name+" "+words.List(dropped))
		}
	}
	return phrases
}

// keepOnly clears keep for each set whose value of the named attribute is not among values.
func (s *Schema) keepOnly(keep []bool, name string, values []string) error {
	index, err := s.AttributeIndex(name)
	if err != nil {
		return err
	}
	attribute := &s.Attributes[index]
	wanted, err := attribute.among(values)
	if err != nil {
		return err
	}
	for set, setValues := range s.Sets {
		if !wanted[setValues[index]] {
			keep[set] = false
		}
	}
	return nil
}

// validate checks the limits of the format, and that every index in Sets is in range.
func (s *Schema) validate() error {
	extent := s.Grid.Extent
	switch {
	case s.Grid.MaxZoom < 0 || s.Grid.MaxZoom > MaxZoom:
		return fmt.Errorf("maximum zoom %d is outside 0..%d", s.Grid.MaxZoom, MaxZoom)
	case s.Grid.Plane && (extent.West >= extent.East || extent.South >= extent.North):
		return errors.New("the extent of the plane has no area")
	case !s.Grid.Axes.X.Holds(extent.West) || !s.Grid.Axes.Y.Holds(extent.South):
		return errors.New("the extent of a log axis is not above zero")
	case len(s.Attributes) > MaxAttributes:
		return fmt.Errorf("%d attributes are more than the limit of %d", len(s.Attributes), MaxAttributes)
	case len(s.Sums) > MaxMeasures || slices.ContainsFunc(s.Sums, Summed.isInvalid):
		return errors.New("the sums are too many, or have too many decimal places")
	case len(s.Sets) == 0 || len(s.Sets) > MaxSets:
		return fmt.Errorf("the number of sets, %d, is outside 1..%d", len(s.Sets), MaxSets)
	}
	if s.Time != nil {
		if err := s.Time.Validate(); err != nil {
			return err
		}
	}
	for _, attribute := range s.Attributes {
		if !attribute.colorOrderIsWhole() {
			return fmt.Errorf("the colour order of %s does not list its values", attribute.Name)
		}
	}
	for set, values := range s.Sets {
		if len(values) != len(s.Attributes) {
			return fmt.Errorf("set %d has %d values for %d attributes", set, len(values), len(s.Attributes))
		}
		for i, attribute := range s.Attributes {
			if values[i] < 0 || values[i] >= len(attribute.Values) {
				return fmt.Errorf("set %d names a value that %s lacks", set, attribute.Name)
			}
		}
	}
	return nil
}
