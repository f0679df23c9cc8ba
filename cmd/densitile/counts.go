package main

import (
	"context"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
	"github.com/densitile/densitile/internal/text/safecsv"
)

type countsCmd struct {
	File    string     `arg:"" help:"A .dtile file."`
	By      []string   `placeholder:"ATTRIBUTE" sep:"none" help:"Group by this; repeat for more. Default: every attribute."`
	Bbox    *dtile.Box `placeholder:"W,S,E,N" help:"Count only this box, in degrees or a plane's units."`
	Filter  []string   `placeholder:"ATTRIBUTE:VALUE" sep:"none" help:"Count only this value; repeat for more."`
	Regions string     `placeholder:"PATH#OBJECT" help:"Group by the regions of a TopoJSON or GeoJSON file too."`
}

func (c *countsCmd) Run(ctx context.Context, con console) error {
	data, err := dtile.Open(c.File)
	if err != nil {
		return err
	}
	defer data.Close()
	q := query.CountQuery{By: c.By, Box: c.Bbox}
	q.Regions, q.Feature = splitObject(c.Regions)
	if q.Filter, err = query.ParseFilter(data.Meta(), c.Filter); err != nil {
		return err
	}
	counts, err := query.CountSets(ctx, data, q)
	if err != nil {
		return err
	}
	place := func(fields ...string) []string {
		if c.Regions == "" {
			return nil
		}
		return fields
	}
	out := safecsv.NewWriter(con.out)
	out.Write(slices.Concat(place("index", "id", "name"), counts.By, []string{"count"})...)
	for _, set := range counts.Sets {
		region := place("", "", "")
		if r := set.Region; r != nil {
			region = place(strconv.Itoa(r.Index), r.ID, r.Name)
		}
		out.Write(slices.Concat(region, set.Values, []string{set.Count.String()})...)
	}
	return out.Flush()
}

// splitObject parts PATH#OBJECT, unless the # is part of a file's name.
func splitObject(arg string) (path, object string) {
	i := strings.LastIndexByte(arg, '#')
	if _, err := os.Stat(arg); i < 0 || err == nil {
		return arg, ""
	}
	return arg[:i], arg[i+1:]
}
