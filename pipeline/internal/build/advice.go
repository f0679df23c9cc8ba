package build

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/loss"
)

// Findings are the contents of Advice. docs/binning.md describes each field.
type Findings struct {
	// Total is the weight of the points, and Skipped the number of rows that gave none.
	Total   float64 `json:"total"`
	Skipped int64   `json:"skipped"`
	// Resolution is the step of each axis, or 0 if it has none.
	Resolution [2]float64 `json:"resolution"`
	// StripesFrom is the zoom from which standard binning shows those steps, or nil.
	StripesFrom *int `json:"stripesFrom"`
	// Plane is true if Zooms are in the data's units, and not in Web Mercator metres.
	Plane bool       `json:"plane"`
	Zooms []zoomLoss `json:"zooms"`
	// gridLoss is nil without a BinSize.
	*gridLoss
	// Frequency is that of the bins of gridLoss, or else of the pixels of FrequencyZoom.
	Frequency     []loss.Frequency `json:"frequency"`
	FrequencyZoom *int             `json:"frequencyZoom,omitempty"`
	// Flags are for `densitile build`, and Rescale is for a style.
	Flags   []string     `json:"flags"`
	Rescale loss.Rescale `json:"rescale"`
}

// A zoomLoss is the spatial loss of the pixels of one zoom.
type zoomLoss struct {
	Zoom  int        `json:"zoom"`
	Pixel [2]float64 `json:"pixel"`
	loss.Spatial
}

// A gridLoss is the spatial loss of one grid, and the centre and count of each occupied bin.
type gridLoss struct {
	BinSize [2]float64 `json:"binSize"`
	Origin  [2]float64 `json:"origin"`
	loss.Spatial
	Bins [][3]float64 `json:"bins"`
}

// String lays the findings out in tables, for a terminal.
func (a *Findings) String() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', tabwriter.AlignRight)
	a.write(table)
	_ = table.Flush() // Writing to memory cannot fail.
	return text.String()
}

func (a *Findings) write(w io.Writer) {
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }
	short := func(v float64) string { return humanize.Commaf(numfmt.Round(v, 4)) }
	row := func(label string, values ...float64) {
		for _, v := range values {
			label += "\t" + short(v)
		}
		printf("%s\t\n", label)
	}
	printf("%s points; x %s, and y %s.\n", humanize.Commaf(a.Total), describeStep(a.Resolution[0]), describeStep(a.Resolution[1]))
	if a.StripesFrom != nil {
		printf("Standard binning makes stripes and gaps from about zoom %d.\n", *a.StripesFrom)
	}
	units := "Web Mercator metres"
	if a.Plane {
		units = "the data's units"
	}
	printf("\nSpatial loss: the mean distance from a point to the centre of its pixel, in %s\n", units)
	row("zoom\twidth\theight\tstandard\trandom\tnet")
	for _, z := range a.Zooms {
		row(fmt.Sprint(z.Zoom), z.Pixel[0], z.Pixel[1], z.Standard/a.Total, z.Random/a.Total, z.Net/a.Total)
	}
	bins := "those bins"
	if g := a.gridLoss; g != nil {
		printf("\nThe same for bins of %v by %v from %v, %v, in data coordinates\n", g.BinSize[0], g.BinSize[1], g.Origin[0], g.Origin[1])
		row("occupied\tstandard\trandom\tnet")
		row(humanize.Comma(int64(len(g.Bins))), g.Standard/a.Total, g.Random/a.Total, g.Net/a.Total)
	} else {
		bins = fmt.Sprint("the pixels of zoom ", *a.FrequencyZoom)
	}
	printf("\nFrequency loss: the sum of squared errors when %s have a few shades\n", bins)
	row("levels\tequal\tquantile\tlog, equal\tlog, quantile")
	for _, f := range a.Frequency {
		row(fmt.Sprint(f.Levels), f.Equal, f.Quantile, f.LogEqual, f.LogQuantile)
	}
	printf("\nBuild with:  %s\n", strings.Join(a.Flags, " "))
	printf("Style with:  \"rescale\": {\"type\": %q, \"levels\": %d}\n", a.Rescale.Type, a.Rescale.Levels)
}

func describeStep(step float64) string {
	if step == 0 {
		return "is continuous"
	}
	return "is rounded to steps of " + words.Number(step)
}
