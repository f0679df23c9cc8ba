package styles

import (
	"embed"
	"slices"
	"sync"
)

//go:embed builtin/*.json
var builtinFiles embed.FS

// builtinNames lists the built-in styles in the order that users are offered them.
var builtinNames = []string{
	"default", "dominant", "margin", "outliers", "blend", "glow", "heat", "smooth", "contours",
	"weave", "hex", "triangles", "quadtree", "voronoi", "hatch", "texture", "propline", "dots",
	"bars", "punchcard", "pies", "sample", "splatter", "separate", "time",
}

// builtins returns the styles of builtinNames, in that order. They are parsed on first use, and then shared.
var builtins = sync.OnceValue(func() []*Style {
	all := make([]*Style, len(builtinNames))
	for i, name := range builtinNames {
		all[i] = mustParseBuiltin(name)
	}
	return all
})

// mustParseBuiltin panics on an error, since the files are part of the program, and tested.
func mustParseBuiltin(name string) *Style {
	source, err := builtinFiles.ReadFile("builtin/" + name + ".json")
	if err != nil {
		panic(err)
	}
	style, err := Parse(name, source)
	if err != nil {
		panic(err)
	}
	return style
}

// Builtins returns the built-in styles, "default" first.
func Builtins() []*Style { return slices.Clone(builtins()) }

// Builtin returns the built-in style with a name, or nil.
func Builtin(name string) *Style {
	i := slices.Index(builtinNames, name)
	if i < 0 {
		return nil
	}
	return builtins()[i]
}
