package build

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
	"github.com/densitile/densitile/pipeline/internal/build/scan"
)

// checkMergeable names the first way in which a dataset differs from the first of the
// parts, and the flags that would mend it.
func checkMergeable(other *dtile.Meta, parts []*part) error {
	first := parts[0].Meta()
	switch {
	case first.Grid.Plane != other.Grid.Plane:
		return errors.New("one is a map and the other a plane; build both with the same --crs")
	case first.Unit != other.Unit:
		return fmt.Errorf("it holds %s, which cannot be added to %s", describeUnit(other), describeUnit(first))
	case first.Unit != "" && (first.Weight == "") != (other.Weight == ""):
		return fmt.Errorf("it holds %s, not %s; build both with --weight, or neither", other.Subject(), first.Subject())
	case first.Grid.Axes != other.Grid.Axes:
		return fmt.Errorf("its axes are %s and %s, not %s and %s; build both with the same --x, --y and --log",
			other.Grid.Axes.X, other.Grid.Axes.Y, first.Grid.Axes.X, first.Grid.Axes.Y)
	case first.Grid.Extent != other.Grid.Extent:
		extent := first.Grid.Axes.Text(extentOfAll(parts))
		return fmt.Errorf("their planes have different extents; build both with one that holds all the points, "+
			"such as --extent %s --max-zoom %d", extent, first.Grid.MaxZoom)
	case first.Grid.MaxZoom != other.Grid.MaxZoom:
		return fmt.Errorf("its maximum zoom is %d, not %d; build it with --max-zoom %[2]d",
			other.Grid.MaxZoom, first.Grid.MaxZoom)
	case !strings.EqualFold(classFlags(first), classFlags(other)):
		return fmt.Errorf("its attributes are those of %s; build it with %s", classFlags(other), classFlags(first))
	case !slices.EqualFunc(first.Measures, other.Measures, strings.EqualFold):
		return fmt.Errorf("its measures are %q; build it with %s",
			other.Measures, repeatedFlag("--measure", first.Measures))
	case first.Time != nil && other.Time == nil:
		return fmt.Errorf("it has no time; build it with --time %s", first.Time.Column)
	case first.Time == nil && other.Time != nil:
		return fmt.Errorf("only it has time; build both with --time %s, or neither", other.Time.Column)
	}
	// A value that one dataset kept may be among the other's lumped rest, and cannot be parted from it.
	for i, attribute := range first.Attributes {
		if strings.HasPrefix(attribute.Cut, "top") && !slices.Equal(attribute.Values, other.Attributes[i].Values) {
			return fmt.Errorf("the top values of %[1]s are not the same; "+
				"build both with --class %[1]s, and use select.top in the style", attribute.Name)
		}
	}
	return nil
}

func describeUnit(meta *dtile.Meta) string {
	if meta.Unit == "" {
		return "counts of points"
	}
	return meta.Unit + " of lines"
}

// extentOfAll returns the least box that holds the extent of every part.
func extentOfAll(parts []*part) dtile.Box {
	all := parts[0].Meta().Grid.Extent
	for _, p := range parts[1:] {
		extent := p.Meta().Grid.Extent
		all.West = min(all.West, extent.West)
		all.South = min(all.South, extent.South)
		all.East = max(all.East, extent.East)
		all.North = max(all.North, extent.North)
	}
	return all
}

// classFlags returns the flags that give a dataset's attributes.
func classFlags(meta *dtile.Meta) string {
	var classes []string
	for _, attribute := range meta.Attributes {
		class := attribute.Name
		if attribute.Cut != "" {
			class += ":" + attribute.Cut
		}
		classes = append(classes, class)
	}
	return repeatedFlag("--class", classes)
}

// repeatedFlag returns "--class a --class b", or "no --class".
func repeatedFlag(flag string, values []string) string {
	if len(values) == 0 {
		return "no " + flag
	}
	return flag + " " + strings.Join(values, " "+flag+" ")
}

// uniteSchemas returns the schema that holds the sets of all the parts, and tells each
// part the numbers that its sets have there. The parts have passed checkMergeable.
func uniteSchemas(parts []*part, notify func(string)) (dtile.Schema, error) {
	schema := parts[0].Meta().Schema
	schema.Attribution = uniteAttributions(parts)

	var values [][]string // of the first part's sets, then the second's, and so on
	var weight float64
	for _, p := range parts {
		meta := p.Meta()
		schema.Decimals = max(schema.Decimals, meta.Decimals)
		schema.Weight = cmp.Or(schema.Weight, meta.Weight)
		for set := range meta.Sets {
			values = append(values, valuesOfSet(meta, set))
			weight += meta.Amount(meta.Totals[set])
		}
	}
	sets := scan.NumberSets(concatAttributes(parts), values)
	if len(sets.Values) > dtile.MaxSets {
		return dtile.Schema{}, fmt.Errorf("together the datasets have %d combinations of values, "+
			"over the limit of %d; build them with fewer --class columns, or with cuts",
			len(sets.Values), dtile.MaxSets)
	}
	if !bin.Fits(weight, schema.Decimals > 0) {
		return dtile.Schema{}, bin.ErrOverflow
	}
	if err := uniteTimes(&schema, parts, notify); err != nil {
		return dtile.Schema{}, err
	}
	uniteSums(&schema, parts, weight, notify)
	schema.Attributes = sets.Attributes
	schema.Sets = sets.Values
	for i := range schema.Attributes {
		if !schema.Attributes[i].Ordered && len(parts) > 1 {
			schema.Attributes[i].ColorOrder = uniteColorOrders(parts, i)
		}
	}

	numbers := sets.Renumber
	for _, p := range parts {
		n := len(p.Meta().Sets)
		p.renumber = numbers[:n]
		numbers = numbers[n:]
	}
	return schema, nil
}

// uniteTimes gives a merged schema the span of all the parts, and tells notify if that makes the first's unit longer.
func uniteTimes(schema *dtile.Schema, parts []*part, notify func(string)) (err error) {
	if schema.Time == nil {
		return nil
	}
	var axes []*period.Axis
	for _, p := range parts {
		axes = append(axes, p.Meta().Time)
	}
	if schema.Time, err = period.Unite(axes); err != nil {
		return fmt.Errorf("the datasets differ: %w", err)
	}
	united := schema.Time
	// A daily part has a shorter unit than the dataset that it is added to, which loses nothing that was there.
	if united.Unit.Longer(axes[0].Unit) && !united.Stated && !united.IsExact() {
		notify(fmt.Sprintf("Hint: the span is now so long that time is kept by the %s; to keep it by the %s, "+
			"build every part with --time %s:%[2]s", united.Unit, axes[0].Unit, united.Column))
	}
	return nil
}

// valuesOfSet returns the value that a set has for each attribute.
func valuesOfSet(meta *dtile.Meta, set int) []string {
	values := make([]string, len(meta.Sets[set]))
	for attribute, index := range meta.Sets[set] {
		values[attribute] = meta.Attributes[attribute].Values[index]
	}
	return values
}

// concatAttributes returns the attributes with the values of all the parts, which may repeat.
func concatAttributes(parts []*part) []dtile.Attribute {
	attributes := slices.Clone(parts[0].Meta().Attributes)
	for _, p := range parts[1:] {
		for i, attribute := range p.Meta().Attributes {
			attributes[i].Values = slices.Concat(attributes[i].Values, attribute.Values)
		}
	}
	return attributes
}

// uniteColorOrders returns the first part's colour order of an attribute, and then
// the values that each later part adds.
func uniteColorOrders(parts []*part, attribute int) []string {
	var order []string
	listed := map[string]bool{}
	for _, p := range parts {
		for _, value := range p.Meta().ColorOrder(attribute) {
			if !listed[value] {
				listed[value] = true
				order = append(order, value)
			}
		}
	}
	return order
}

// uniteAttributions lists each credit once, even if some parts were themselves merged.
func uniteAttributions(parts []*part) string {
	const separator = " | "
	var credits []string
	for _, p := range parts {
		for credit := range strings.SplitSeq(p.Meta().Attribution, separator) {
			if credit != "" && !slices.Contains(credits, credit) {
				credits = append(credits, credit)
			}
		}
	}
	return strings.Join(credits, separator)
}
