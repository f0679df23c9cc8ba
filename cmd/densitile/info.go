package main

import (
	"fmt"
	"slices"
	"strings"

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
	printInfo(con, c.File, info)
	return nil
}

// printInfo writes a table of two columns, for a person.
func printInfo(con console, path string, info *query.Info) {
	row := func(name, format string, args ...any) {
		con.printf("%-12s %s\n", name, fmt.Sprintf(format, args...))
	}
	row("file", "%s, %s, format %d", path, fileSize(info.Bytes), info.Format)
	row("id", "%s", info.ID)
	row("grid", "%s, zooms 0 to %d", info.CRS, info.MaxZoom)
	var axes dtile.Axes
	if info.Axes != nil && *info.Axes != axes {
		axes = *info.Axes
		row("axes", "x is %s, y is %s", axes.X, axes.Y)
	}
	if info.Extent != nil {
		row("extent", "%s", listSides(axes, *info.Extent))
	}
	row("bounds", "%s", listSides(axes, info.Bounds))
	if info.Focus != info.Bounds {
		row("focus", "%s", listSides(axes, info.Focus))
	}
	row("total", "%s in %s of %s", describeTotal(info), plural(info.Cells, "cell"), plural(int64(info.Sets), "set"))
	if info.Weight != "" {
		row("weight", "%s", info.Weight)
	}
	for _, attribute := range info.Attributes {
		row("attribute", "%s: %s", attribute.Name, listValues(attribute, info.Unit))
	}
	if len(info.Measures) > 0 {
		row("measures", "%s", listMeasures(info))
	}
	if info.Time != nil {
		row("time", "%s", describeTime(info.Time))
	}
	if info.Attribution != "" {
		row("attribution", "%s", info.Attribution)
	}
}

// describeTotal gives lengths their unit, as in "1,204 km × trips".
func describeTotal(info *query.Info) string {
	total := amount(info.Total.Float(), info.Unit)
	if info.Unit != "" {
		total += " " + info.Unit
	}
	if info.Unit != "" && info.Weight != "" {
		total += " × " + info.Weight
	}
	return total
}

// listMeasures marks the measures that have no sums, as those of format 1 do not.
func listMeasures(info *query.Info) string {
	names := slices.Clone(info.Measures)
	for i, name := range names {
		if !slices.Contains(info.Sums, name) {
			names[i] += " (no means)"
		}
	}
	return strings.Join(names, ", ")
}

// describeTime writes the span as --time takes it.
func describeTime(span *query.TimeInfo) string {
	ends := slices.Compact([]string{span.From, span.To})
	return fmt.Sprintf("%s by the %s, %s", span.Column, span.Unit, strings.Join(ends, "/"))
}

// describe opens a dataset only for as long as it takes to describe it.
func describe(path string) (*query.Info, error) {
	data, err := dtile.Open(path)
	if err != nil {
		return nil, err
	}
	defer data.Close()
	return query.Describe(data)
}

// listSides writes a box as --bbox takes it.
func listSides(axes dtile.Axes, box [4]float64) string {
	sides := make([]string, len(box))
	for i, side := range box {
		sides[i] = fmt.Sprintf("%.8g", side)
		if axis := axes.Both()[i%2]; axis.IsTime() {
			sides[i] = axis.Text(side)
		}
	}
	return strings.Join(sides, ",")
}

// listValues writes the first few values of an attribute with their totals, and says how many more there are.
func listValues(attribute query.AttributeInfo, unit string) string {
	const mostShown = 8
	var items []string
	for i, value := range attribute.Values {
		if i == mostShown {
			items = append(items, fmt.Sprintf("and %d more", len(attribute.Values)-mostShown))
			break
		}
		items = append(items, fmt.Sprintf("%s (%s)", value.Value, amount(value.Total.Float(), unit)))
	}
	return strings.Join(items, ", ")
}
