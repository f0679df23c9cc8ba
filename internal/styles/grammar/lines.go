package grammar

// Lines is the look of a dataset of lines or tracks. It has no effect on points.
type Lines struct {
	Width float64 `key:"width" min:"1" max:"8" default:"1.4" doc:"The width of a line, in pixel bins whose spread is auto."`
	Ramp  Ramp    `key:"ramp" doc:"If the lines are all of one class, the colours of their total, in place of the assembly."`
	Dark  bool    `key:"dark" doc:"Show them on dark ground."`
}

// ForLines returns the spec as it is for a dataset of lines.
func (s *Spec) ForLines(hasOneClass bool) *Spec {
	spec := *s
	spec.OnDarkGround = s.Lines.Dark
	if hasOneClass && s.Lines.Ramp != nil {
		spec.Compose.Mix = "total"
		spec.Compose.Ramp = s.Lines.Ramp
	}
	return &spec
}
