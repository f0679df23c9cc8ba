package grammar

import (
	"fmt"
	"reflect"
	"slices"
)

// MaxZoom is the deepest zoom that can be drawn.
const MaxZoom = 24

// MaxScale is the most device pixels to the screen pixel: 2 is @2x.
const MaxScale = 2

// CheckZoom refuses a zoom that cannot be drawn.
func CheckZoom(zoom int) error {
	if zoom < 0 || zoom > MaxZoom {
		return fmt.Errorf("zoom %d is outside 0..%d", zoom, MaxZoom)
	}
	return nil
}

const zoomsKey = "zooms"

// An override is an entry of "zooms".
type override struct {
	from int
	keys *node
}

// specs lays the overrides over the rest of the style, once for each zoom at which one begins.
func (p *parser) specs(root *node) (specs [MaxZoom + 1]*Spec, err error) {
	overrides, err := takeOverrides(root)
	if err != nil {
		return specs, err
	}
	if err := respell(root); err != nil {
		return specs, err
	}
	for zoom := range specs {
		if zoom > 0 && !slices.ContainsFunc(overrides, func(o override) bool { return o.from == zoom }) {
			specs[zoom] = specs[zoom-1]
			continue
		}
		tree := root
		for _, o := range overrides {
			if o.from <= zoom {
				tree = tree.merged(o.keys)
			}
		}
		if specs[zoom], err = p.spec(tree); err != nil {
			return specs, err
		}
	}
	return specs, nil
}

func takeOverrides(root *node) (overrides []override, err error) {
	if root.kind != object {
		return nil, root.expected("an object")
	}
	zooms := root.take(zoomsKey)
	if zooms == nil || zooms.kind == null {
		return nil, nil
	}
	if zooms.kind != list {
		return nil, zooms.expected("a list")
	}
	for _, entry := range zooms.children {
		from := entry.take("from")
		if from == nil {
			return nil, entry.errorf("expected an object with \"from\", the first zoom that it applies to")
		}
		o := override{keys: entry}
		if err := decode(from, reflect.ValueOf(&o.from).Elem(), fromTag); err != nil {
			return nil, err
		}
		if err := respell(entry); err != nil {
			return nil, err
		}
		overrides = append(overrides, o)
	}
	return overrides, nil
}

const fromTag = `min:"0" max:"24"`
