package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/geo/boundary"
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
	Output  string `short:"o" placeholder:"NAME.geojson" help:"Write the regions with their numbers, in place of printing CSV."`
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
	q := query.CountQuery{
		By:      c.By,
		Filter:  rows.Filter,
		Box:     c.Bbox,
		Regions: regions,
		Feature: object,
		Values:  c.Value,
		Since:   c.Since,
	}
	if c.Output != "" {
		return c.writeRegions(ctx, con, rows.Data, q)
	}
	stop := showActivity(con, "counting")
	counts, err := query.CountSets(ctx, rows.Data, q)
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

// countedRegions is the kind of file that -o may replace. Other GeoJSON, such as the boundaries themselves, is not.
var countedRegions = atomicfile.KindWithPrefix("GeoJSON that counts wrote", query.GeoJSONStart)

// writeRegions replaces the output, whole or not at all, with the regions and their numbers.
func (c *countsCmd) writeRegions(ctx context.Context, con console, data *dtile.File, q query.CountQuery) error {
	if !strings.EqualFold(filepath.Ext(c.Output), ".geojson") {
		return fmt.Errorf("cannot write %q: -o takes a .geojson file; without it, CSV goes to standard output", c.Output)
	}
	if c.Regions == "" {
		return errors.New("-o writes regions with their numbers; give --regions too")
	}
	release, err := atomicfile.Claim(ctx, c.Output, countedRegions, con.say)
	if err != nil {
		return err
	}
	defer release()

	stop := showActivity(con, "counting")
	defer stop()
	if q.Source, err = boundary.LoadSource(q.Regions, q.Feature); err != nil {
		return err
	}
	counts, err := query.CountRegions(ctx, data, q)
	if err != nil {
		return err
	}
	err = atomicfile.Stream(c.Output, func(w io.Writer) error { return counts.WriteGeoJSON(ctx, w) })
	if err != nil {
		return err
	}
	stop()
	unit := data.Meta().Unit
	con.logf("Wrote %s: %s, with a total of %s",
		c.Output, plural(int64(counts.Len()), "region"), amount(counts.Inside.Float(), unit))
	if counts.Outside.Float() > 0 {
		con.logf("; another %s in no region", amount(counts.Outside.Float(), unit))
	}
	con.logf("\n")
	return nil
}
