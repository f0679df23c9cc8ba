package jsonrows

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// noColumn stands for the place of a column that is not there.
const noColumn = -1

// A field is a key of records. A feature's property and its own member are two fields, even under the same name.
type field struct {
	name       string
	isProperty bool
}

// columns builds a header from the fields that records turn out to have.
type columns struct {
	header *table.Header
	// places has the column of each field that some record has had.
	places map[field]int
	// geometry is the column that holds geometries under a key that means them. shapes hold them under other keys.
	geometry int
	shapes   []int

	// settled is true once the preview is read. From then on the header grows only by the names that flags give,
	// which come after the first settledNames.
	settled      bool
	settledNames int
}

func newColumns() *columns {
	header := &table.Header{Named: true, Unit: "record", Open: true}
	return &columns{header: header, places: map[field]int{}, geometry: noColumn}
}

// placeOf returns the column of a field, adding it while that is allowed.
func (c *columns) placeOf(f field) (column int, ok bool) {
	if column, ok := c.places[f]; ok {
		return column, true
	}
	twin, hasTwin := c.places[field{name: f.name, isProperty: !f.isProperty}]
	if c.settled {
		asked := slices.Index(c.header.Names[c.settledNames:], f.name)
		if asked < 0 || hasTwin {
			return noColumn, false
		}
		c.places[f] = c.settledNames + asked
		return c.places[f], true
	}
	if len(c.header.Names) >= maxColumns {
		return noColumn, false
	}

	column = len(c.header.Names)
	c.header.Names = append(c.header.Names, f.name)
	c.places[f] = column
	if hasTwin && f.isProperty {
		c.tellApart(twin, column)
	} else if hasTwin {
		c.tellApart(column, twin)
	}
	return column, true
}

// tellApart renames one of two columns that have the same name. The property keeps it, unless it is "geometry".
func (c *columns) tellApart(member, property int) {
	names := c.header.Names
	switch name := names[member]; {
	case name == geometryKey:
		names[property] = "properties." + name
	case name == "id" && !slices.Contains(names, "fid"):
		names[member] = "fid"
	default:
		names[member] = "feature." + name
	}
}

// declareGeometry makes a field the table's geometry, unless that is already a feature's own.
func (c *columns) declareGeometry(f field) {
	if c.settled {
		return
	}
	column, ok := c.placeOf(f)
	if ok && (c.geometry == noColumn || f == field{name: geometryKey}) {
		c.geometry = column
	}
}

func (c *columns) noteShape(f field) {
	if column, ok := c.placeOf(f); ok && !c.settled && !slices.Contains(c.shapes, column) {
		c.shapes = append(c.shapes, column)
	}
}

// namesPosition reports whether the columns have the position that is looked for. If none is, a geometry will do.
func (c *columns) namesPosition(options *table.Options) bool {
	if c.geometry != noColumn {
		c.header.Geometry = c.header.Names[c.geometry]
	}
	if options.NamesPosition == nil {
		return c.header.Geometry != ""
	}
	return options.NamesPosition(c.header)
}

// wouldTakeShape reports whether the first of the shapes would do as the position.
func (c *columns) wouldTakeShape(options *table.Options) bool {
	trial := *c.header
	trial.Geometry = trial.Names[c.shapes[0]]
	return options.NamesPosition == nil || options.NamesPosition(&trial)
}

// settle ends the preview. If that has no position, it adds the columns that a sample has from later records, and
// then turns to the shapes.
func (c *columns) settle(sample *columns, options *table.Options) {
	if !c.namesPosition(options) {
		byColumn := func(a, b field) int { return cmp.Compare(sample.places[a], sample.places[b]) }
		for _, f := range slices.SortedFunc(maps.Keys(sample.places), byColumn) {
			c.placeOf(f)
			if sample.places[f] == sample.geometry {
				c.declareGeometry(f)
			}
		}
	}
	if !c.namesPosition(options) && len(c.shapes) > 0 && c.wouldTakeShape(options) {
		c.header.Geometry = c.header.Names[c.shapes[0]]
		if len(c.shapes) > 1 {
			options.Hints.Add("the position is %s; for another, give --geometry %s",
				words.Quote(c.header.Geometry), words.Quote(c.header.Names[c.shapes[1]]))
		}
	}
	c.settled = true
	c.settledNames = len(c.header.Names)
}

// checkAllCame refuses a column that a flag has added to the header and no record has had.
func (c *columns) checkAllCame() error {
	if !c.settled {
		return nil
	}
	came := slices.Collect(maps.Values(c.places))
	for column := c.settledNames; column < len(c.header.Names); column++ {
		if name := c.header.Names[column]; !slices.Contains(came, column) {
			return fmt.Errorf("no record has %q; %s", name, words.Choices(name, c.header.Names[:c.settledNames]))
		}
	}
	return nil
}
