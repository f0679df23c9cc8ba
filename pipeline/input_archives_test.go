package pipeline_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// A fileTree is the files of a download, by their paths.
type fileTree map[string]string

func (tree fileTree) with(others fileTree) fileTree {
	all := maps.Clone(tree)
	maps.Copy(all, others)
	return all
}

func (tree fileTree) below(dir string) fileTree {
	moved := fileTree{}
	for name, text := range tree {
		moved[dir+"/"+name] = text
	}
	return moved
}

func (tree fileTree) folder(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range tree {
		path := filepath.Join(dir, name)
		kit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		kit.Check(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func (tree fileTree) zip(t *testing.T) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	kit.Check(t, w.AddFS(os.DirFS(tree.folder(t))))
	kit.Check(t, w.Close())
	return out.String()
}

func (tree fileTree) tar(t *testing.T) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	kit.Check(t, w.AddFS(os.DirFS(tree.folder(t))))
	kit.Check(t, w.Close())
	return out.String()
}

func gzipOf(t *testing.T, text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(text))
	kit.Check(t, err)
	kit.Check(t, w.Close())
	return out.String()
}

// bookOf returns a workbook that has comma-separated text on each sheet.
func bookOf(t *testing.T, sheets map[string]string) string {
	book := excelize.NewFile()
	for name, text := range sheets {
		_, err := book.NewSheet(name)
		kit.Check(t, err)
		for i, line := range strings.Fields(text) {
			cells := strings.Split(line, ",")
			kit.Check(t, book.SetSheetRow(name, fmt.Sprint("A", i+1), &cells))
		}
	}
	out, err := book.WriteToBuffer()
	kit.Check(t, err)
	return out.String()
}

// A bundleCase is a download, and what a build by its column "kind" makes of it in any packing.
type bundleCase struct {
	tree  fileTree
	layer string
	// want is the kinds that are counted, once for each row. fails is part of the error, if there is to be one.
	want, fails string
	// hint is part of the only hint, if there is to be one.
	hint string
}

func checkBundles(t *testing.T, cases map[string]bundleCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			c.check(t, c.tree.folder(t))
			c.check(t, kit.File(t, "download.zip", c.tree.zip(t)))
			c.check(t, kit.File(t, "download.tar.gz", gzipOf(t, c.tree.below("top").tar(t))))
		})
	}
}

func (c bundleCase) check(t *testing.T, paths ...string) {
	t.Helper()
	built, err := kit.TryBuild(t, pipeline.BuildOptions{Classes: []string{"kind"}, Layer: c.layer}, paths...)
	if c.fails != "" {
		kit.Fails(t, err, c.fails)
		return
	}
	kit.Check(t, err)
	counts := map[string]float64{}
	for kind := range strings.FieldsSeq(c.want) {
		counts[kind]++
	}
	built.HasCounts(t, counts)
	if c.hint == "" {
		built.HasNoHint(t)
	} else if built.HasHint(t, c.hint); len(built.Hints) > 1 {
		t.Errorf("there are several hints: %q", built.Hints)
	}
}

func rowOfKind(kind string) string { return "lon,lat,kind\n4.123457,51.765431," + kind + "\n" }

func TestABundleIsItsTablesWithAPosition(t *testing.T) {
	const codes = "code,meaning\n1,one\n"
	ash, elm := rowOfKind("ash"), rowOfKind("elm")
	checkBundles(t, map[string]bundleCase{
		"parts": {tree: fileTree{"trees-jan.csv": ash, "2024/trees_02.csv": elm}, want: "ash elm"},
		"notes": {tree: fileTree{"a.csv": ash, "guide.pdf": "%PDF", "__MACOSX/a.csv": "\x00"}, want: "ash"},
		"a list of codes": {
			tree: fileTree{"trees.csv": ash, "codes.csv": codes}, want: "ash", hint: "no position, and were passed over",
		},
		"a legend": {tree: fileTree{"a.csv": ash, "b.csv": "kind,colour\nash,red\n"}, want: "ash", hint: "b.csv"},
		"a workbook of codes": {
			tree: fileTree{"a.csv": ash, "codes.xlsx": bookOf(t, map[string]string{"A": codes, "B": codes})},
			want: "ash", hint: "codes.xlsx",
		},
		"an unknown ending": {tree: fileTree{"a.csv": ash, "b.bak": elm}, want: "ash", hint: "b.bak; --layer"},
		"no endings": {
			tree: fileTree{"20260102_030405_00001_qwxyz_1": ash, "20260102_030406_00002_rstuv_2.gz": gzipOf(t, elm)},
			want: "ash elm",
		},
		"archives inside": {
			tree: fileTree{"1.zip": fileTree{"a.csv": ash}.zip(t), "2.tgz": gzipOf(t, fileTree{"a.csv": elm}.tar(t))},
			want: "ash elm",
		},
		"columns that drift": {
			tree: fileTree{"m1.csv": ash, "m2.csv": "kind,note,latitude,longitude\nelm,x,51.1234567,4.7654321\n"},
			want: "ash elm",
		},
		"alike but for their names": {
			tree: fileTree{"north.csv": ash, "south.csv": elm}, want: "ash elm", hint: "were added together",
		},
		"one table in two formats": {
			tree: fileTree{"csv/trees.csv": ash, "trees.json": `[{"lon": 4.123457, "lat": 51.765431, "kind": "ash"}]`},
			want: "ash", hint: "copies",
		},
		"packed and unpacked": {
			tree: fileTree{"trees.csv": ash, "trees.csv.gz": gzipOf(t, ash), "trees.zip": fileTree{"trees.csv": ash}.zip(t)},
			want: "ash", hint: "copies",
		},
		"different tables": {
			tree:  fileTree{"schools.csv": "x,y,kind,pupils,head\n1,2,a,3,b\n", "wells.csv": "x,y,kind,depth\n1,2,a,3\n"},
			fails: "give --layer",
		},
		"a part with no position":  {tree: fileTree{"a.csv": ash, "b.csv": "lon,kind\n1,elm\n"}, fails: "not its position"},
		"a part with other names":  {tree: fileTree{"1.csv": ash, "2.csv": "p,q,kind\n1,2,elm\n"}, fails: "not its position"},
		"a damaged member":         {tree: fileTree{"a.csv": ash, "b.csv.gz": gzipOf(t, elm)[:30]}, fails: "b.csv.gz"},
		"a damaged part":           {tree: fileTree{"0_0": ash, "1_0": strings.Repeat("\x00", 99)}, fails: "1_0"},
		"a web page for a part":    {tree: fileTree{"a.csv": ash, "b.csv": "<!DOCTYPE html><p>Sign in"}, fails: "web page"},
		"a damaged archive inside": {tree: fileTree{"a.csv": ash, "b.zip": "PK\x03\x04..."}, fails: "damaged"},
	})
}

func TestLayerPicksMembers(t *testing.T) {
	tree := fileTree{
		"data/Trees.csv": rowOfKind("ash"),
		"data/wells.tsv": "x\ty\tkind\n1.234567\t2.345678\tdeep\n",
		"old/trees.bak":  rowOfKind("elm"),
		"roads.xlsx":     bookOf(t, map[string]string{"roads": rowOfKind("lane"), "tracks": rowOfKind("rut")}),
		"broken.zip":     "PK\x03\x04...",
	}
	sound := tree.with(nil)
	delete(sound, "broken.zip")
	checkBundles(t, map[string]bundleCase{
		"a path":                {tree: tree, layer: "data/wells.tsv", want: "deep"},
		"a base name":           {tree: tree, layer: "wells.tsv", want: "deep"},
		"a stem":                {tree: tree, layer: "trees", want: "ash"},
		"a folder":              {tree: tree, layer: "old", want: "elm"},
		"a stem and a sheet":    {tree: tree, layer: "roads", want: "lane"},
		"a glob":                {tree: sound, layer: "*.?sv", want: "ash deep"},
		"a sheet":               {tree: sound, layer: "tracks", want: "rut"},
		"a member's sheet":      {tree: sound, layer: "roads.xlsx/tracks", want: "rut"},
		"a lone book's sheet":   {tree: fileTree{"a.xlsx": tree["roads.xlsx"]}, layer: "tracks", want: "rut"},
		"a sheet is still owed": {tree: tree, layer: "roads.xlsx", fails: "several sheets"},
		"nothing":               {tree: sound, layer: "rivers", fails: "is no member"},
	})
}

func TestADarwinCoreArchiveIsItsCore(t *testing.T) {
	const terms = `<id index="0"/><field index="1" term="http://rs.tdwg.org/dwc/terms/decimalLatitude"/>
		<field index="2" term="http://rs.tdwg.org/dwc/terms/decimalLongitude"/>
		<field index="3" term="http://example.org/terms#kind"/><field default="x" term="http://example.org/constant"/>`
	describe := func(element, attributes, fields string, files ...string) string {
		return fmt.Sprintf(`<%s %s><files><location>%s</location></files>%s</%[1]s>`,
			element, attributes, strings.Join(files, "</location><location>"), fields)
	}
	meta := func(tables ...string) string {
		return `<archive xmlns="http://rs.tdwg.org/dwc/text/">` + strings.Join(tables, "") + `</archive>`
	}
	const tabs = `fieldsTerminatedBy="\t" fieldsEnclosedBy="" ignoreHeaderLines="1"`
	row := func(kind string) string { return "1\t51.765431\t4.123457\t" + kind + "\n" }
	const header = "gbifID\tdecimalLatitude\tdecimalLongitude\tkind\n"
	gbif := fileTree{
		"meta.xml":       meta(describe("core", tabs, terms, "occurrence.txt"), describe("extension", tabs, terms, "verbatim.txt")),
		"occurrence.txt": header + row(`"frog"`),
		"verbatim.txt":   header + row("toad"),
		"multimedia.txt": "gbifID\turl\n1\tx\n",
		"dataset/1.xml":  "<eml/>",
	}
	checkBundles(t, map[string]bundleCase{
		"from GBIF":            {tree: gbif, want: `"frog"`},
		"an extension":         {tree: gbif, layer: "verbatim", want: "toad"},
		"a header of its own":  {tree: gbif.with(fileTree{"occurrence.txt": "a\tb\tc\td\n" + row("newt")}), want: "newt"},
		"a core that is amiss": {tree: fileTree{"meta.xml": gbif["meta.xml"], "verbatim.txt": header}, fails: "lacks its core"},
		"a cut description":    {tree: gbif.with(fileTree{"meta.xml": gbif["meta.xml"][:99]}), fails: "damaged"},
		"no header, two files": {
			tree: fileTree{
				"meta.xml":   meta(describe("core", `fieldsTerminatedBy="\t" encoding="ISO-8859-7"`, terms, "a.txt", "more/b.txt")),
				"a.txt":      row("\xe1"),
				"more/b.txt": row(`"b"`),
			},
			want: "α b",
		},
		"two header lines": {
			tree: fileTree{
				"meta.xml": meta(describe("core", `fieldsTerminatedBy="\t" ignoreHeaderLines="2"`, terms, "a.txt")),
				"a.txt":    row("title") + row("units") + row("newt"),
			},
			want: "newt",
		},
		"a position only in an extension": {
			tree: fileTree{
				"meta.xml":  meta(describe("core", tabs, "", "taxon.txt"), describe("extension", tabs, terms, "seen.txt")),
				"taxon.txt": "id\tkind\n1\tfrog\n",
				"seen.txt":  header + row("newt"),
			},
			want: "newt", hint: "taxon.txt",
		},
	})
}

func TestAGTFSFeedIsItsStops(t *testing.T) {
	feed := fileTree{
		"agency.txt": "agency_name,agency_url\nBus,x\n",
		"stops.txt":  "stop_id,stop_lat,stop_lon,kind\n1,51.765431,4.123457,stop\n",
		"shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,kind\n1,51.765431,4.123457,bend\n",
	}
	checkBundles(t, map[string]bundleCase{
		"stops":         {tree: feed, want: "stop", hint: "--layer shapes"},
		"shapes":        {tree: feed, layer: "shapes", want: "bend"},
		"a zip in that": {tree: fileTree{"2/feed.zip": feed.zip(t)}, want: "stop", hint: "GTFS"},
	})
}

func TestATableOfALakeIsReadByItsLogOrRefused(t *testing.T) {
	commit := func(version int) string { return fmt.Sprintf("_delta_log/%020d.json", version) }
	delta := fileTree{
		commit(0):           `{"add": {"path": "day=1/a.parquet"}}` + "\n" + `{"add": {"path": "day=2/c%20d.parquet"}}`,
		commit(1):           `{"remove": {"path": "day=1/a.parquet"}}` + "\n" + `{"add": {"path": "day=1/b.parquet"}}`,
		"day=1/a.parquet":   rowOfKind("old"),
		"day=1/b.parquet":   rowOfKind("new"),
		"day=2/c d.parquet": rowOfKind("kept"),
	}
	iceberg := fileTree{"metadata/00001-ab.metadata.json": "{}", "data/day=1/a.parquet": rowOfKind("old")}
	hudi := fileTree{".hoodie/hoodie.properties": "", "eu/.hoodie_partition_metadata": "", "eu/a.csv": rowOfKind("old")}
	checkBundles(t, map[string]bundleCase{
		"Delta":             {tree: delta, want: "new kept"},
		"Iceberg":           {tree: iceberg, fails: "Iceberg"},
		"Hudi":              {tree: hudi.below("lake/trips"), fails: "Hudi"},
		"a table beside it": {tree: hudi.below("trips").with(fileTree{"b.csv": rowOfKind("ash")}), layer: "b", want: "ash"},
	})
	bundleCase{want: "new"}.check(t, filepath.Join(delta.folder(t), "day=1"))
	bundleCase{want: "old", hint: "without its log"}.check(t, filepath.Join(delta.folder(t), "day=1/a.parquet"))
	bundleCase{fails: "Iceberg"}.check(t, filepath.Join(iceberg.folder(t), "data/day=1"))
	bundleCase{fails: "Hudi"}.check(t, filepath.Join(hudi.folder(t), "eu"))
}

func TestListedFilesAreAddedWithAHintIfTheyDiffer(t *testing.T) {
	ash := kit.File(t, "trees.csv", rowOfKind("ash"))
	wells := kit.File(t, "wells.csv", "x,y,kind,depth,owner\n1.234567,2.345678,deep,1,a\n")
	twin := filepath.Join(filepath.Dir(ash), "trees.tsv")
	kit.Check(t, os.WriteFile(twin, []byte(rowOfKind("ash")), 0o600))

	bundleCase{want: "ash elm"}.check(t, ash, kit.File(t, "more.csv", rowOfKind("elm")))
	bundleCase{want: "ash deep", hint: "different columns"}.check(t, ash, wells)
	bundleCase{want: "ash ash", hint: "both counted"}.check(t, ash, twin)
}

func TestPartsTakenOnTrustAreCheckedAsTheyAreRead(t *testing.T) {
	parts := fileTree{}
	for i := range 20 {
		parts[fmt.Sprintf("%02d.csv", i)] = "lon,lat,kind,age,owner\n4.123457,51.765431,ash,1,a\n"
	}
	checkBundles(t, map[string]bundleCase{
		"all alike":   {tree: parts, want: strings.Repeat("ash ", 20)},
		"another":     {tree: parts.with(fileTree{"19.csv": "x,y,kind,p,q\n1,2,a,3,4\n"}), fails: "are not those of"},
		"no position": {tree: parts.with(fileTree{"19.csv": "kind,age,owner\na,1,b\n"}), fails: "19.csv"},
	})
}

func TestArchivesThatCannotBeRead(t *testing.T) {
	tree := fileTree{"a.csv": rowOfKind("ash"), "b.csv": rowOfKind("elm")}
	nested := tree.zip(t)
	for range 4 {
		nested = fileTree{"a.zip": nested}.zip(t)
	}
	for want, text := range map[string]string{
		"nested over the limit": nested,
		"ends early":            tree.tar(t)[:1024], // just between the members
		"Git LFS pointer":       "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
		"server's error":        `<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>`,
		`a\x1b[2J.csv`:          zipped("a\x1b[2J.csv", "no,position\nat,all\n"),
	} {
		bundleCase{fails: want}.check(t, kit.File(t, "download", text))
	}
}

func TestATarArchiveMayBePiped(t *testing.T) {
	stream := strings.NewReader(gzipOf(t, fileTree{"a.csv": rowOfKind("ash"), "b.csv": rowOfKind("elm")}.tar(t)))
	kit.MustBuild(t, pipeline.BuildOptions{Stream: stream}, "-").HasCounts(t, map[string]float64{"ash": 1, "elm": 1})
}

func TestPartsWithNoHeaderAreAdded(t *testing.T) {
	tree := fileTree{"x1.csv": rowOfKind("ash"), "x2.csv": "4.5,51.5,elm\n", "x3.csv": "4.5,51.5,oak\n"}
	built := kit.MustBuild(t, pipeline.BuildOptions{X: "1", Y: "2", Classes: []string{"3"}}, tree.folder(t))
	built.HasCounts(t, map[string]float64{"ash": 1, "elm": 1, "oak": 1})
	if slices.ContainsFunc(built.Hints, func(hint string) bool { return strings.Contains(hint, "--layer") }) {
		t.Errorf("the hints are %q", built.Hints)
	}
}
