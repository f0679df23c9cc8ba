package matrix

import (
	"cmp"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// maxClasses is the most that are kept apart. Beyond it, the smallest are one class.
const maxClasses = 24

// Classes are the values of an attribute, as they are sampled and drawn.
type Classes struct {
	attribute string
	list      []decorate.MatrixClass // in the order of the key
	ofValue   []uint8                // indices of list
	rows      int
}

// NewClasses takes an attribute, and the number of rows that have each of its values.
func NewClasses(attribute dtile.Attribute, counts []int) *Classes {
	var named []int // values, from the largest
	for value, count := range counts {
		if count > 0 {
			named = append(named, value)
		}
	}
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })
	var others []int
	if len(named) > maxClasses {
		others = named[maxClasses-1:]
		named = named[:maxClasses-1]
	}

	c := &Classes{attribute: attribute.Name, ofValue: make([]uint8, len(counts))}
	add := func(name string, color palette.Color, values ...int) {
		class := decorate.MatrixClass{Name: name, Ink: paint.Of(grammar.Color(color))}
		for _, value := range values {
			c.ofValue[value] = uint8(len(c.list))
			class.Rows += counts[value]
		}
		c.list = append(c.list, class)
		c.rows += class.Rows
	}

	missing := slices.Index(attribute.Values, dtile.Missing)
	namesMissing := slices.Contains(named, missing)
	named = slices.DeleteFunc(named, func(value int) bool { return value == missing })
	isSequence := attribute.Ordered && len(named) > 1
	if isSequence {
		slices.Sort(named)
	}
	for i, value := range named {
		color := palette.Clear.Color(i)
		if isSequence {
			color = palette.Sequential(i, len(named))
		}
		add(attribute.Values[value], color, value)
	}
	if len(others) > 0 {
		add(dtile.Other, palette.Other(), others...)
	}
	if namesMissing {
		add(dtile.Missing, palette.Missing(), missing)
	}
	return c
}
