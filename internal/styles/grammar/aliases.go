package grammar

// The authors of the model renamed parts of their grammar over time, and a style
// may use any of their names. resolveAliases and the schema both follow these tables.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/styles/palette"
)

// moved pairs the path of an alias with the path that it stands for. The moves are
// made in order, so a later one finds a key where an earlier one has put it.
var moved = []struct{ from, to string }{
	{"assembly", "compose"},
	{"compose.type", "compose.mix"},
	{"compose.blending", "compose.mixing"},
	{"compose.duration", "compose.interval"},
	{"data.reorder", "data.order"},
	{"pre.gaussian", "smooth.radius"},
	{"style.scale", "rescale"},
	{"levels", "rescale.levels"},
	{"compose.levels", "rescale.levels"},
	{"reencoding.color.scale.range1", "reencoding.color.scale.range"},
	{"reencoding.hatching.domain", "reencoding.hatching.scale.domain"},
	{"reencoding.hatching.range", "reencoding.hatching.scale.range"},
}

// renamed has, for the path of a key, the aliases of its values and what they stand for.
var renamed = map[string]map[string]string{
	"rebin.type":     {"hexa": "hex"},
	"compose.mixing": {"add": "additive", "multiply": "multiplicative"},
	"compose.mix":    {"add": "blend", "multiply": "blend", "weaving": "weavingrandom"},
}

// dropped has, for the path of a block, the keys that are removed from it, with spaces between
// them. Either resolveAliases has read them by then, or they mean nothing to Densitile.
var dropped = map[string]string{
	"":                          "$schema pre style",
	"compose":                   "shape random",
	"data":                      "order rename",
	"stroke":                    "type field",
	"reencoding.label":          "type field",
	"reencoding.color":          "type field",
	"reencoding.hatching":       "type field",
	"reencoding.label.scale":    "type",
	"reencoding.color.scale":    "type",
	"reencoding.hatching.scale": "type",

	"axis": "marginLeft marginRight marginTop marginBottom width height fontSize fontFamily",
	"legend": "width height size padding fontSize fontFamily labelWidth colorMapWidth titleHeight titleDy " +
		"rowHeight gutter horizontalGutter verticalGutter mixMapSize tickFontSize markers numTicks",
}

// resolveAliases rewrites a tree in place, so that it has only the keys and values of Spec.
func resolveAliases(root *node) error {
	for _, move := range moved {
		if err := moveKey(root, move.from, move.to); err != nil {
			return err
		}
	}
	if err := resolveMix(root.get("compose")); err != nil {
		return err
	}
	resolveOrder(root)
	if err := resolveRename(root); err != nil {
		return err
	}
	if err := resolveClasses(root); err != nil {
		return err
	}
	for _, key := range []string{"pre", "style"} {
		if err := checkEmptied(root.get(key)); err != nil {
			return err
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

// moveKey moves the value at one dotted path, if there is one, to another.
func moveKey(root *node, from, to string) error {
	value := root.at(from)
	if value == nil {
		return nil
	}
	if root.at(to) != nil {
		return value.errorf("this is another spelling of %s, which is given too", to)
	}
	block, key := splitPath(from)
	root.at(block).take(key)
	root.put(to, value)
	return nil
}

// checkEmptied refuses anything left in the block "pre" or "style", whose valid keys have all been moved out.
func checkEmptied(block *node) error {
	if block == nil {
		return nil
	}
	if block.kind != object {
		return block.expected("an object")
	}
	if len(block.children) > 0 {
		return block.children[0].errorf("unknown key; pre takes gaussian, and style takes classes and scale")
	}
	return nil
}

// resolveMix handles the aliases of compose.mix that involve a second key. compose may be nil.
func resolveMix(compose *node) error {
	mix := compose.get("mix")
	if mix == nil {
		return nil
	}
	switch mix.text {
	case "add", "multiply":
		// The word names a mixing too. The table renamed then translates it under both keys.
		compose.take("mixing")
		compose.put("mixing", mix.substitute(text, mix.text))
	case "weaving":
		return resolveWeaving(mix, compose.get("shape"), compose.get("random"))
	}
	return nil
}

var weavingShapes = []string{"square", "hex", "tri", "random"}

// resolveWeaving folds the keys shape and random, either of which may be nil, into the mix "weaving".
func resolveWeaving(mix, shape, random *node) error {
	if shape != nil && !slices.Contains(weavingShapes, shape.text) {
		return shape.unknown(weavingShapes)
	}
	switch {
	case random != nil && random.text == "true":
		mix.text = "weavingrandom"
	case shape != nil:
		mix.text = "weaving" + shape.text
	case random != nil:
		mix.text = "weavingsquare"
	}
	return nil
}

// resolveOrder makes data.order the domain of the label scale, unless the style has such a scale.
func resolveOrder(root *node) {
	order := root.get("data").take("order")
	if order != nil && root.at("reencoding.label") == nil {
		root.put("reencoding.label.scale.domain", order)
	}
}

// resolveRename makes data.rename, a list of {from, to}, the range of the label scale.
// The scale's domain is data.order, or else those classes.
func resolveRename(root *node) error {
	rename := root.at("data.rename")
	if rename.isUnset() {
		return nil
	}
	if rename.kind != list || root.at("reencoding.label.scale.range") != nil {
		return rename.errorf("expected a list of {from, to}, in place of reencoding.label.scale.range")
	}
	var renamedClasses []*node
	labelOf := map[string]*node{}
	for _, entry := range rename.children {
		from, to := entry.get("from"), entry.get("to")
		if from == nil || to == nil {
			return entry.errorf(`expected an object with "from" and "to"`)
		}
		renamedClasses = append(renamedClasses, from)
		labelOf[from.text] = to
	}
	domain := root.at("reencoding.label.scale.domain")
	if domain == nil {
		domain = rename.substitute(list, "")
		domain.children = renamedClasses
		root.put("reencoding.label.scale.domain", domain)
	}
	labels := rename.substitute(list, "")
	for _, class := range domain.children {
		labels.children = append(labels.children, cmp.Or(labelOf[class.text], class))
	}
	root.put("reencoding.label.scale.range", labels)
	return nil
}

// resolveClasses turns style.classes, which has an object for each class, into
// the label and colour scales, which have a list for each property.
func resolveClasses(root *node) error {
	classes := root.get("style").take("classes")
	if classes == nil {
		return nil
	}
	if classes.kind != list || root.at("reencoding.color") != nil {
		return classes.errorf("expected a list of {name, alias, color0, color1}, in place of reencoding.color")
	}
	if len(classes.children) == 0 {
		return nil
	}

	var names, labels, lowColors, highColors []*node
	for i, class := range classes.children {
		if err := checkClass(class); err != nil {
			return err
		}
		name := class.get("name")
		usualColor := palette.Classic.Color(i).HexString()
		names = append(names, name)
		labels = append(labels, cmp.Or(class.get("alias"), name))
		lowColors = append(lowColors, cmp.Or(class.get("color0"), class.substitute(text, "transparent")))
		highColors = append(highColors, cmp.Or(class.get("color1"), class.substitute(text, usualColor)))
	}

	putList := func(path string, entries []*node) {
		value := classes.substitute(list, "")
		value.children = entries
		root.put(path, value)
	}
	root.get("reencoding").take("label")
	putList("reencoding.label.scale.domain", names)
	putList("reencoding.label.scale.range", labels)
	putList("reencoding.color.scale.range0", lowColors)
	putList("reencoding.color.scale.range", highColors)
	return nil
}

var classKeys = []string{"name", "alias", "color0", "color1"}

// checkClass checks the keys of an entry of style.classes.
func checkClass(class *node) error {
	if class.get("name") == nil {
		return class.errorf(`expected an object with "name"`)
	}
	for _, member := range class.children {
		if !slices.Contains(classKeys, member.key) {
			return member.errorf("unknown key; valid: %s", strings.Join(classKeys, ", "))
		}
	}
	return nil
}
