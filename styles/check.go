package styles

import "slices"

// check finds the faults that involve more than one key. root is the tree that
// the spec was decoded from.
func (s *Spec) check(root *node) error {
	if d := s.Rescale.Domain; d != nil && (len(d) != 2 || d[0] >= d[1]) {
		return root.get("rescale", "domain").errorf("expected [lo, hi] with lo below hi")
	}
	if order := slices.Sorted(slices.Values(s.Compose.Order)); len(slices.Compact(order)) < len(s.Compose.Order) {
		return root.get("compose", "order").errorf("a class is listed twice")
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
	label, color := s.Reencoding.Label.Scale, s.Reencoding.Color.Scale
	for _, c := range []struct {
		channel, key  string
		domain, given int
	}{
		{"label", "range", len(label.Domain), len(label.Range)},
		{"color", "range", len(color.Domain), len(color.Range)},
		{"color", "range0", len(color.Domain), len(color.Range0)},
	} {
		if c.given > 0 && c.given < c.domain {
			return reencoding.get(c.channel, "scale", c.key).errorf("it has %d entries for the %d classes in domain", c.given, c.domain)
		}
	}
	return nil
}
