//go:build proj

// These tests compare every code with PROJ, and take minutes. They need Debian's python3-gdal and proj-bin:
//
//	go test -tags proj -v -run PROJ ./internal/geo/crs

package crs

import (
	"encoding/json"
	"errors"
	"flag"
	"maps"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/crs/registry"
)

var withDefaults = flag.Bool("defaults", false, "also measure the distance from PROJ's own choice of shift")

// An oracle calls a function of testdata/oracle.py.
type oracle func(function string, arguments map[string]any, answer any)

func startOracle(t *testing.T) oracle {
	python := exec.Command("/usr/bin/python3", "testdata/oracle.py")
	python.Stderr = os.Stderr
	in, inErr := python.StdinPipe()
	out, outErr := python.StdoutPipe()
	if err := errors.Join(inErr, outErr, python.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(in.Close(), python.Wait()); err != nil {
			t.Error(err)
		}
	})
	answers := json.NewDecoder(out)
	return func(function string, arguments map[string]any, answer any) {
		askErr := json.NewEncoder(in).Encode([]any{function, arguments})
		if err := errors.Join(askErr, answers.Decode(answer)); err != nil {
			t.Fatal(function, arguments, err)
		}
	}
}

// A sample is a point on a system's own datum, in degrees and in the system's coordinates.
type sample struct{ degrees, coordinates orb.Point }

// samples returns a lattice of points over an entry's area of use, less those that PROJ cannot project.
func (ask oracle) samples(entry registry.System) []sample {
	fractions := []float64{0.01, 0.26, 0.51, 0.76, 0.99}
	var lattice []orb.Point
	for _, u := range fractions {
		for _, v := range fractions {
			area := entry.Area
			lattice = append(lattice, orb.Point{
				area.Left() + u*(area.Right()-area.Left()), area.Bottom() + v*(area.Top()-area.Bottom()),
			})
		}
	}
	var projected []*orb.Point
	ask("project", map[string]any{"Code": entry.Code, "Points": lattice}, &projected)
	var samples []sample
	for i, point := range projected {
		if point != nil {
			samples = append(samples, sample{lattice[i], *point})
		}
	}
	return samples
}

// stepsAt returns the operations by which a system shifts a point.
func stepsAt(s *System, point orb.Point) []string {
	if s.kind == Degrees {
		return nil
	}
	used := s.main
	if better := s.regionAt(used.at(s.placement.toPlane(point.X(), point.Y()))); better != nil {
		used = better
	}
	if used.shift == nil {
		return nil
	}
	return used.shift.Steps
}

// covered yields each entry that Parse takes.
func covered(yield func(registry.System, *System) bool) {
	for entry := range registry.All {
		if system, err := Parse(entry.Code); err == nil && !yield(entry, system) {
			return
		}
	}
}

func TestEveryCodeAgreesWithPROJ(t *testing.T) {
	const tolerance = 3 // metres
	ask := startOracle(t)
	var misses []float64
	for entry, system := range covered {
		samples := ask.samples(entry)
		if len(samples) == 0 {
			t.Logf("PROJ has no answer for %s", system)
			if !entry.Deprecated && strings.HasPrefix(entry.Code, "EPSG:") {
				t.Fail()
			}
			continue
		}
		worst := 0.0
		for _, sample := range samples {
			want := []orb.Point{sample.degrees}
			if steps := stepsAt(system, sample.coordinates); steps != nil {
				ask("shift", map[string]any{"Steps": steps, "Points": want}, &want)
			}
			if len(want) == 0 {
				t.Errorf("PROJ cannot apply %v for %s", stepsAt(system, sample.coordinates), system)
				break
			}
			worst = max(worst, metresApart(convert(system, sample.coordinates), want[0]))
		}
		if !(worst <= tolerance) {
			t.Errorf("%s is %.2f m from PROJ", system, worst)
		} else if worst > 0.3 {
			t.Logf("%s is %.2f m from PROJ", system, worst)
		}
		misses = append(misses, worst)
	}
	logSpread(t, misses)
}

func TestEveryDefinitionFromPROJAgreesWithItsCode(t *testing.T) {
	const tolerance = 3 // metres
	ask := startOracle(t)
	written := map[string]int{}
	agreed := map[string]int{}
	for entry, system := range covered {
		samples := ask.samples(entry)
		var definitions map[string]string
		ask("definitions", map[string]any{"Code": entry.Code}, &definitions)
		for form, text := range definitions {
			if text == "" {
				continue
			}
			written[form]++
			defined, err := Parse(text)
			if err != nil {
				t.Logf("%s of %s: %v", form, system, err)
				continue
			}
			worst := 0.0
			for _, sample := range samples {
				want := convert(system, sample.coordinates)
				worst = max(worst, metresApart(convert(defined, sample.coordinates), want))
			}
			if worst <= tolerance && (defined.caveat == "") == (system.caveat == "") {
				agreed[form]++
			} else {
				t.Logf("%s of %s is read as %s, %.1f m away. %s", form, system, defined, worst, defined.caveat)
			}
		}
	}
	for _, form := range slices.Sorted(maps.Keys(written)) {
		share := float64(agreed[form]) / float64(written[form])
		t.Logf("%s: %d of %d agree (%.2f%%)", form, agreed[form], written[form], 100*share)
		if share < 0.99 {
			t.Fail()
		}
	}
}

// PROJ's own choice depends on the grids that are installed, so this test only reports.
func TestDistanceFromPROJsOwnChoiceOfShift(t *testing.T) {
	if !*withDefaults {
		t.Skip("needs -defaults")
	}
	ask := startOracle(t)
	var misses []float64
	for entry, system := range covered {
		if entry.Deprecated || entry.Type != registry.Projected || !strings.HasPrefix(entry.Code, "EPSG:") {
			continue
		}
		samples := ask.samples(entry)
		middle := samples[len(samples)/2].coordinates
		var want []orb.Point
		ask("default", map[string]any{"Code": entry.Code, "Points": []orb.Point{middle}}, &want)
		miss := metresApart(convert(system, middle), want[0])
		if miss > 10 {
			unshifted := metresApart(samples[len(samples)/2].degrees, want[0]) < 0.01
			t.Logf("%s is %.0f m away by %v; PROJ shifts it: %t", system, miss, stepsAt(system, middle), !unshifted)
		}
		misses = append(misses, miss)
	}
	logSpread(t, misses)
}

func logSpread(t *testing.T, metres []float64) {
	slices.Sort(metres)
	for _, limit := range []float64{0.01, 0.1, 1, 3, 10, 30, math.Inf(1)} {
		within, _ := slices.BinarySearch(metres, limit)
		t.Logf("within %v m: %d of %d codes", limit, within, len(metres))
	}
	t.Logf("the farthest: %.2f m", metres[len(metres)-1])
}
