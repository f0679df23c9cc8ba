package boundary

import (
	"iter"

	"github.com/densitile/densitile/internal/geo/space"
)

// Enclosure yields stretches of the rings of region i, which together are closed, and within a box enclose just what the
// region does. A stretch that lies beside the box is given by its two ends. Each is valid until the next.
func (r *Regions) Enclosure(i int, box space.WorldBound) iter.Seq[space.WorldPath] {
	return func(yield func(space.WorldPath) bool) {
		region := &r.list[i]
		if !region.bound.Intersects(box) {
			return
		}
		var ends edge
		for c := range region.chainsNear(region.bound, encloses) {
			stretch := c.points
			if !c.bound.Intersects(box) {
				ends = edge{c.points[0], c.points[c.edgeCount()]}
				stretch = ends[:]
			}
			if !yield(stretch) {
				return
			}
		}
	}
}
