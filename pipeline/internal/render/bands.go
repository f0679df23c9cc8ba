package render

import (
	"fmt"

	"github.com/densitile/densitile/internal/store/contents"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
)

// Bands returns the numbers that the layer's bins are made from at a zoom.
func (l *Layer) Bands(zoom int) (*contents.Bands, error) {
	p := l.zooms[zoom].plan
	switch {
	case p.incomplete != nil:
		return nil, p.incomplete
	case p.formula != nil && p.formula.Kind == value.Per:
		return nil, fmt.Errorf("value: %s is a number for each region, and a pixel has none", p.formula.Text)
	case p.formula != nil:
		return &contents.Bands{Data: p.data, Names: []string{p.formula.Name()}, ScanValues: p.formula.ScanValues}, nil
	}
	b := &contents.Bands{Data: p.data, OfSet: make([]int, len(p.data.Meta().Sets))}
	for _, class := range p.counted.Classes {
		b.Names = append(b.Names, class.Name)
	}
	for set := range b.OfSet {
		b.OfSet[set], _, _ = p.counted.Value(dtile.Cell{Set: uint16(set)})
	}
	return b, nil
}
