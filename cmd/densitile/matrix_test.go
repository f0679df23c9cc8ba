package main

import (
	"encoding/csv"
	"fmt"
	"image/color"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// fourColumns returns rows of three classes. "near" overlaps "common" along a, and only d sets "rare" apart.
func fourColumns(rows, rare int) string {
	r := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("id,a,b,c,d,kind,note\n")
	for i := range rows {
		a, d, kind := r.NormFloat64(), r.NormFloat64(), "common"
		switch {
		case i%(rows/rare) == 0:
			d, kind = 6+d/3, "rare"
		case i%3 == 0:
			a, kind = 2+a/2, "near"
		}
		fmt.Fprintf(&text, "%d,%.4f,%.4f,%.1f,%.4f,%s,\"one, two\"\n", i, a, r.NormFloat64(), 1000*r.NormFloat64(), d, kind)
	}
	return text.String()
}

func records(t *testing.T, text string) [][]string {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	kit.Check(t, err)
	return all
}

func TestMatrixKeepsARareClassThatOnlyTheFourthColumnSetsApart(t *testing.T) {
	const rows, rare, size = 200_000, 100, 2000
	text := fourColumns(rows, rare)
	args := []string{"matrix", kit.File(t, "rows.csv", text), "--columns", "a,b,c,d", "--class", "kind", "--size", strconv.Itoa(size)}
	out := succeed(t, args...)
	input, sample := records(t, text), records(t, out)
	if len(sample) != 1+size || !slices.Equal(sample[0], input[0]) {
		t.Fatalf("%d rows under %v", len(sample)-1, sample[0])
	}

	var rareDots, nearDots, nearTail, lastID = 0, 0, 0, -1
	for _, row := range sample[1:] {
		id, _ := strconv.Atoi(row[0])
		if id <= lastID || !slices.Equal(row, input[1+id]) {
			t.Fatalf("%v is no row of the input, or is out of order", row)
		}
		lastID = id
		a, _ := strconv.ParseFloat(row[1], 64)
		switch row[5] {
		case "rare":
			rareDots++
		case "near":
			nearDots++
			if a < 0.75 {
				nearTail++
			}
		}
	}
	// By chance there would be one rare dot. A third are near, and 0.6% of those are in the tail, which a cut crosses.
	if rareDots < 10 || nearDots < size/4 || nearDots > size*2/5 || nearTail > nearDots/40 {
		t.Errorf("%d dots are rare, and %d near, of which %d are in its tail", rareDots, nearDots, nearTail)
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	if succeed(t, args...) != out {
		t.Error("the sample depends on the number of workers")
	}
}

func TestMatrixKeepsAFarOutlierOfALargeClass(t *testing.T) {
	input := kit.File(t, "rows.csv", fourColumns(50_000, 1)+"far,0,12,0,0,common,\n")
	if out := succeed(t, "matrix", input, "--columns", "a,b,c,d", "--class", "kind", "--size", "1000"); !strings.Contains(out, "\nfar,") {
		t.Error("the outlier is lost")
	}
}

func TestMatrixLosesNoClassHoweverManyCrowdTogether(t *testing.T) {
	const lone = 20
	text := fourColumns(20_000, 1)
	for i := range lone {
		text += fmt.Sprintf("0,%v,0,0,0,lone %d,\n", float64(i-lone/2)/3, i)
	}
	out := succeed(t, "matrix", kit.File(t, "rows.csv", text), "--columns", "a,b", "--class", "kind", "--size", "1500")
	if got := strings.Count(out, ",lone "); got != lone {
		t.Errorf("%d of the classes of one row are left", got)
	}
}

func TestMatrixDrawsEveryPanelFromTheOneSample(t *testing.T) {
	args := []string{"matrix", kit.File(t, "rows.csv", fourColumns(3000, 30)), "--columns", "a,b,c,d", "--class", "kind", "--size", "300"}
	dir := t.TempDir()
	succeed(t, append(args, "-o", filepath.Join(dir, "m.svg"), "--title", "A & B")...)
	svg, err := os.ReadFile(filepath.Join(dir, "m.svg"))
	kit.Check(t, err)
	const panels, inKey = 6, 3
	if got := strings.Count(string(svg), "<circle"); got != panels*300+inKey {
		t.Errorf("there are %d discs", got)
	}
	rareDots := strings.Count(succeed(t, args...), ",rare,")
	for _, words := range []string{"A &amp; B", "a", "b", "c", "d", "kind", "rare", strconv.Itoa(rareDots)} {
		if !strings.Contains(string(svg), ">"+words+"<") {
			t.Errorf("the picture does not say %q", words)
		}
	}

	succeed(t, append(args, "-o", filepath.Join(dir, "m.png"))...)
	file, err := os.Open(filepath.Join(dir, "m.png"))
	kit.Check(t, err)
	defer file.Close()
	picture, err := png.Decode(file)
	kit.Check(t, err)
	// The last row of panels has d upward, so there the rare class, which is green, lies above all the blue.
	lowestGreen, highestBlue := 0, picture.Bounds().Dy()
	for y := picture.Bounds().Dy() * 13 / 20; y < picture.Bounds().Dy(); y++ {
		for x := range picture.Bounds().Dx() {
			switch c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA); {
			case c.R < 60 && c.G > 170 && c.B < 160:
				lowestGreen = y
			case c.R < 60 && c.B > 240:
				highestBlue = min(highestBlue, y)
			}
		}
	}
	if lowestGreen == 0 || lowestGreen >= highestBlue || highestBlue == picture.Bounds().Dy() {
		t.Errorf("green ends at %d, and blue starts at %d", lowestGreen, highestBlue)
	}
}

func TestMatrixReadsRowsAsBuildDoes(t *testing.T) {
	for name, c := range map[string]struct {
		files      map[string]string
		flags      string
		out, inLog string
	}{
		"skipped rows": {
			map[string]string{"a.csv": "a,b,c\n1,2,3\n4,5,\n7,8,x\n2,1,0\n"}, "--columns a,b,c --log c",
			"a,b,c\n1,2,3\n", `line 4: c "x" is not a number`,
		},
		"decimal commas and dates": {
			map[string]string{"a.csv": "a;day;k\n1,5;2024-01-01;x\n2,5;2024-03-01;y\n"}, "--columns a,day --class k",
			"a,day,k\n\"1,5\",2024-01-01,x\n\"2,5\",2024-03-01,y\n", "2 of 2 usable rows",
		},
		"a folder whose files order their columns differently": {
			map[string]string{"1.csv": "a,b,k\n1,2,x\n", "2.csv": "k,b,a\ny,3,4\n"}, "--columns a,b",
			"a,b,k\n1,2,x\n4,3,y\n", "",
		},
		"JSON on one line, and a cut": {
			map[string]string{"a.json": `[{"a":1,"b":2,"n":"p"},{"a":3,"b":2,"n":"q"}]`}, "--columns a,b --class a:quantiles=2",
			"a,b,n\n1,2,p\n3,2,q\n", "",
		},
	} {
		input := t.TempDir()
		for file, text := range c.files {
			kit.Check(t, os.WriteFile(filepath.Join(input, file), []byte(text), 0o600))
		}
		out, log, status := densitile(t, append([]string{"matrix", input}, strings.Fields(c.flags)...)...)
		if status != 0 || out != c.out || !strings.Contains(log, c.inLog) {
			t.Errorf("%s: exit %d, output %q, log %q", name, status, out, log)
		}
	}
}

func TestMatrixNamesWhatIsWrong(t *testing.T) {
	input := kit.File(t, "rows.csv", fourColumns(10_000, 1)+"last,,0,0,0,common,\n")
	picture := filepath.Join(t.TempDir(), "m")
	for args, want := range map[string]string{
		"--columns a":                                     "2 to 12 columns",
		"--columns a,e":                                   `there is no column "e"`,
		"--columns a,A":                                   "twice",
		"--columns a,kind":                                `kind "rare" is not a number`,
		"--columns a,b --strict":                          "line 10002: a is empty",
		"--columns a,b --log c":                           "not one of --columns",
		"--columns a,b --class kind --class id":           "one --class",
		"--columns a,b --size 0":                          "1 or more",
		"--columns a,b --size 100001":                     "outside 1..100000",
		"--columns a,b --title T":                         "give -o",
		"--columns a,b -o " + picture + ".csv":            "without -o",
		"--columns a,b --scale 99 -o " + picture + ".png": "--scale 99",
	} {
		if out, log, status := densitile(t, append([]string{"matrix", input}, strings.Fields(args)...)...); status == 0 || out != "" || !strings.Contains(log, want) {
			t.Errorf("%s: exit %d, output %q, log %q", args, status, out, log)
		}
	}
}

func TestAFewFarValuesDoNotEmptyAMatrix(t *testing.T) {
	input := kit.File(t, "rows.csv", fourColumns(20_000, 1)+"far,9999,-9999,0,0,common,\n")
	out, log, _ := densitile(t, "matrix", input, "--columns", "a,b", "--size", "500")
	if rows := len(records(t, out)); rows < 400 || !strings.Contains(out, "far,") || !strings.Contains(log, "of the range of a") {
		t.Errorf("%d rows are kept: %s", rows, log)
	}
}
