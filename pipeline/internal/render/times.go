package render

import (
	"fmt"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/period"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// times are a dataset as a query's ranges of time cut it.
type times struct {
	// data is what is drawn: the rows of the query's range, or all.
	data *dtile.File
	// since is what a change compares them with, or nil.
	since *dtile.File
	// hold is the range that gives the scale, or nil.
	hold *period.Range
}

func timesOf(q *Query, whole *dtile.File) (t times, err error) {
	if t.data, err = whole.DuringText("time", q.Time); err != nil {
		return t, err
	}
	if q.Since != "" {
		if t.since, err = whole.DuringText("since", q.Since); err != nil {
			return t, err
		}
	}
	if t.hold, err = whole.Meta().ParseTime(q.Hold); err != nil {
		return t, fmt.Errorf("hold: %w", err)
	}
	return t, nil
}

// described returns the ranges as a legend takes them.
func (t *times) described() decorate.Times {
	described := decorate.Times{Axis: t.data.Meta().Time, Time: t.data.Range(), Hold: t.hold}
	if t.since != nil {
		described.Since = t.since.Range()
	}
	return described
}

// A heldCache has the layers whose scales were held most lately, so that the frames of an animation search for one scale
// between them. It is safe for concurrent use.
type heldCache struct {
	mu     sync.Mutex
	recent []heldLayer // from the least recent
}

type heldLayer struct {
	key   string
	layer *Layer
}

// held returns the layer whose scale a query holds: the same, at the time of its Hold.
func (l *Layer) held(q Query) (*Layer, error) {
	const mostKept = 4
	q.Time = q.Hold
	q.Hold = ""
	q.Names = false
	key := fmt.Sprintf("%#v", q) // It sorts the keys of maps, and writes the regions as their address.

	c := l.holds
	c.mu.Lock()
	defer c.mu.Unlock()
	var found heldLayer
	if i := slices.IndexFunc(c.recent, func(h heldLayer) bool { return h.key == key }); i >= 0 {
		found = c.recent[i]
		c.recent = slices.Delete(c.recent, i, i+1)
	} else {
		layer, err := l.With(q)
		if err != nil {
			return nil, err
		}
		found = heldLayer{key: key, layer: layer}
	}
	if len(c.recent) == mostKept {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
	c.recent = append(c.recent, found)
	return found.layer, nil
}
