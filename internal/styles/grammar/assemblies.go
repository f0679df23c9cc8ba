package grammar

import (
	"reflect"
	"slices"
)

// Assemblies has an entry for each value of compose.mix, and is the only list of
// their names. To add an assembly, add an entry here, and a file in
// pipeline/internal/render/assemble that registers its drawing under that name.
// Callers must not change it.
var Assemblies = []Assembly{
	{Name: "mean"},
	{Name: "max", Keys: []string{"texture"}},
	{Name: "margin", Keys: []string{"breaks", "texture"}, inksAtZero: true},
	{Name: "invmin", Keys: []string{"threshold"}, inksAtZero: true},
	{Name: "blend", Keys: []string{"mixing"}},
	{Name: "total", Keys: []string{"ramp"}, SumsClasses: true, inksAtZero: true},
	{Name: "weavingsquare", Keys: []string{"size"}},
	{Name: "weavinghex", Keys: []string{"size"}},
	{Name: "weavingtri", Keys: []string{"size"}},
	{Name: "weavingrandom", Keys: []string{"size"}},
	{Name: "propline", Keys: []string{"size", "widthprop", "colprop", "sort"}},
	{Name: "hatching", Keys: []string{"size", "widthprop", "colprop", "sort"}, markSize: 4},
	{
		Name: "dotdensity", Keys: []string{"size", "grow"}, ShowsAmounts: true,
		markSize: 2, wholeMarks: true, inksAtZero: true, defaultBins: oneMarkWide,
	},
	{Name: "glyph", Keys: []string{"glyphSpec"}, ShowsAmounts: true, defaultBins: oneGlyphWide},
	{Name: "separate", Frames: SideBySide},
	{Name: "time", Keys: []string{"interval"}, Frames: Animated},
	{
		Name: "sample", Keys: []string{"cell", "lambda", "tau", "depth", "gain", "rareOnTop", "radius"},
		Unbinned: true, inksAtZero: true,
	},
	{Name: "splatter", Keys: []string{"share", "spacing", "radius"}, Unbinned: true, inksAtZero: true, smoothing: 8},
	{Name: "none", inksAtZero: true},
}

// An Assembly is what a style knows of one way to draw the classes of a bin together.
type Assembly struct {
	Name Mix
	// Keys are the keys of compose that go with the assembly, and that editors offer with it.
	Keys []string
	// SumsClasses is true if the assembly draws the sum of the classes, as its only class.
	SumsClasses bool
	// ShowsAmounts is true if the number or the size of marks shows a value, where others fill a bin with colour.
	ShowsAmounts bool
	// Unbinned is true if the assembly reads the cells itself, and so ignores rebin.
	Unbinned bool
	Frames   Frames

	// markSize is the default of compose.size, or 0 for defaultMarkSize.
	markSize float64
	// wholeMarks is true if compose.size must be a whole number.
	wholeMarks bool
	// inksAtZero is true if the least values are not lost for having the intensity 0.
	inksAtZero bool
	// smoothing, if not 0, is the smooth.radius of a style that does not smooth.
	smoothing float64
	// defaultBins, if not nil, sets the bins of a style that does not rebin.
	// An assembly needs it if its marks do not fit in a pixel.
	defaultBins func(*Compose, *Rebin)
}

// Frames says how an assembly shows its classes in separate pictures, if it does.
// The values are those of "frames" in a legend's JSON.
type Frames string

// The ways to show classes.
const (
	OneFrame   Frames = ""
	SideBySide Frames = "sideBySide"
	Animated   Frames = "animated"
)

// Sizes in screen pixels.
const (
	defaultMarkSize = 8
	glyphGap        = 4
)

func oneMarkWide(compose *Compose, bins *Rebin) {
	bins.Type = "square"
	bins.Size = int(compose.Size)
}

func oneGlyphWide(compose *Compose, bins *Rebin) {
	bins.Type = "rect"
	bins.Width = compose.GlyphSpec.Width + glyphGap
	bins.Height = compose.GlyphSpec.Height + glyphGap
}

// Assembly returns the entry that compose.mix names. A Compose that was not
// parsed may name none, and then has the zero Assembly.
func (c *Compose) Assembly() Assembly {
	for _, assembly := range Assemblies {
		if assembly.Name == c.Mix {
			return assembly
		}
	}
	return Assembly{}
}

// Animated reports whether the assembly shows its classes one after another.
func (c *Compose) Animated() bool { return c.Assembly().Frames == Animated }

// A Mix is the name of an assembly. To learn what it does, ask Compose.Assembly.
type Mix string

const mixPath = "compose.mix"

func mixNames() []string {
	names := make([]string, len(Assemblies))
	for i, assembly := range Assemblies {
		names[i] = string(assembly.Name)
	}
	return names
}

func (m *Mix) decode(n *node, _ reflect.StructTag) error {
	if n.kind != text {
		return n.expected("a string")
	}
	if names := mixNames(); !slices.Contains(names, n.text) {
		return n.unknown(names)
	}
	*m = Mix(n.text)
	return nil
}

// schema lists the names. Its annotation "x-keys" gives the Keys of each, which the viewer's editor reads.
func (*Mix) schema(reflect.StructTag) schema {
	keys := map[string][]string{}
	for _, assembly := range Assemblies {
		if assembly.Keys != nil {
			keys[string(assembly.Name)] = assembly.Keys
		}
	}
	// An alias has the keys of its assembly, less any that the alias itself settles, as "add" does "mixing".
	for alias, name := range renamed[mixPath] {
		settled := func(key string) bool { return renamed["compose."+key][alias] != "" }
		keys[alias] = slices.DeleteFunc(slices.Clone(keys[name]), settled)
	}
	s := enumSchema(mixNames(), mixPath)
	s["x-keys"] = keys
	return s
}
