package tiler_test

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

// shapefileStyle returns a folder with a Shapefile, and the style mine.json that rebins by it.
func shapefileStyle(t *testing.T) (dir string) {
	dir = t.TempDir()
	for _, name := range []string{"halves.shp", "halves.shx", "halves.dbf", "halves.prj"} {
		replace(t, filepath.Join(dir, name), read(t, "../testdata/boundaries/"+name))
	}
	replace(t, dir+"/mine.json", []byte(`{"rebin": {"type": "geojson", "url": "halves.shp"}}`))
	return dir
}

func TestALayersVersionFollowsSidecars(t *testing.T) {
	dir := shapefileStyle(t)
	server := serve(t, tiler.Options{Styles: dir})
	version := func() string { return get(server, "/tiles/trees/mine/0/0/0.png").Header().Get("ETag") }
	for _, encoding := range []string{"UTF-8", "1252"} { // The file appears, and then changes.
		before := version()
		replace(t, dir+"/halves.cpg", []byte(encoding))
		eventually(t, "the version changes", func() bool { return version() != before })
	}
}

func TestSidecarsMustBeInTheStylesFolder(t *testing.T) {
	dir := shapefileStyle(t)
	if err := os.Symlink(kit.File(t, "private", "UTF-8"), dir+"/halves.CPG"); err != nil {
		t.Skip(err)
	}
	_, err := tiler.Open([]string{kit.Build(t, trees, 8)}, tiler.Options{Styles: dir})
	kit.Fails(t, err, "private is outside the styles folder")
}

func TestTheServerNeverRunsOgr2ogr(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in is a shell script")
	}
	programs := t.TempDir()
	kit.Check(t, os.WriteFile(programs+"/ogr2ogr", []byte("#!/bin/sh\n: > \"$0.ran\"\n"), 0o700))
	t.Setenv("PATH", programs)

	dir := t.TempDir()
	replace(t, dir+"/a.gml", []byte(`<?xml version="1.0"?><FeatureCollection xmlns:gml="http://www.opengis.net/gml"/>`))
	replace(t, dir+"/mine.json", []byte(`{"stroke": {"url": "a.gml"}}`))
	_, err := tiler.Open([]string{kit.Build(t, trees, 8)}, tiler.Options{Styles: dir})
	kit.Fails(t, err, dir+"/a.gml", "GML file")
	if _, err := os.Stat(programs + "/ogr2ogr.ran"); err == nil {
		t.Error("ogr2ogr was run")
	}
}
