package main

import (
	"github.com/densitile/densitile/pipeline"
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
		con.printf("%s", styles.Schema())
	case c.Check != "":
		style, err := styles.Load(c.Check)
		if err == nil {
			err = pipeline.CheckBoundaries(style)
		}
		if err != nil {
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
			con.printf("%-10s %s\n", style.Name(), style.At(0).Description)
		}
	}
	return nil
}
