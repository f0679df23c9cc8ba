package buffer

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// style is the styling stage: it gives each class its visual properties, which
// are the defaults unless the style's reencoding says otherwise.
func (g *grouping) style(classes []Class) {
	steps := g.rampSteps(classes)
	step := 0
	for i := range classes {
		c := &classes[i]
		color := g.scheme.Color(c.slot)
		switch {
		case c.Name == dtile.Other:
			color = palette.Other()
		case g.isGrey(*c):
			color = palette.Missing()
		case steps > 1:
			color = palette.Sequential(step, steps)
		}
		if !g.isTrailing(*c) {
			step++
		}
		g.styleClass(c, i, len(classes), color)
	}
}

// rampSteps returns how many of the classes are spread along the sequential palette, or 0
// if they take the scheme's colours. A few numbers are as likely to be codes as amounts.
func (g *grouping) rampSteps(classes []Class) int {
	steps := 0
	for _, c := range classes {
		if !g.isTrailing(c) {
			steps++
		}
	}
	folded := slices.ContainsFunc(classes, isRest)
	if g.attribute.Ordered || g.sequence != nil && steps > palette.Size && !folded {
		return steps
	}
	return 0
}

// styleClass styles the class at index i out of n, whose colour by default is given.
func (g *grouping) styleClass(c *Class, i, n int, color palette.Color) {
	c.Label = c.Name
	c.Color1 = paint.Of(grammar.Color(color))
	c.Angle = defaultAngle(c.slot, n)
	c.Rank = float64(i) / float64(max(n-1, 1))
	g.reencode(c, i)
}

// defaultAngle returns the hatching angle, in degrees, of the class at index i
// out of n. The angles are spread evenly over half a turn. Even classes take the
// first half of them and odd classes the second, so the largest two lie far apart.
func defaultAngle(i, n int) float64 {
	const firstAngle, halfTurn = 45, 180
	step := i / 2
	if i%2 == 1 {
		step += (n + 1) / 2
	}
	return math.Mod(firstAngle+halfTurn*float64(step)/float64(n), halfTurn)
}

// reencode sets the visual properties that the style gives to the class at index i.
func (g *grouping) reencode(c *Class, i int) {
	labels := g.reencoding.Label.Scale
	colors := g.reencoding.Color.Scale
	angles := g.reencoding.Hatching.Scale
	// Colours and angles that name no classes go with the classes that the labels name.
	if colors.Domain == nil {
		colors.Domain = labels.Domain
	}
	if angles.Domain == nil {
		angles.Domain = labels.Domain
	}

	if label, ok := entryFor(labels.Domain, labels.Range, c.Name, i); ok {
		c.Label = string(label)
	}
	if color, ok := entryFor(colors.Domain, colors.Range, c.Name, i); ok {
		c.Color1 = paint.Of(color)
	}
	if color, ok := entryFor(colors.Domain, colors.Range0, c.Name, i); ok {
		c.Color0 = paint.Of(color)
	}
	if angle, ok := entryFor(angles.Domain, angles.Range, c.Name, i); ok {
		c.Angle = angle
	}
}

// entryFor returns a class's entry in a range, if it has one. The entry is at the
// place of the class's name in the domain or, with no domain, at the class's index i.
func entryFor[T any](domain []grammar.Name, entries []T, name string, i int) (entry T, ok bool) {
	if domain != nil {
		i = slices.Index(domain, grammar.Name(name))
	}
	if i < 0 || i >= len(entries) {
		return entry, false
	}
	return entries[i], true
}
