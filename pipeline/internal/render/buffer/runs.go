package buffer

import (
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/styles/palette"
)

// maxRuns is the most classes that runs of values make.
const maxRuns = 20

// combineRuns has the grouping add up runs of neighbouring numbers or dates, if they are too many to draw
// and the style has not said what to do. It reports whether it has. It does not if a filter leaves so few
// that each can have a colour of its own. countOfValue is the count of each value after filtering.
func (g *grouping) combineRuns(countOfValue []uint64) bool {
	styleDecides := g.top > 0 || g.combine != nil || len(g.listedNames()) > 0
	if !g.natural || g.sequence == nil || styleDecides || len(g.attribute.Values) <= MaxClasses {
		return false
	}
	left := slices.DeleteFunc(slices.Clone(countOfValue), func(count uint64) bool { return count == 0 })
	if len(left) <= palette.Size {
		return false
	}

	var values []grammar.Name
	for _, value := range invert(g.sequence) {
		if name := g.attribute.Values[value]; !dtile.IsPlaceholder(name) {
			values = append(values, grammar.Name(name))
		}
	}
	for run := range slices.Chunk(values, len(values)/maxRuns+1) {
		name := run[0]
		if len(run) > 1 {
			name += " to " + run[len(run)-1]
		}
		g.combine = append(g.combine, grammar.Group{Name: string(name), Values: run})
	}
	return true
}
