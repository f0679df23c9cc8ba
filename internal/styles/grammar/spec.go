package grammar

import "math"

// A Spec is a style as it holds at one zoom, with every default filled in.
//
// The tags of these types are the grammar: the parser takes each key's name,
// choices, range and default from them, and the schema its description too. A
// tag cannot be broken, so each key has one line, however long. Sizes are in
// screen pixels.
type Spec struct {
	Description string     `key:"description" doc:"What the style shows."`
	Background  Color      `key:"background" doc:"The colour behind the ink."`
	Select      Select     `key:"select" doc:"Which classes there are."`
	Smooth      Smooth     `key:"smooth" doc:"Gaussian smoothing, which keeps the total."`
	Spread      Spread     `key:"spread" doc:"Discs that make lone points show."`
	Lines       Lines      `key:"lines" doc:"The look of a dataset of lines or tracks."`
	Reencoding  Reencoding `key:"reencoding" doc:"The look of each class."`
	Rebin       Rebin      `key:"rebin" doc:"The areas that counts are aggregated over."`
	Rescale     Rescale    `key:"rescale" doc:"How a value becomes an intensity t from 0 to 1."`
	Compose     Compose    `key:"compose" doc:"How the classes of a bin are drawn together."`
	Value       string     `key:"value" doc:"What a bin shows in place of its classes: share:ATTRIBUTE:VALUE, difference:ATTRIBUTE:A:B, mean:MEASURE, sum:MEASURE, per:PROPERTY or change."`
	ValueScale  ValueScale `key:"valueScale" doc:"How a value becomes a colour."`
	Contour     *Contour   `key:"contour" doc:"Lines of equal value, for each class."`
	Legend      Legend     `key:"legend" default:"true" doc:"The legend, or false to leave it out of figures."`
	Axis        Axis       `key:"axis" default:"false" doc:"Axes on figures: true, or their titles."`
	Data        *Data      `key:"data" doc:"What render draws when it is given no dataset."`
	Stroke      *Stroke    `key:"stroke" doc:"Boundaries drawn on top."`
	Landmarks   *Landmarks `key:"landmarks" doc:"Names on the map, placed so that none covers another."`

	// OnDarkGround is no key; ForLines sets it.
	OnDarkGround bool
}

// Select turns a dataset's sets into classes.
type Select struct {
	By        string `key:"by" doc:"The attribute whose values are the classes; by default the first."`
	Filter    Groups `key:"filter" doc:"For each attribute, the values that are kept."`
	Exclude   Groups `key:"exclude" doc:"For each attribute, the values that are left out."`
	Combine   Groups `key:"combine" doc:"For each new class, the values that it adds up."`
	Top       int    `key:"top" min:"1" max:"63" doc:"Keep this many of the largest classes, and add up the rest as \"other\"."`
	Order     string `key:"order" enum:"size,natural" default:"size" doc:"With natural, numbers and ISO dates keep their own order, (missing) is grey and last, and a filter names the rare values that it leaves."`
	Normalize bool   `key:"normalize" doc:"Divide each class by its own total."`
	Mean      bool   `key:"mean" doc:"If the attribute is a measure too, show that measure's mean in place of the classes."`
}

// Smooth blurs the counts.
type Smooth struct {
	Radius float64 `key:"radius" min:"0" max:"32" doc:"The standard deviation."`
}

// Spread adds each cell to a disc around it.
type Spread struct {
	Radius   Amount `key:"radius" min:"0" max:"32" word:"auto" doc:"The radius; \"auto\" picks one for each zoom from how sparse it is."`
	KeepSize bool   `key:"keepSize" doc:"Give a point as much ink on @2x tiles as at 1x. Otherwise it is drawn finer there."`
}

// Reencoding gives classes their names and colours.
type Reencoding struct {
	Label    Channel[LabelScale]    `key:"label" doc:"Names in the legend."`
	Color    ColorChannel           `key:"color" doc:"Colours."`
	Hatching Channel[HatchingScale] `key:"hatching" doc:"Angles of hatching."`
}

// A Channel is one visual property of the classes.
type Channel[S any] struct {
	Scale S `key:"scale" doc:"Pairs each class in domain with an entry of range."`
}

// A ColorChannel is the Channel of colours.
type ColorChannel struct {
	Scheme string     `key:"scheme" enum:"classic,clear" default:"classic" doc:"The colours of classes that scale gives none; clear suits colour-blind readers."`
	Scale  ColorScale `key:"scale" doc:"Pairs each class in domain with an entry of range."`
}

// A LabelScale renames classes.
type LabelScale struct {
	Domain []Name `key:"domain" doc:"Classes; by default all, in order."`
	Range  []Name `key:"range" doc:"Their names."`
}

// A ColorScale colours classes.
type ColorScale struct {
	Domain []Name  `key:"domain" doc:"Classes; by default those of the label scale, or all in order."`
	Range  []Color `key:"range" doc:"Their colours."`
	Range0 []Color `key:"range0" doc:"Their colours at t = 0; transparent by default."`
}

// A HatchingScale turns the lines of classes.
type HatchingScale struct {
	Domain []Name    `key:"domain" doc:"Classes; by default those of the label scale, or all in order."`
	Range  []float64 `key:"range" min:"-360" max:"360" doc:"Their angles, in degrees clockwise from vertical."`
}

// Rebin says what a bin is.
type Rebin struct {
	Type        string       `key:"type" enum:"none,square,rect,hex,triangle,quadtree,voronoi,topojson,geojson" default:"none" doc:"The shape of the bins; none is pixels."`
	Aggregation string       `key:"aggregation" enum:"sum,mean,max,min,density" default:"sum" doc:"How a bin's pixels make its value; for a quadtree that is filled with colour, density by default."`
	Size        int          `key:"size" min:"1" max:"512" default:"10" doc:"The width of a bin; for quadtree, of the smallest, rounded to a power of two; for voronoi, the number of sites to a tile."`
	Width       int          `key:"width" min:"1" max:"512" doc:"The width of a rect; by default size."`
	Height      int          `key:"height" min:"1" max:"512" doc:"The height of a rect; by default size."`
	Depth       int          `key:"depth" min:"0" max:"8" default:"3" doc:"How many times the largest squares of a quadtree may split."`
	Capacity    Amount       `key:"capacity" min:"0" word:"auto" default:"auto" doc:"The count above which a square of a quadtree splits; \"auto\" follows the zoom."`
	Points      [][2]float64 `key:"points" doc:"The sites of fixed voronoi regions, as [x, y] in data coordinates."`
	Boundaries
	Name   string `key:"name" doc:"The property that names a region; by default name, or another that looks like it."`
	Stroke Color  `key:"stroke" doc:"The colour of the bins' outlines."`
}

// Boundaries are the polygons of a file, or of an inline TopoJSON or GeoJSON document.
type Boundaries struct {
	URL string `key:"url" doc:"A boundary file, such as TopoJSON, GeoJSON, a GeoPackage or a Shapefile, relative to the style."`
	// Document is the inline document, or the contents of URL.
	Document *Document `key:"topojson" doc:"The document itself, in place of url."`
	Feature  string    `key:"feature" doc:"The TopoJSON object or the layer; needed if there are several."`
}

// Rescale maps a value to an intensity.
type Rescale struct {
	Type     string    `key:"type" enum:"linear,sqrt,cbrt,pow,log,equidepth,auto" default:"linear" doc:"The curve; auto follows the data."`
	Of       string    `key:"of" enum:"class,total" default:"class" doc:"What a bin's strength follows: each class's own value, or the sum of them."`
	PerClass bool      `key:"perClass" doc:"Give each class a scale of its own, so that a small one shows beside a large one."`
	Curve    string    `key:"curve" enum:"equalized,linear,sqrt" default:"equalized" doc:"For auto: the curve. Linear and sqrt run from 0, which suits sizes."`
	Equalize float64   `key:"equalize" min:"0" max:"1" default:"0.5" doc:"For auto, where contrast goes: 1 is evenly over the picture, and 0 is where most points are."`
	Quick    bool      `key:"quick" doc:"For auto, and for a value: find the scale of a large zoom from a smaller sample."`
	Exponent float64   `key:"exponent" min:"0.01" max:"100" default:"2" doc:"The power, for pow."`
	Levels   int       `key:"levels" min:"2" max:"256" doc:"The number of steps; 4 by default for equidepth, and continuous otherwise."`
	Domain   []float64 `key:"domain" min:"0" doc:"[lo, hi], fixed for every zoom."`
	Clip     float64   `key:"clip" min:"0.01" max:"1" default:"1" doc:"The quantile that is taken as hi."`
	Floor    float64   `key:"floor" min:"0" max:"1" doc:"The least intensity of a value that is not empty."`
}

// IsAuto reports whether the scale follows the data, and so depends on no pile of points and on no unit.
func (r *Rescale) IsAuto() bool { return r.Type == "auto" }

// IsEqualized reports whether the curve follows the data too.
func (r *Rescale) IsEqualized() bool { return r.CurveType() == "equalized" }

// CurveType returns Type, or for auto the Curve.
func (r *Rescale) CurveType() string {
	if r.IsAuto() {
		return r.Curve
	}
	return r.Type
}

// Compose says how the classes of a bin are drawn together. Assemblies lists
// the values of Mix, and the keys that go with each.
type Compose struct {
	Mix       Mix       `key:"mix" default:"mean" doc:"The assembly."`
	Mixing    string    `key:"mixing" enum:"additive,multiplicative,subtractive" default:"additive" doc:"How blend combines colours."`
	Threshold float64   `key:"threshold" min:"0" default:"1" doc:"The least value that invmin considers."`
	Ramp      Ramp      `key:"ramp" default:"viridis" doc:"The colours of total: viridis, magma or a list."`
	Size      float64   `key:"size" min:"1" max:"512" doc:"The size of a patch (8 by default), of a class's stripe (8 for propline, 4 for hatching) or of a dot (2)."`
	Grow      bool      `key:"grow" doc:"Draw the dots of dotdensity larger at zooms where points are sparse."`
	WidthProp Amount    `key:"widthprop" min:"0.01" word:"percent" doc:"Widths of stripes: by share of the bin, or the period times v / (this times hi). By default all are size wide."`
	ColProp   bool      `key:"colprop" doc:"Colour stripes by t, not in full."`
	Sort      bool      `key:"sort" default:"true" doc:"Put the stripes of a bin in order of value."`
	GlyphSpec GlyphSpec `key:"glyphSpec" doc:"The chart that glyph draws in each bin."`
	Interval  float64   `key:"interval" min:"0.02" max:"60" default:"0.6" doc:"The seconds that time shows each class for."`
	Cell      int       `key:"cell" min:"1" max:"64" default:"6" doc:"The width of the cells that sample counts in."`
	Lambda    Amount    `key:"lambda" min:"0" word:"auto" default:"0.02" doc:"How far sample lets neighbours' sampling ratios differ; \"auto\" follows the zoom's counts."`
	Tau       float64   `key:"tau" min:"0" max:"1" default:"0.02" doc:"The share of occupied cells below which sample keeps outliers."`
	Depth     int       `key:"depth" min:"0" max:"16" default:"4" doc:"How many ancestors sample climbs to keep rare classes."`
	Gain      float64   `key:"gain" min:"0" max:"1" doc:"How much better a higher ancestor must keep the order of classes for sample to climb to it."`
	RareOnTop bool      `key:"rareOnTop" doc:"Draw sample's dots of smaller classes over those of larger ones."`
	Radius    float64   `key:"radius" min:"0.5" max:"32" default:"2.5" doc:"The radius of the dots of sample and splatter."`
	Spacing   float64   `key:"spacing" min:"2" max:"64" default:"8" doc:"The least distance between splatter's dots."`
	Share     float64   `key:"share" min:"0.01" max:"1" default:"0.8" doc:"About how much of a zoom's total splatter's shapes hold."`
	Breaks    []float64 `key:"breaks" min:"0" max:"1" doc:"The leads, as shares of a bin, at which margin's colour steps up."`
	Texture   *Texture  `key:"texture" doc:"A second attribute, drawn as a pattern over the bins."`
	Order     []int     `key:"order" min:"0" max:"63" doc:"The classes to draw, by index from 0."`
}

// A Texture shows a second attribute.
type Texture struct {
	By      string `key:"by" doc:"The attribute; by default the dataset's second, if it has one."`
	Pattern string `key:"pattern" enum:"dots,lines" default:"dots" doc:"Dots get darker, and lines steeper, with the rank of a bin's value."`
}

// A GlyphSpec is a small chart.
type GlyphSpec struct {
	Template string    `key:"template" enum:"bars,punchcard,pie" default:"bars" doc:"The kind of chart."`
	Width    int       `key:"width" min:"2" max:"512" default:"32" doc:"Its width."`
	Height   int       `key:"height" min:"2" max:"512" default:"32" doc:"Its height."`
	Factor   float64   `key:"factor" min:"0.01" max:"1000" default:"8" doc:"Scales the areas of circles; at 8 the largest just fits."`
	VegaLite *VegaLite `key:"vegaLite" doc:"A Vega-Lite specification over the fields category and value, in place of template."`
}

// Contour draws lines of equal value over the map.
type Contour struct {
	Stroke    int       `key:"stroke" min:"0" max:"64" default:"5" doc:"The number of lines, evenly spaced in t."`
	Values    []float64 `key:"values" min:"0" doc:"The values to draw lines at, in place of stroke."`
	Blur      float64   `key:"blur" min:"0" max:"32" default:"2" doc:"Smoothing for the contours alone."`
	LineWidth float64   `key:"lineWidth" min:"0" max:"32" default:"1" doc:"The width of the lines."`
	ColProp   bool      `key:"colprop" default:"true" doc:"Draw higher lines more strongly."`
	Fill      float64   `key:"fill" min:"0" max:"1" doc:"Shade the area above this t."`
}

// Legend words the legend. JSON may write it as true or false.
type Legend struct {
	Shown  bool
	Title  string `key:"title" doc:"By default the attribute's name."`
	Format Format `key:"format" doc:"How numbers are written, as in d3-format: \",.1f\", \".2s\", \".0%\"."`
}

// Axis gives figures their axes. JSON may write it as true or false.
type Axis struct {
	Shown bool
	On    string    `key:"on" enum:"all,plane" default:"all" doc:"With plane, maps have no axes."`
	X     AxisTitle `key:"x" doc:"The horizontal axis."`
	Y     AxisTitle `key:"y" doc:"The vertical axis."`
}

// An AxisTitle words one axis.
type AxisTitle struct {
	Title string `key:"title" doc:"By default the column's name."`
}

// Data names what a style is meant to draw.
type Data struct {
	// URL is made relative to the working directory by Load.
	URL      string    `key:"url" doc:"A dataset or a file of data buffers, relative to the style."`
	DataSpec *Document `key:"dataSpec" doc:"The data buffers themselves, in place of url."`
}

// Stroke draws boundaries over the map.
type Stroke struct {
	Boundaries
	Color     Color   `key:"color" default:"rgba(0, 0, 0, 0.4)" doc:"The colour of the lines."`
	LineWidth float64 `key:"lineWidth" min:"0" max:"32" default:"1" doc:"Their width."`
}

// SquareDepths returns the base-2 logarithms of the widths of a quadtree's squares. None is wider than a tile.
func (r *Rebin) SquareDepths() (smallest, largest int) {
	const tileDepth = 8
	smallest = min(int(math.Round(math.Log2(float64(r.Size)))), tileDepth)
	return smallest, min(smallest+r.Depth, tileDepth)
}

// usesBoundaries reports whether the bins are the polygons of Boundaries.
func (r *Rebin) usesBoundaries() bool { return r.Type == "topojson" || r.Type == "geojson" }
