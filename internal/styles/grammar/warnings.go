package grammar

// A warning is for what a style may say, because the authors' library takes it, but that is likely a mistake.

import "slices"

// ignored has keys that the authors' own specifications hold, and that their library does not read.
var ignored = []struct{ path, advice string }{
	{"contour.colProp", `write "colprop" for it to count`},
	{"derived_buffers", "select.combine adds classes up"},
	{"reencoding.color.scale.scale", "rescale sets the scale"},
}

// Warnings returns what is allowed in the style, but likely a mistake. Each names its line, as an error does.
func (s *Style) Warnings() []string { return slices.Clone(s.warnings) }

// warn records a warning about a value, once, however many zooms have the value.
func (p *parser) warn(n *node, message string) {
	if warning := n.errorf("%s", message).Error(); !slices.Contains(p.warnings, warning) {
		p.warnings = append(p.warnings, warning)
	}
}

// dropIgnored takes the ignored keys out of the tree of one zoom.
func (p *parser) dropIgnored(tree *node) {
	for _, key := range ignored {
		block, name := splitPath(key.path)
		if n := tree.at(block).take(name); n != nil {
			p.warn(n, "this key is ignored, as it is by the authors' library; "+key.advice)
		}
	}
}

// warnOfBlankBand warns of an equi-depth scale whose lowest band is not drawn. A floor of 0 that is written is meant.
func (p *parser) warnOfBlankBand(spec *Spec, tree *node) {
	hasFloor := !tree.get("rescale", "floor").isUnset()
	if spec.Rescale.Type == "equidepth" && !hasFloor && spec.blankAtZero() {
		p.warn(tree.get("rescale", "type"), "the lowest band of equidepth has no ink, so the sparsest bins vanish, "+
			`and any outliers with them; add "floor": 0.15 to draw them`)
	}
}

// blankAtZero reports whether a value with the intensity 0 leaves no ink.
func (s *Spec) blankAtZero() bool {
	assembly := s.Compose.Assembly()
	isInk := func(c Color) bool { return c.A > 0 }
	switch {
	case s.Value != "", assembly.inksAtZero:
		return false
	case assembly.ShowsAmounts:
		return true
	case slices.Contains(assembly.Keys, "colprop") && !s.Compose.ColProp:
		return false
	default:
		return !slices.ContainsFunc(s.Reencoding.Color.Scale.Range0, isInk)
	}
}

// warnOfIdlePerClass warns of scales for each class in a style that does not scale its classes one by one.
func (p *parser) warnOfIdlePerClass(spec *Spec, tree *node) {
	assembly := spec.Compose.Assembly()
	scalesSums := assembly.SumsClasses || assembly.ShowsAmounts
	if slices.Contains(assembly.Keys, "glyphSpec") {
		scalesSums = spec.Compose.GlyphSpec.ShowsTotal()
	}
	hasNoScale := assembly.Unbinned || slices.Contains(assembly.Keys, "breaks")
	if spec.Rescale.PerClass && spec.Value != "" && spec.Value != "count" {
		p.warn(tree.get("rescale", "perClass"), "it has no effect under a value, whose scale is valueScale")
	} else if spec.Rescale.PerClass && spec.Contour == nil && (scalesSums || hasNoScale) {
		p.warn(tree.get("rescale", "perClass"), "it has no effect, since this assembly does not scale the classes "+
			"one by one; select.normalize gives each class an equal weight")
	}
}
