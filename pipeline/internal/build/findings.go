package build

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/loss"
)

// Findings are the contents of a pipeline.Advice. docs/binning.md describes each field of their JSON.
type Findings struct {
	// Total is the weight of the points.
	Total float64 `json:"total"`
	// Skipped is the number of rows that gave no point.
	Skipped int64 `json:"skipped"`
	// Resolution is the steps of x and of y. A continuous axis has 0.
	Resolution [2]float64 `json:"resolution"`
	// StripesFrom is the zoom from which standard binning shows those steps, or nil.
	StripesFrom *int `json:"stripesFrom"`

	// Plane is true if Zooms are in the data's units, and not in Web Mercator metres.
	Plane bool `json:"plane"`
	// Deviations, unless it is nil, has the standard deviations of x and of y, in which spatial losses are then measured.
	Deviations *[2]float64 `json:"standardDeviations"`
	Zooms      []zoomLoss  `json:"zooms"`
	// gridLoss is nil unless a BinSize was given. It is embedded so that its fields are at the top of the JSON.
	*gridLoss

	// Frequency is the frequency loss of the bins of gridLoss, or else of the pixels of FrequencyZoom.
	Frequency     []loss.Frequency `json:"frequency"`
	FrequencyZoom *int             `json:"frequencyZoom,omitempty"`

	// Flags are what is recommended for `densitile build`, and Rescale for a style.
	Flags   []string     `json:"flags"`
	Rescale loss.Rescale `json:"rescale"`
}

// Units returns those that spatial losses are measured in.
func (f *Findings) Units() loss.Units {
	if f.Deviations == nil {
		return loss.Units{1, 1}
	}
	return *f.Deviations
}

// A zoomLoss is the spatial loss of the pixels of one zoom.
type zoomLoss struct {
	Zoom int `json:"zoom"`
	// Pixel is a pixel's width and height.
	Pixel [2]float64 `json:"pixel"`
	loss.Spatial
}

// A gridLoss is the spatial loss of the grid that was asked about.
type gridLoss struct {
	BinSize [2]float64 `json:"binSize"`
	Origin  [2]float64 `json:"origin"`
	loss.Spatial
	// Bins has the x and y of each occupied bin's centre, and its count.
	Bins [][3]float64 `json:"bins"`
}

// String lays the findings out in tables, for a terminal.
func (f *Findings) String() string {
	p := newTablePrinter()
	p.line("%s points; x %s, and y %s.",
		humanize.Commaf(f.Total), describeStep(f.Resolution[0]), describeStep(f.Resolution[1]))
	if f.StripesFrom != nil {
		p.line("Standard binning makes stripes and gaps from about zoom %d.", *f.StripesFrom)
	}
	f.printZoomLosses(p)
	if f.gridLoss != nil {
		f.printGridLoss(p)
	}
	f.printFrequencyLosses(p)
	p.line("")
	p.line("Build with:  %s", strings.Join(f.Flags, " "))
	p.line(`Style with:  "rescale": %s`, f.Rescale)
	return p.finish()
}

func describeStep(step float64) string {
	if step == 0 {
		return "is continuous"
	}
	return "is rounded to steps of " + words.Number(step)
}

func (f *Findings) printZoomLosses(p *tablePrinter) {
	units := "Web Mercator metres"
	p.line("")
	switch {
	case f.Deviations != nil:
		units = "standard deviations"
		p.line("x and y are taken to have different units, so they are standardised: divided by %s and %s.",
			humanize.Commaf(f.Deviations[0]), humanize.Commaf(f.Deviations[1]))
		p.line("Widths and heights stay in the data's units. To measure in those too, give --units same.")
		p.line("")
	case f.Plane:
		units = "the data's units"
	}
	p.line("Spatial loss: the mean distance from a point to the centre of its pixel, in %s", units)
	p.cells("zoom", "width", "height", "standard", "random", "net")
	for _, z := range f.Zooms {
		p.row(strconv.Itoa(z.Zoom), z.Pixel[0], z.Pixel[1], z.Standard/f.Total, z.Random/f.Total, z.Net/f.Total)
	}
}

func (f *Findings) printGridLoss(p *tablePrinter) {
	g := f.gridLoss
	p.line("")
	p.line("The same for bins that are %v by %v from %v, %v in data coordinates",
		g.BinSize[0], g.BinSize[1], g.Origin[0], g.Origin[1])
	p.cells("occupied", "standard", "random", "net")
	p.row(humanize.Comma(int64(len(g.Bins))), g.Standard/f.Total, g.Random/f.Total, g.Net/f.Total)
}

func (f *Findings) printFrequencyLosses(p *tablePrinter) {
	bins := "those bins"
	if f.FrequencyZoom != nil {
		bins = fmt.Sprint("the pixels of zoom ", *f.FrequencyZoom)
	}
	p.line("")
	p.line("Frequency loss: the sum of squared errors when %s have a few shades", bins)
	p.cells("levels", "equal", "quantile", "log, equal", "log, quantile")
	for _, lost := range f.Frequency {
		p.row(strconv.Itoa(lost.Levels), lost.Equal, lost.Quantile, lost.LogEqual, lost.LogQuantile)
	}
}

// A tablePrinter makes text of lines and right-aligned tables. It writes to memory, so it cannot fail.
type tablePrinter struct {
	text    strings.Builder
	aligner *tabwriter.Writer
}

func newTablePrinter() *tablePrinter {
	const padding = 3
	p := new(tablePrinter)
	p.aligner = tabwriter.NewWriter(&p.text, 0, 0, padding, ' ', tabwriter.AlignRight)
	return p
}

func (p *tablePrinter) line(format string, args ...any) {
	_, _ = fmt.Fprintf(p.aligner, format+"\n", args...)
}

// cells prints a row of text. Rows that follow each other are aligned as one table.
func (p *tablePrinter) cells(texts ...string) { p.line("%s\t", strings.Join(texts, "\t")) }

// row prints a label and then numbers, to four significant digits.
func (p *tablePrinter) row(label string, values ...float64) {
	texts := []string{label}
	for _, v := range values {
		texts = append(texts, humanize.Commaf(numfmt.Round(v, 4)))
	}
	p.cells(texts...)
}

func (p *tablePrinter) finish() string {
	_ = p.aligner.Flush()
	return p.text.String()
}
