package main

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/densitile/densitile/internal/demo"
)

type demoCmd struct {
	Save string `help:"Write the files that the guide uses to this folder, and do not serve." placeholder:"DIR"`
	serverFlags
}

// Run builds the embedded data in a temporary folder, and serves it from there.
func (c *demoCmd) Run(ctx context.Context, con console) (err error) {
	if c.Save != "" {
		return c.save(con)
	}
	dir, err := os.MkdirTemp("", "densitile-demo-*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	stylesDir, err := demo.Build(ctx, dir)
	if err != nil {
		return err
	}
	serve := serveCmd{
		Paths:       []string{dir},
		Styles:      stylesDir,
		Edit:        true,
		serverFlags: c.serverFlags,
		opening:     demo.Opening,
	}
	return serve.Run(ctx, con)
}

func (c *demoCmd) save(con console) error {
	paths, err := demo.Save(c.Save)
	if err != nil {
		return err
	}
	con.logf("Wrote %s\n", strings.Join(paths, ", "))
	con.logf("The places are from GeoNames (CC BY 4.0) and the storms from NOAA's HURDAT2; umap.csv is made up\n")
	return nil
}
