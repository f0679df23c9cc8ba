package main

import (
	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/styles"
)

type stylesCmd struct {
	Name   string `arg:"" optional:"" xor:"what" help:"A built-in style to print, as a start for your own."`
	Check  string `placeholder:"FILE" xor:"what" help:"Check a style file and the boundaries that it names."`
	Schema bool   `xor:"what" help:"Print the grammar as JSON Schema."`
}

func (c *stylesCmd) Run(con console) error {
	switch {
	case c.Schema:
		con.printf("%s", grammar.Schema())
	case c.Check != "":
		if err := checkStyle(con, c.Check); err != nil {
			return err
		}
		con.printf("%s: ok\n", c.Check)
	case c.Name != "":
		style, err := findStyle(c.Name)
		if err != nil {
			return err
		}
		con.printf("%s", style.Source())
	default:
		for _, style := range styles.Builtins() {
			con.printf("%-10s %s\n", style.Name(), style.Description())
		}
	}
	return nil
}

// checkStyle reads a style and its boundaries, as far as can be done without a dataset.
func checkStyle(con console, path string) error {
	style, err := styles.Load(path)
	if err != nil {
		return err
	}
	warnOfStyle(con, path, style)
	// Boundaries are read onto a grid. With no dataset to give one, a plane will do: it takes any coordinates.
	anywhere := dtile.Grid{Plane: true, Extent: dtile.Box{East: 1, North: 1}}
	for _, b := range (*grammar.Style)(style).Boundaries() {
		file := feature.File{Name: b.Document.Name, Bytes: b.Document.Text, Sidecars: b.Document.Sidecars}
		if _, err := boundary.Read(file, b.Feature, anywhere); err != nil {
			return err
		}
	}
	return nil
}

// warnOfStyle says what is likely a mistake in the style that was read from a path.
func warnOfStyle(con console, path string, style *styles.Style) {
	for _, warning := range (*grammar.Style)(style).Warnings() {
		con.logf("Warning: %s: %s\n", path, warning)
	}
}
