package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
)

type countsCmd struct {
	File string     `arg:"" help:"A .dtile file."`
	By   []string   `placeholder:"ATTRIBUTE" sep:"none" help:"Group by this; repeat for more. Default: every attribute, or none with --value."`
	Bbox *dtile.Box `placeholder:"W,S,E,N" help:"Count only this box, in degrees or a plane's units."`
	rowFlags
	Value []string `placeholder:"VALUE" sep:"none" help:"Print this too; repeat for more: ${values}."`
	sinceFlag
	Regions string `placeholder:"PATH#OBJECT" help:"Group by the regions of a boundary file too: TopoJSON, or any format that build reads."`
}

func (c *countsCmd) Run(ctx context.Context, con console) error {
	data, err := dtile.Open(c.File)
	if err != nil {
		return err
	}
	defer data.Close()
	rows, err := query.Terms(c.rowFlags).Select(data)
	if err != nil {
		return err
	}
	regions, object := feature.SplitPath(c.Regions)
	hintAtEmptyRanges(con, data.Meta(), c.Time, c.Since)
	stop := showActivity(con, "counting")
	counts, err := query.CountSets(ctx, rows.Data, query.CountQuery{
		By:      c.By,
		Filter:  rows.Filter,
		Box:     c.Bbox,
		Regions: regions,
		Feature: object,
		Values:  c.Value,
		Since:   c.Since,
	})
	stop()
	if err != nil {
		return err
	}
	return c.print(con, counts)
}

// print writes CSV with a row for each set: its region if counts are by region, its attributes' values, its count,
// and what --value asks for.
func (c *countsCmd) print(con console, counts *query.Counts) error {
	out := con.newCSV()
	writeRow := func(region, values, numbers []string) {
		if c.Regions == "" {
			region = nil
		}
		out.Write(slices.Concat(region, values, numbers)...)
	}
	columns := []string{"count"}
	for _, name := range c.Value {
		if name != "" && !slices.Contains(columns, name) {
			columns = append(columns, name)
		}
	}
	writeRow([]string{"index", "id", "name"}, counts.By, columns)
	for _, set := range counts.Sets {
		region := []string{"", "", ""} // for what lies in no region
		if set.Region != nil {
			region = []string{strconv.Itoa(set.Region.Index), set.Region.ID, set.Region.Name}
		}
		numbers := []string{set.Count.String()}
		for _, name := range columns[1:] {
			numbers = append(numbers, string(set.Value[name]))
		}
		writeRow(region, set.Values, numbers)
	}
	return out.Flush()
}
