package styles

import (
	"embed"
	"slices"
	"sync"
)

//go:embed builtin/*.json
var builtinFiles embed.FS

// In the order that users are offered them.
var builtinNames = []string{
	"default", "dominant", "outliers", "blend", "glow", "heat", "smooth", "contours",
	"weave", "hex", "voronoi", "hatch", "propline", "dots", "bars", "punchcard", "pies", "sample", "separate", "time",
}

var builtins = sync.OnceValue(func() (all []*Style) {
	for _, name := range builtinNames {
		source, _ := builtinFiles.ReadFile("builtin/" + name + ".json")
		s, err := Parse(name, source)
		if err != nil {
			panic(err) // The files are part of the program, and tested.
		}
		all = append(all, s)
	}
	return all
})

// Builtins returns the built-in styles, "default" first.
func Builtins() []*Style { return slices.Clone(builtins()) }

// Builtin returns the built-in style with a name, or nil.
func Builtin(name string) *Style {
	if i := slices.Index(builtinNames, name); i >= 0 {
		return builtins()[i]
	}
	return nil
}
