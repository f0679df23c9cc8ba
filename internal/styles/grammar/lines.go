package grammar

// Lines is the look of a dataset of lines or tracks. It has no effect on points.
type Lines struct {
	Width float64 `key:"width" min:"1" max:"8" default:"1.4" doc:"The width of a line, in pixel bins whose spread is auto."`
	Ramp  Ramp    `key:"ramp" doc:"The colours of the total, in place of the assembly, if the lines have one class or too many."`
	Floor float64 `key:"floor" min:"0" max:"1" doc:"A higher rescale.floor, for lines in the colours of their classes."`
	Dark  bool    `key:"dark" doc:"Show them on dark ground."`
}

// ForLines returns the spec as it is for a dataset of lines. Their classes may be added up if maySum is true.
func (s *Spec) ForLines(maySum bool) *Spec {
	spec := *s
	spec.OnDarkGround = s.Lines.Dark
	if maySum && s.Lines.Ramp != nil {
		spec.Compose.Mix = "total"
		spec.Compose.Ramp = s.Lines.Ramp
	} else {
		spec.Rescale.Floor = max(s.Rescale.Floor, s.Lines.Floor)
	}
	return &spec
}
