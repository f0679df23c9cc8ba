package grammar

import (
	"cmp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/styles/palette"
)

// The authors of the model renamed parts of their grammar over time. These
// tables list their spellings; respell and the schema both follow them.

// moved keys, by path, and where they belong. They are taken in order.
var moved = [][2]string{
	{"assembly", "compose"},
	{"compose.type", "compose.mix"},
	{"compose.blending", "compose.mixing"},
	{"compose.duration", "compose.interval"},
	{"pre.gaussian", "smooth.radius"},
	{"style.scale", "rescale"},
	{"levels", "rescale.levels"},
	{"compose.levels", "rescale.levels"},
	{"reencoding.color.scale.range1", "reencoding.color.scale.range"},
	{"reencoding.hatching.domain", "reencoding.hatching.scale.domain"},
	{"reencoding.hatching.range", "reencoding.hatching.scale.range"},
}

// renamed values, by the path of their key.
var renamed = map[string]map[string]string{
	"rebin.type":     {"hexa": "hex"},
	"compose.mixing": {"add": "additive", "multiply": "multiplicative"},
	"compose.mix":    {"add": "blend", "multiply": "blend", "weaving": "weavingrandom"},
}

// dropped keys, by the path of their block: respell reads them, or they mean nothing here.
var dropped = map[string]string{
	"":                          "$schema pre style",
	"compose":                   "shape random",
	"data":                      "order",
	"stroke":                    "type field",
	"reencoding.label":          "type field",
	"reencoding.color":          "type field",
	"reencoding.hatching":       "type field",
	"reencoding.label.scale":    "type",
	"reencoding.color.scale":    "type",
	"reencoding.hatching.scale": "type",
	"axis":                      "marginLeft marginRight marginTop marginBottom width height fontSize fontFamily",
	"legend": "width height size padding fontSize fontFamily labelWidth colorMapWidth titleHeight titleDy rowHeight " +
		"gutter horizontalGutter verticalGutter mixMapSize tickFontSize markers numTicks",
}

// respell turns the other spellings into the main one, in place.
func respell(root *node) error {
	for _, m := range moved {
		if err := root.move(m[0], m[1]); err != nil {
			return err
		}
	}
	if err := respellMix(root.get("compose")); err != nil {
		return err
	}
	if err := respellClasses(root); err != nil {
		return err
	}
	for _, block := range []string{"pre", "style"} {
		if n := root.get(block); n != nil && n.kind != object {
			return n.expected("an object")
		} else if n != nil && len(n.children) > 0 {
			return n.children[0].errorf("unknown key; pre takes gaussian, and style takes classes and scale")
		}
	}
	for path, values := range renamed {
		if n := root.at(path); n != nil && values[n.text] != "" {
			n.text = values[n.text]
		}
	}
	for path, keys := range dropped {
		for key := range strings.FieldsSeq(keys) {
			root.at(path).take(key)
		}
	}
	return nil
}

func respellMix(compose *node) error {
	mix := compose.get("mix")
	switch {
	case mix == nil:
	case mix.text == "add" || mix.text == "multiply":
		compose.take("mixing")
		compose.put("mixing", mix.with(text, mix.text))
	case mix.text == "weaving":
		if shape := compose.get("shape"); shape != nil {
			if shapes := []string{"square", "hex", "tri", "random"}; !slices.Contains(shapes, shape.text) {
				return shape.unknown(shapes)
			}
			mix.text += shape.text
		}
		if random := compose.get("random"); random != nil && random.text == "true" {
			mix.text = "weavingrandom"
		} else if random != nil && mix.text == "weaving" {
			mix.text = "weavingsquare"
		}
	}
	return nil
}

// respellClasses turns style.classes, or data.order, into scales.
func respellClasses(root *node) error {
	if order := root.at("data.order"); order != nil && root.at("reencoding.label") == nil {
		root.put("reencoding.label.scale.domain", order)
	}
	classes := root.get("style").take("classes")
	if classes == nil {
		return nil
	}
	if classes.kind != list || root.at("reencoding.color") != nil {
		return classes.errorf("expected a list of {name, alias, color0, color1}, in place of reencoding.color")
	}
	columns := map[string]*node{}
	keys := []string{"name", "alias", "color0", "color1"}
	for i, class := range classes.children {
		name := class.get("name")
		if name == nil {
			return class.errorf("expected an object with \"name\"")
		}
		for _, member := range class.children {
			if !slices.Contains(keys, member.key) {
				return member.errorf("unknown key; valid: %s", strings.Join(keys, ", "))
			}
		}
		fallbacks := []*node{name, name, class.with(text, "transparent"), class.with(text, palette.Qualitative(i).HexString())}
		for k, key := range keys {
			columns[key] = cmp.Or(columns[key], classes.with(list, ""))
			columns[key].children = append(columns[key].children, cmp.Or(class.get(key), fallbacks[k]))
		}
	}
	if len(classes.children) > 0 {
		root.get("reencoding").take("label")
		root.put("reencoding.label.scale.domain", columns["name"])
		root.put("reencoding.label.scale.range", columns["alias"])
		root.put("reencoding.color.scale.range0", columns["color0"])
		root.put("reencoding.color.scale.range", columns["color1"])
	}
	return nil
}
