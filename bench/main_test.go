package main

import (
	"strings"
	"testing"
)

// A slip in a name must not pass for a run that met every target.
func TestOnlyTakesKnownSections(t *testing.T) {
	if _, err := choose("build,tile"); err == nil || !strings.Contains(err.Error(), `"tile"`) {
		t.Errorf("the error is %v", err)
	}
	if got, err := choose("tiles,build"); err != nil || len(got) != 2 || got[0].name != "build" || got[1].name != "tiles" {
		t.Errorf("two names give %v, %v", got, err)
	}
	if got, err := choose(""); err != nil || len(got) != len(sections)-1 {
		t.Errorf("no name gives %v, %v", got, err)
	}
}
