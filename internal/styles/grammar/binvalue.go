package grammar

import "slices"

// ValueScale is the look of a value.
type ValueScale struct {
	Ramp   Ramp      `key:"ramp" doc:"The colours: viridis, magma or a list. By default they suit the value."`
	Domain []float64 `key:"domain" doc:"[lo, hi], or [lo, middle, hi] to diverge, fixed for every zoom."`
	Curve  string    `key:"curve" enum:"auto,linear,sqrt,log" default:"auto" doc:"The curve; auto follows the data."`
	Fade   Amount    `key:"fade" min:"0" word:"auto" default:"auto" doc:"The count from which a bin is opaque; 0 fades none."`
	Least  float64   `key:"least" min:"0" doc:"The count below which a bin has no value."`
}

func (v *ValueScale) check(block *node) error {
	n := len(v.Domain)
	rises := slices.IsSorted(v.Domain) && !hasRepeats(v.Domain)
	if v.Domain != nil && (n < 2 || n > 3 || !rises) {
		return block.get("domain").errorf("expected [lo, hi] or [lo, middle, hi] in rising order, with lo below hi")
	}
	return nil
}

// WithValue returns the spec with another value, and without the keys that were written for its own.
func (s *Spec) WithValue(value string) *Spec {
	if value == s.Value {
		return s
	}
	spec := *s
	spec.Value = value
	if s.Value == "" && value == "count" {
		return &spec
	}
	spec.Legend = Legend{Shown: s.Legend.Shown}
	if s.Value != "" {
		spec.ValueScale = ValueScale{Curve: "auto", Fade: s.ValueScale.Fade, Least: s.ValueScale.Least}
	}
	return &spec
}

// ForValue returns the spec as it is when a value takes the place of its assembly. It keeps its bins, which are summed,
// and loses all that draws the classes apart.
func (s *Spec) ForValue() *Spec {
	spec := *s
	assembly := s.Compose.Assembly()
	if assembly.Unbinned || assembly.ShowsAmounts || assembly.Frames != OneFrame {
		spec.Compose.Mix = "mean" // Others stay, since they may ask for a dark backdrop.
	}
	// Such styles draw each point as a mark that can be seen.
	if assembly.Unbinned || assembly.ShowsAmounts && s.Rebin.Type == "square" && s.Rebin.Size == 1 {
		spec.Rebin = Rebin{Type: "none"}
		spec.Spread = Spread{Radius: Amount{Word: "auto"}, KeepSize: true}
	}
	spec.Rebin.Aggregation = "sum"
	spec.Select.Normalize = false
	spec.Compose.Order = nil
	spec.Contour = nil
	return &spec
}
