package query

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
)

// GeoJSONStart is how all that RegionCounts.WriteGeoJSON writes begins, and no other program's file.
const GeoJSONStart = `{"type":"FeatureCollection","generator":"Densitile",`

// RegionCounts are the regions of a boundary file, each with its shape and its numbers.
type RegionCounts struct {
	// Inside is the count of all the regions, and Outside of what lies in none.
	Inside, Outside Amount

	regions  *boundary.Regions
	polygons []orb.MultiPolygon
	decimals int

	groups  *groups
	classes []int // the groups that some region has, in order
	sums    totals

	valueNames []string
	values     []map[string]Number // for each region, if there are valueNames
}

// CountRegions adds up each region of q.Source, by the classes of one attribute: by default, the first. Values are of
// a whole region.
func CountRegions(ctx context.Context, data *dtile.File, q CountQuery) (*RegionCounts, error) {
	meta := data.Meta()
	var attribute string
	switch len(q.By) {
	case 0:
	case 1:
		attribute = q.By[0]
	default:
		return nil, errors.New("by: a region's properties are the classes of one attribute; give one, or take the CSV")
	}
	c, err := newCounter(data, q)
	if err != nil {
		return nil, err
	}
	r := &RegionCounts{regions: c.regions, decimals: meta.Decimals}
	if r.groups, err = groupByOne(meta, attribute, q.Filter); err != nil {
		return nil, err
	}
	if err := r.findValues(ctx, c, q); err != nil {
		return nil, err
	}
	if r.sums, err = c.tally(ctx, data, r.groups); err != nil {
		return nil, err
	}
	r.addUp()
	r.polygons, err = q.Source.Polygons(meta.Grid)
	return r, err
}

// Len returns the number of regions.
func (r *RegionCounts) Len() int { return r.regions.Len() }

func (r *RegionCounts) findValues(ctx context.Context, c *counter, q CountQuery) error {
	for _, name := range q.Values {
		if name != "" && name != string(value.Count) && !slices.Contains(r.valueNames, name) {
			r.valueNames = append(r.valueNames, name)
		}
	}
	if r.valueNames == nil {
		return nil
	}
	q.By = nil
	counts, err := c.countValues(ctx, q)
	if err != nil {
		return err
	}
	r.values = make([]map[string]Number, r.Len())
	for _, row := range counts.Sets {
		if row.Region != nil {
			r.values[row.Region.Index] = row.Value
		}
	}
	return nil
}

// addUp finds Inside, Outside and the classes.
func (r *RegionCounts) addUp() {
	var inside, outside uint64
	for key, sum := range r.sums {
		if key.region == boundary.None {
			outside += sum.count
			continue
		}
		inside += sum.count
		r.classes = append(r.classes, key.group)
	}
	slices.Sort(r.classes)
	r.classes = slices.Compact(r.classes)
	r.Inside = r.amount(inside)
	r.Outside = r.amount(outside)
}

func (r *RegionCounts) amount(count uint64) Amount { return Amount{count: count, decimals: r.decimals} }

// WriteGeoJSON writes a feature for each region, in the order of their file, and one to a line.
func (r *RegionCounts) WriteGeoJSON(ctx context.Context, w io.Writer) error {
	text := []byte(GeoJSONStart + `"features":[`)
	for region := range r.Len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if region > 0 {
			text = append(text, ',')
		}
		text = append(text, "\n"+`{"type":"Feature","properties":`...)
		text = r.appendProperties(text, region)
		text = append(text, `,"geometry":`...)
		text = appendGeometry(text, r.polygons[region])
		if _, err := w.Write(append(text, '}')); err != nil {
			return err
		}
		text = text[:0]
	}
	_, err := w.Write(append(text, "\n]}\n"...))
	return err
}

// appendProperties gives every region the same properties, so that a GIS shows them as the columns of a table.
func (r *RegionCounts) appendProperties(text []byte, region int) []byte {
	quote := func(s string) {
		text, _ = jsontext.AppendQuote(text, s) // Bytes that are not UTF-8 are replaced.
	}
	name := func(s string) {
		text = append(text, ',')
		quote(s)
		text = append(text, ':')
	}
	countOf := func(class int) uint64 { return r.sums[tallyKey{region: region, group: class}].count }

	described := r.regions.Region(region, "")
	text = fmt.Appendf(text, `{"index":%d`, region)
	name("id")
	quote(described.ID)
	name("name")
	quote(described.Name)

	var total uint64
	for _, class := range r.classes {
		total += countOf(class)
	}
	name("total")
	text = append(text, r.amount(total).String()...)
	for _, class := range r.classes {
		name("class:" + r.groups.name(class))
		text = append(text, r.amount(countOf(class)).String()...)
	}
	for _, valueName := range r.valueNames {
		if len(r.valueNames) == 1 {
			name("value")
		} else {
			name("value:" + valueName)
		}
		text = append(text, cmp.Or(r.values[region][valueName], "null")...)
	}
	return append(text, '}')
}

// appendGeometry writes even one polygon as a MultiPolygon, since a layer of a GIS has one type of geometry.
func appendGeometry(text []byte, polygons orb.MultiPolygon) []byte {
	if len(polygons) == 0 {
		return append(text, "null"...)
	}
	coordinates, _ := json.Marshal(polygons) // Regions have only finite coordinates.
	return fmt.Appendf(text, `{"type":"MultiPolygon","coordinates":%s}`, coordinates)
}
