package grammar

import (
	"fmt"
	"slices"
)

// MaxZoom is the deepest zoom that can be drawn.
const MaxZoom = 24

// MaxPixelRatio is the highest pixel ratio, in device pixels to the screen pixel: 2 is @2x.
const MaxPixelRatio = 2

// CheckZoom refuses a zoom that cannot be drawn.
func CheckZoom(zoom int) error {
	if zoom < 0 || zoom > MaxZoom {
		return fmt.Errorf("zoom %d is outside 0..%d", zoom, MaxZoom)
	}
	return nil
}

const (
	// zoomsKey holds a style's list of overrides.
	zoomsKey = "zooms"

	// fromTag has the limits of an override's key "from", which are 0 and MaxZoom.
	fromTag = `min:"0" max:"24"`
)

// An override is an entry of "zooms": keys that are laid over the style from a zoom upward.
type override struct {
	from int
	keys *node
}

// specs returns the Spec of every zoom. A zoom at which no override begins
// shares the Spec of the zoom before it. The tree is changed.
func (p *parser) specs(root *node) ([MaxZoom + 1]*Spec, error) {
	var specs [MaxZoom + 1]*Spec
	overrides, err := takeOverrides(root)
	if err != nil {
		return specs, err
	}
	if err := resolveAliases(root); err != nil {
		return specs, err
	}
	for zoom := range specs {
		beginsHere := func(o override) bool { return o.from == zoom }
		if zoom > 0 && !slices.ContainsFunc(overrides, beginsHere) {
			specs[zoom] = specs[zoom-1]
			continue
		}
		specs[zoom], err = p.spec(treeAtZoom(root, overrides, zoom))
		if err != nil {
			return specs, err
		}
	}
	return specs, nil
}

// treeAtZoom lays the overrides that apply at a zoom over root, in the order that they were written.
func treeAtZoom(root *node, overrides []override, zoom int) *node {
	tree := root
	for _, o := range overrides {
		if o.from <= zoom {
			tree = tree.merged(o.keys)
		}
	}
	return tree
}

// takeOverrides removes "zooms" from a style, and returns its entries.
func takeOverrides(root *node) ([]override, error) {
	if root.kind != object {
		return nil, root.expected("an object")
	}
	zooms := root.take(zoomsKey)
	if zooms.isUnset() {
		return nil, nil
	}
	if zooms.kind != list {
		return nil, zooms.expected("a list")
	}
	var overrides []override
	for _, entry := range zooms.children {
		o, err := readOverride(entry)
		if err != nil {
			return nil, err
		}
		overrides = append(overrides, o)
	}
	return overrides, nil
}

// readOverride takes "from" out of an entry of "zooms", and resolves the aliases among its other keys.
func readOverride(entry *node) (override, error) {
	from := entry.take("from")
	if from == nil {
		return override{}, entry.errorf(`expected an object with "from", the first zoom that it applies to`)
	}
	o := override{keys: entry}
	if err := decodeInto(from, &o.from, fromTag); err != nil {
		return override{}, err
	}
	if err := resolveAliases(entry); err != nil {
		return override{}, err
	}
	return o, nil
}
