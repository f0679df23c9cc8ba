package grammar

import (
	"cmp"
	"slices"
)

// complete fills in the defaults that depend on other keys.
func (s *Spec) complete() {
	c, r := &s.Compose, &s.Rebin
	c.Size = cmp.Or(c.Size, map[string]int{"hatching": 4, "dotdensity": 2}[c.Mix], 8)
	// No glyph or dot fits in a pixel, so they bring bins of their own.
	switch {
	case c.Mix == "sample": // It has no bins.
		*r = Rebin{Type: "none", Aggregation: "sum", Size: r.Size}
	case r.Type != "none":
	case c.Mix == "glyph":
		r.Type, r.Width, r.Height = "rect", c.GlyphSpec.Width+4, c.GlyphSpec.Height+4
	case c.Mix == "dotdensity":
		r.Type, r.Size = "square", c.Size
	}
	if r.Type == "square" {
		r.Width, r.Height = 0, 0
	}
	r.Width, r.Height = cmp.Or(r.Width, r.Size), cmp.Or(r.Height, r.Size)
	if r.Type != "voronoi" {
		r.Points = nil
	}
	if !r.usesBoundaries() {
		r.Boundaries = Boundaries{}
	}
}

// check finds the faults that involve more than one key. root is the tree that
// the spec was decoded from.
func (s *Spec) check(root *node) error {
	if d := s.Rescale.Domain; d != nil && (len(d) != 2 || d[0] >= d[1]) {
		return root.get("rescale", "domain").errorf("expected [lo, hi] with lo below hi")
	}
	if order := slices.Sorted(slices.Values(s.Compose.Order)); len(slices.Compact(order)) < len(s.Compose.Order) {
		return root.get("compose", "order").errorf("a class is listed twice")
	}
	if s.Contour != nil && len(s.Contour.Values) > 64 {
		return root.get("contour", "values").errorf("%d lines are over the limit of 64", len(s.Contour.Values))
	}
	if s.Data != nil && (s.Data.URL == "") == (s.Data.DataSpec == nil) {
		return root.get("data").errorf("give either \"url\" or an inline \"dataSpec\"")
	}
	combined := map[Name]string{}
	for _, group := range s.Select.Combine {
		for _, value := range group.Values {
			if other, ok := combined[value]; ok && other != group.Name {
				return root.get("select", "combine", group.Name).errorf("%q is already in %q", value, other)
			}
			combined[value] = group.Name
		}
	}
	return s.checkScales(root.get("reencoding"))
}

func (s *Spec) checkScales(reencoding *node) error {
	label, color, hatching := s.Reencoding.Label.Scale, s.Reencoding.Color.Scale, s.Reencoding.Hatching.Scale
	for _, c := range []struct {
		channel, key  string
		domain, given int
	}{
		{"label", "range", len(label.Domain), len(label.Range)},
		{"color", "range", len(color.Domain), len(color.Range)},
		{"hatching", "range", len(hatching.Domain), len(hatching.Range)},
		{"color", "range0", len(color.Domain), len(color.Range0)},
	} {
		if c.given > 0 && c.given < c.domain {
			return reencoding.get(c.channel, "scale", c.key).errorf("it has %d entries for the %d classes in domain", c.given, c.domain)
		}
	}
	return nil
}
