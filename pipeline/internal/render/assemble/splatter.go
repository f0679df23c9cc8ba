package assemble

import (
	"context"
	"fmt"
	"image"
	"math"

	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
	"github.com/densitile/densitile/pipeline/internal/render/splatter"
)

func init() {
	register("splatter", definition{new: newSplattered, traits: splatterTraits})
}

// fewestInShape is how many small cells must lie together to make a shape, however sparse the zoom is.
const fewestInShape = 8

// A Shaper is an Assembly that draws dense areas as shapes.
type Shaper interface {
	Shapes() *splatter.Plot
}

// splattered is a splatterplot, which package splatter draws.
type splattered struct {
	Setting
	plot *splatter.Plot
}

func newSplattered(s Setting) Assembly { return &splattered{Setting: s} }

func splatterTraits(spec *grammar.Spec) Traits {
	margin := max(splatter.ShapeReach(spec.Smooth.Radius), int(spec.Compose.Radius))
	return Traits{Margin: margin, HasDots: true, HasShapes: true}
}

// prepare finds the zoom's threshold from the counts in squares that are about as large as the Gaussian.
func (s *splattered) prepare(ctx context.Context) error {
	sigma := s.Source.Smooth
	gaussianArea := 2 * math.Pi * sigma * sigma // A point's peak is 1 over this.
	magnify := max(s.Source.Zoom-s.Source.Data.Meta().Grid.MaxZoom, 0)
	cells := max(math.Round(math.Ldexp(math.Sqrt(gaussianArea), -magnify)), 1) // across a square
	values, err := s.Source.SquareValues(ctx, int(cells))
	if err != nil {
		return err
	}
	squareArea := math.Ldexp(cells*cells, 2*magnify)
	s.plot = splatter.New(splatter.Setting{
		Data:      s.Source.Data,
		Classes:   s.Source.Selection,
		Zoom:      s.Source.Zoom,
		Sigma:     sigma,
		Threshold: max(values.Holding(s.Compose.Share)/squareArea, fewestInShape*s.Source.Small/gaussianArea),
		Radius:    s.Compose.Radius,
		Spacing:   s.Compose.Spacing,
	})
	return nil
}

func (s *splattered) Draw(canvas *paint.Canvas, _ *rebin.Bins) error { return s.plot.Draw(canvas) }

func (s *splattered) Plot(window image.Rectangle, _ *rebin.Bins, visit func(paint.Dots)) error {
	return s.plot.List(window, visit)
}

func (s *splattered) Shapes() *splatter.Plot { return s.plot }

func (s *splattered) Legend() LegendParts {
	const width = 10 // of the square that the threshold is given for
	threshold := numfmt.Format{}.Text(s.plot.Threshold * width * width)
	shapes := fmt.Sprintf("shapes: a class's %s is over %s per %d × %[3]d px, smoothed",
		s.Source.Subject, threshold, width)
	dots := fmt.Sprintf("dots: real points outside them, at least %g px apart, and not a count", s.plot.Spacing)
	return LegendParts{Overlap: s.plot.Fill, Note: shapes + "; " + dots}
}
