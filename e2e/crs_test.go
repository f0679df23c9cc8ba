package e2e

import (
	"os/exec"
	"testing"
)

// The comparison needs the insides of package crs, so it lives there, behind a build tag.
func TestCoordinateSystemsAgainstPROJ(t *testing.T) {
	need(t, "projinfo")
	if exec.Command("/usr/bin/python3", "-c", "import osgeo.osr").Run() != nil {
		missing(t, "python3-gdal")
	}
	t.Log(run(t, "go", "test", "-C", "..", "-tags", "proj", "-count=1", "-timeout", "25m", "-v", "-run", "PROJ",
		"./internal/geo/crs"))
}
