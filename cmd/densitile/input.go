package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline"
)

// pointFlags say where the points are, in a file or in a database.
type pointFlags struct {
	X       string     `placeholder:"COL" help:"The column of longitudes or x, by name or number. Default: lon, longitude, x and the like."`
	Y       string     `placeholder:"COL" help:"The column of latitudes or y."`
	Class   []string   `placeholder:"COL[:CUT]" sep:"none" help:"A column to colour and filter by; repeat for more. Cuts: quantiles=4, equal=8, breaks=0/10/100, top=20, year, month, weekday, hour."`
	Weight  string     `placeholder:"COL" help:"A column that says how much each row counts."`
	CRS     string     `placeholder:"EPSG:N|plane" help:"The coordinate system, or a plane for scatterplots and embeddings. Default: what the file declares, or degrees."`
	Extent  *dtile.Box `placeholder:"W,S,E,N" help:"Leave out points beyond this. On a plane it is what tile 0/0/0 covers; default: all the points."`
	Log     []string   `placeholder:"x|y" help:"Make this axis of a plane logarithmic; repeat for both."`
	Aspect  string     `placeholder:"equal" help:"Make a unit as long on both axes of a plane. Default: each axis fills the picture."`
	MaxZoom *int       `placeholder:"N" help:"The zoom of the finest cells, up to 20. Default: ${maxzoom}."`
}

// valueFlags say what a dataset keeps of the points besides their counts.
type valueFlags struct {
	Measure []string `placeholder:"COL" sep:"none" help:"A numeric column to draw means and sums of, and keep statistics of; repeat for more."`
	Time    string   `placeholder:"COL[:UNIT]" help:"A column of dates or times, to draw any range of; in a file, DATE+CLOCK joins two. Units: minute, hour, day, week, month, year. Default: one that suits the span."`
}

// fileFlags say how to read files.
type fileFlags struct {
	Geometry     string   `placeholder:"COL" help:"A column of WKT, WKB, GeoJSON or \"lat, lon\" pairs, in place of --x and --y."`
	ClassColumns []string `placeholder:"A,B,C" help:"A wide table: each of these columns is a class, and holds its count."`
	Resolution   *pair    `placeholder:"DX,DY" help:"The steps that x and y are rounded to. Default: detected."`
	MaxDots      int64    `placeholder:"N" help:"The most dots that the counts of polygons become; beyond it each weighs more. Default: 50 million."`
	TimeZone     string   `placeholder:"NAME" help:"The zone in which times are kept and cut, such as Europe/Paris or UTC. Default: --time and cuts take each time as it is written, and an axis puts those with a zone in UTC."`

	formatFlags
	Order string `group:"Overrides for what is detected" placeholder:"latlon|lonlat" help:"The order of a pair in one column."`
}

// formatFlags say how a file is written, whatever its columns mean.
type formatFlags struct {
	Format    string `group:"Overrides for what is detected" placeholder:"NAME" help:"One of: ${formatNames}."`
	Delimiter string `group:"Overrides for what is detected" placeholder:"CHAR" help:"One character, or tab or space."`
	Decimal   string `group:"Overrides for what is detected" placeholder:".|," help:"The decimal mark."`
	Encoding  string `group:"Overrides for what is detected" placeholder:"NAME" help:"Such as windows-1251, gbk or shift_jis."`
	NoHeader  bool   `group:"Overrides for what is detected" help:"The first row is data."`
	DateOrder string `group:"Overrides for what is detected" placeholder:"dmy|mdy" help:"How to read dates such as 01/02/2024."`
	Layer     string `group:"Overrides for what is detected" placeholder:"NAME" help:"The member of a zip or folder, or the sheet or layer of a file."`
}

func buildOptions(p *pointFlags, f *fileFlags) pipeline.BuildOptions {
	return pipeline.BuildOptions{
		X:            p.X,
		Y:            p.Y,
		Classes:      p.Class,
		Weight:       p.Weight,
		CRS:          p.CRS,
		Extent:       p.Extent,
		Log:          p.Log,
		Aspect:       p.Aspect,
		MaxZoom:      p.MaxZoom,
		Geometry:     f.Geometry,
		ClassColumns: f.ClassColumns,
		Resolution:   (*[2]float64)(f.Resolution),
		MaxDots:      f.MaxDots,
		Format:       f.Format,
		Delimiter:    f.Delimiter,
		Decimal:      f.Decimal,
		Encoding:     f.Encoding,
		NoHeader:     f.NoHeader,
		Order:        f.Order,
		DateOrder:    f.DateOrder,
		Layer:        f.Layer,
		TimeZone:     f.TimeZone,
	}
}

// A pair is two numbers with a comma between, or one number for both.
type pair [2]float64

func (p *pair) UnmarshalText(text []byte) (err error) {
	first, second, two := strings.Cut(string(text), ",")
	if !two {
		second = first
	}
	for i, field := range [...]string{first, second} {
		p[i], err = strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(p[i]) || math.IsInf(p[i], 0) {
			return fmt.Errorf("%q is not two numbers with a comma between", text)
		}
	}
	return nil
}
