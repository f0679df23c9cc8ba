package main

import (
	"cmp"
	"runtime"
	"runtime/debug"
)

type versionCmd struct{}

func (versionCmd) Run(con console) error {
	var version string
	if build, ok := debug.ReadBuildInfo(); ok {
		version = build.Main.Version
	}
	con.printf("densitile %s %s %s/%s\n", cmp.Or(version, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return nil
}
