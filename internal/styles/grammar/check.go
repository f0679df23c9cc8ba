package grammar

import (
	"cmp"
	"math"
	"slices"
)

const (
	maxContourValues = 64
	maxBreaks        = 32
)

// defaultBreaks give close races, and near sweeps, narrow bands of their own.
var defaultBreaks = []float64{0.1, 0.3, 0.5, 0.7, 0.9}

// complete fills in the defaults that depend on other keys, and drops the keys that have no effect.
// root is the tree that the spec was decoded from.
func (s *Spec) complete(root *node) {
	assembly := s.Compose.Assembly()
	s.Compose.Size = cmp.Or(s.Compose.Size, assembly.markSize, defaultMarkSize)
	s.Smooth.Radius = cmp.Or(s.Smooth.Radius, assembly.smoothing)
	if len(s.Compose.Breaks) == 0 {
		s.Compose.Breaks = defaultBreaks
	}
	s.Compose.GlyphSpec.complete(root.get("compose", "glyphSpec"))
	if assembly.Unbinned {
		s.Rebin = Rebin{Type: "none", Aggregation: "sum", Size: s.Rebin.Size}
	}
	if s.Rebin.Type == "none" && assembly.defaultBins != nil {
		assembly.defaultBins(&s.Compose, &s.Rebin)
	}
	// A colour that followed the sum in a quadtree's square would mostly show how near the square is to splitting.
	if s.Rebin.Type == "quadtree" && !assembly.ShowsAmounts && root.get("rebin", "aggregation").isUnset() {
		s.Rebin.Aggregation = "density"
	}
	s.Rebin.complete()
}

func (r *Rebin) complete() {
	if r.Type == "square" || r.Width == 0 {
		r.Width = r.Size
	}
	if r.Type == "square" || r.Height == 0 {
		r.Height = r.Size
	}
	if r.Type != "voronoi" {
		r.Points = nil
	}
	if !r.usesBoundaries() {
		r.Boundaries = Boundaries{}
	}
}

// check finds the faults that the tags of one key cannot. root is the tree that
// the spec was decoded from, which gives each error its line.
func (s *Spec) check(root *node) error {
	domain := s.Rescale.Domain
	if domain != nil && (len(domain) != 2 || domain[0] >= domain[1]) {
		return root.get("rescale", "domain").errorf("expected [lo, hi] with lo below hi")
	}
	if err := s.ValueScale.check(root.get("valueScale")); err != nil {
		return err
	}
	if s.Compose.Assembly().wholeMarks && s.Compose.Size != math.Trunc(s.Compose.Size) {
		return root.get("compose", "size").expected("a whole number")
	}
	if !areBreaks(s.Compose.Breaks) {
		return root.get("compose", "breaks").errorf("expected at most %d rising shares, above 0 and below 1", maxBreaks)
	}
	if err := s.Compose.GlyphSpec.check(root.get("compose", "glyphSpec")); err != nil {
		return err
	}
	if hasRepeats(s.Compose.Order) {
		return root.get("compose", "order").errorf("a class is listed twice")
	}
	if s.Contour != nil && len(s.Contour.Values) > maxContourValues {
		values := root.get("contour", "values")
		return values.errorf("%d lines are over the limit of %d", len(s.Contour.Values), maxContourValues)
	}
	if s.Data != nil && (s.Data.URL == "") == (s.Data.DataSpec == nil) {
		return root.get("data").errorf(`give either "url" or an inline "dataSpec"`)
	}
	if err := s.Select.checkCombine(root.get("select", "combine")); err != nil {
		return err
	}
	return s.Reencoding.checkRanges(root.get("reencoding"))
}

func areBreaks(shares []float64) bool {
	edges := slices.Concat([]float64{0}, shares, []float64{1})
	return len(shares) <= maxBreaks && slices.IsSorted(edges) && !hasRepeats(edges)
}

func hasRepeats[T cmp.Ordered](numbers []T) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	return len(distinct) < len(numbers)
}

// checkCombine refuses a value that is in two new classes.
func (s *Select) checkCombine(combine *node) error {
	classOf := map[Name]string{}
	for _, class := range s.Combine {
		for _, value := range class.Values {
			if other, seen := classOf[value]; seen && other != class.Name {
				return combine.get(class.Name).errorf("%q is already in %q", value, other)
			}
			classOf[value] = class.Name
		}
	}
	return nil
}

// checkRanges refuses a range that is given, but is shorter than its domain.
func (r *Reencoding) checkRanges(reencoding *node) error {
	ranges := []struct {
		channel, key     string
		classes, entries int
	}{
		{"label", "range", len(r.Label.Scale.Domain), len(r.Label.Scale.Range)},
		{"color", "range", len(r.Color.Scale.Domain), len(r.Color.Scale.Range)},
		{"hatching", "range", len(r.Hatching.Scale.Domain), len(r.Hatching.Scale.Range)},
		{"color", "range0", len(r.Color.Scale.Domain), len(r.Color.Scale.Range0)},
	}
	for _, given := range ranges {
		if given.entries > 0 && given.entries < given.classes {
			list := reencoding.get(given.channel, "scale", given.key)
			return list.errorf("it has %d entries for the %d classes in domain", given.entries, given.classes)
		}
	}
	return nil
}
