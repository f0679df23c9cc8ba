package main

import (
	"context"
	"errors"
	"os"

	"github.com/densitile/densitile/internal/demo"
)

type demoCmd struct {
	serverFlags
}

// Run builds the embedded data in a temporary folder, and serves it from there.
func (c *demoCmd) Run(ctx context.Context, con console) (err error) {
	dir, err := os.MkdirTemp("", "densitile-demo-*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	stylesDir, err := demo.Build(ctx, dir)
	if err != nil {
		return err
	}
	serve := serveCmd{Paths: []string{dir}, Styles: stylesDir, Edit: true, serverFlags: c.serverFlags, opening: demo.Opening}
	return serve.Run(ctx, con)
}
