package main

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/query"
)

type infoCmd struct {
	File string `arg:"" help:"A .dtile file."`
	JSON bool   `help:"Print JSON, with every value of every attribute."`
}

func (c *infoCmd) Run(con console) error {
	info, err := describe(c.File)
	if err != nil {
		return err
	}
	if c.JSON {
		return printJSON(con, info)
	}
	row := func(name, format string, args ...any) { con.printf("%-12s %s\n", name, fmt.Sprintf(format, args...)) }
	box := func(name string, b [4]float64) { row(name, "%.8g,%.8g,%.8g,%.8g", b[0], b[1], b[2], b[3]) }
	row("file", "%s, %s, format %d", c.File, humanize.Bytes(uint64(info.Bytes)), info.Format)
	row("id", "%s", info.ID)
	row("grid", "%s, zooms 0 to %d", info.CRS, info.MaxZoom)
	if info.Extent != nil {
		box("extent", *info.Extent)
	}
	box("bounds", info.Bounds)
	row("total", "%s in %s of %s", amount(info.Total), plural(info.Cells, "cell"), plural(int64(info.Sets), "set"))
	for _, a := range info.Attributes {
		row("attribute", "%s: %s", a.Name, listValues(a))
	}
	if len(info.Measures) > 0 {
		row("measures", "%s", strings.Join(info.Measures, ", "))
	}
	if info.Attribution != "" {
		row("attribution", "%s", info.Attribution)
	}
	return nil
}

func describe(path string) (*query.Info, error) {
	data, err := dtile.Open(path)
	if err != nil {
		return nil, err
	}
	defer data.Close()
	return query.Describe(data)
}

func amount(a query.Amount) string { return humanize.Commaf(a.Float()) }

func listValues(a query.AttributeInfo) string {
	const most = 8
	var shown []string
	for _, v := range a.Values[:min(len(a.Values), most)] {
		shown = append(shown, fmt.Sprintf("%s (%s)", v.Value, amount(v.Total)))
	}
	if len(a.Values) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(a.Values)-most))
	}
	return strings.Join(shown, ", ")
}
