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

func (c *demoCmd) Run(ctx context.Context, con console) (err error) {
	dir, err := os.MkdirTemp("", "densitile-demo-*")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	styles, err := demo.Build(ctx, dir)
	if err != nil {
		return err
	}
	serve := serveCmd{Paths: []string{dir}, Styles: styles, Edit: true, serverFlags: c.serverFlags}
	return serve.Run(ctx, con)
}
