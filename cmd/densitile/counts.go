package main

import (
	"context"
	"strconv"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
)

type countsCmd struct {
	File string     `arg:"" help:"A .dtile file."`
	By   []string   `placeholder:"ATTRIBUTE" sep:"none" help:"Group by this; repeat for more. Default: every attribute."`
	Bbox *dtile.Box `placeholder:"W,S,E,N" help:"Count only this box, in degrees or a plane's units."`
	rowFlags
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
	stop := showActivity(con, "counting")
	counts, err := query.CountSets(ctx, rows.Data, query.CountQuery{
		By:      c.By,
		Filter:  rows.Filter,
		Box:     c.Bbox,
		Regions: regions,
		Feature: object,
	})
	stop()
	if err != nil {
		return err
	}
	return printCounts(con, counts, c.Regions != "")
}

// printCounts writes CSV with a row for each set: its region if counts are by region, its values, and its count.
func printCounts(con console, counts *query.Counts, byRegion bool) error {
	out := con.newCSV()
	writeRow := func(region, values []string, count string) {
		var row []string
		if byRegion {
			row = append(row, region...)
		}
		row = append(row, values...)
		row = append(row, count)
		out.Write(row...)
	}
	writeRow([]string{"index", "id", "name"}, counts.By, "count")
	for _, set := range counts.Sets {
		region := []string{"", "", ""} // for what lies in no region
		if set.Region != nil {
			region = []string{strconv.Itoa(set.Region.Index), set.Region.ID, set.Region.Name}
		}
		writeRow(region, set.Values, set.Count.String())
	}
	return out.Flush()
}
