package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/densitile/densitile/internal/input/gdal"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// filesOf takes names and texts in turn.
func filesOf(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		files[namesAndTexts[i]] = &fstest.MapFile{Data: []byte(namesAndTexts[i+1])}
	}
	return files
}

func zipOf(t testing.TB, files fstest.MapFS) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	must(t, errors.Join(w.AddFS(files), w.Close()))
	return out.Bytes()
}

func tarOf(t testing.TB, files fstest.MapFS) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	must(t, errors.Join(w.AddFS(files), w.Close()))
	return out.Bytes()
}

func TestSidecarsAreFoundInAnyLetterCase(t *testing.T) {
	roads := filesOf("roads.shp", "", "ROADS.DBF", "fields", "roads.shp.iso.xml", "")
	t.Chdir(t.TempDir())
	must(t, os.CopyFS("loose", roads))
	must(t, os.WriteFile("it's.zip", zipOf(t, roads), 0o600))
	must(t, os.WriteFile("a.tar", tarOf(t, filesOf("b.zip", string(zipOf(t, roads)))), 0o600))

	for paths, forGDAL := range map[string]string{
		"loose":                           filepath.Join("loose", "roads.shp"),
		"loose/ROADS.DBF loose/roads.shp": "loose/roads.shp",
		"it's.zip":                        `'/vsizip/it'\''s.zip/roads.shp'`,
		"a.tar":                           "'/vsizip/{/vsitar/a.tar/b.zip}/roads.shp'",
	} {
		said := new(hints.List)
		files, err := Find(strings.Fields(paths), Options{Options: table.Options{Hints: said}})
		must(t, err)
		sidecar, err := files.List[0].sidecar("dbf")
		must(t, err)
		text, err := io.ReadAll(sidecar)
		if string(text) != "fields" || len(files.List) != 1 || said.All() != nil {
			t.Errorf("%s: read %q of %d files, with the hints %q", paths, text, len(files.List), said.All())
		}
		if line := files.List[0].Ogr2ogr(); filepath.Separator == '/' && !strings.HasSuffix(line, " "+forGDAL) {
			t.Errorf("%s: the command is %s", paths, line)
		}
		if reads := files.Reads("loose/ROADS.DBF"); reads != strings.HasPrefix(paths, "loose") {
			t.Errorf("%s: Reads says %v", paths, reads)
		}
		must(t, errors.Join(err, sidecar.Close(), files.Close()))
	}
}

func TestGDALCanBeForbiddenAndStopped(t *testing.T) {
	open := func(options Options) error {
		options.Stream = strings.NewReader(`<?xml version="1.0"?><osm/>`)
		files, err := Find([]string{"-"}, options)
		if err != nil {
			return err
		}
		defer files.Close()
		_, err = files.List[0].Open(nil)
		return err
	}
	if err := open(Options{NoGDAL: true}); err == nil || !strings.HasSuffix(err.Error(), "Parquet or GeoPackage") {
		t.Errorf("forbidden: %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	var stopped Options
	stopped.Context = ended
	if err := open(stopped); gdal.Installed() && !errors.Is(err, context.Canceled) {
		t.Errorf("stopped: %v", err)
	}
}

// FuzzFind gives the same bytes as an archive, and as the description in one.
func FuzzFind(f *testing.F) {
	const meta = `<archive><core ignoreHeaderLines="2" fieldsEnclosedBy=""><files><location>a.txt</location></files>
		<id index="0"/><field index="1" term="a/y"/></core></archive>`
	f.Add([]byte(meta))
	f.Add(zipOf(f, filesOf("a.csv", "x,y\n1,2\n", "b", "x,y,z\n1,2,3\n")))
	f.Add(tarOf(f, filesOf("a.zip", string(zipOf(f, filesOf("a.csv", "1,2\n"))), "stops.txt", "x\n", "trips.txt", "")))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, input := range [][]byte{data, tarOf(t, filesOf("meta.xml", string(data), "a.txt", "1,2\n3,4\n5,6\n"))} {
			files, err := Find([]string{"-"}, Options{Stream: bytes.NewReader(input), NoGDAL: true})
			if err != nil {
				continue
			}
			if opened, err := files.List[0].Open(nil); err == nil {
				must(t, opened.Close())
			}
			must(t, files.Close())
		}
	})
}
