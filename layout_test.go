package densitile

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/densitile/densitile/"

const (
	buildWing  = "pipeline/internal/build"
	renderWing = "pipeline/internal/render"
	export     = "tiler/internal/export"
	encode     = "tiler/internal/encode"
	tileJSON   = "tiler/internal/tilejson"
	dataset    = "internal/store"
	queries    = "internal/store/query"
	grammar    = "internal/styles"
	input      = "internal/input"
	boundaries = "internal/geo/boundary"
	features   = "internal/geo/feature"
	demo       = "internal/demo"
)

// mayImport says which parts each part may import. A part is a folder with all
// that lies below it, less any other part. Packages in no part are leaves:
// anything may import them, and they import only one another.
var mayImport = map[string][]string{
	"cmd":     {"tiler", "pipeline", "store", "styles", demo, queries, boundaries, features, input, dataset, grammar},
	"scripts": {"tiler", "pipeline", "store", "styles", demo},

	"tiler":  {tileJSON, export, encode, "viewer", "pipeline", "store", "styles", queries, boundaries, features, dataset, grammar},
	export:   {tileJSON, encode, "pipeline", "store", queries, dataset, grammar},
	tileJSON: {encode, "pipeline", queries, dataset, grammar},
	encode:   {"pipeline", dataset},
	"viewer": {},

	// The two wings meet only in the dataset.
	"pipeline": {buildWing, renderWing, input, "store", "styles", dataset, grammar},
	buildWing:  {input, dataset},
	renderWing: {queries, boundaries, features, dataset, grammar},

	"store":    {dataset},
	"styles":   {grammar},
	queries:    {boundaries, features, dataset},
	boundaries: {features, input, dataset},
	features:   {input},
	input:      {dataset},
	dataset:    {},
	grammar:    {},

	demo:               {"pipeline", "store"},
	"internal/testkit": {"pipeline", "store", "styles", queries, dataset, grammar},
}

// speakHTTP are the only folders that may import net/http.
var speakHTTP = []string{"cmd", "scripts", "tiler", "viewer", "internal/input/clickhouse"}

func within(pkg, folder string) bool {
	return pkg == folder || strings.HasPrefix(pkg, folder+"/")
}

// partOf returns the innermost part that holds a package, or "" for a leaf.
func partOf(pkg string) string {
	innermost := ""
	for part := range mayImport {
		if within(pkg, part) && len(part) > len(innermost) {
			innermost = part
		}
	}
	return innermost
}

// sourceFiles returns the Go files of each package of this module, without tests.
func sourceFiles(t *testing.T) map[string][]string {
	files := map[string][]string{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if slices.Contains([]string{"node_modules", "bench", "e2e", "testdata", ".git"}, path) && entry.IsDir() {
			return filepath.SkipDir
		}
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			pkg := filepath.ToSlash(filepath.Dir(path))
			files[pkg] = append(files[pkg], path)
		}
		return nil
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d packages: %v", len(files), err)
	}
	return files
}

func importsOf(t *testing.T, path string) []string {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	var imports []string
	for _, spec := range file.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		imports = append(imports, imported)
	}
	return imports
}

func TestImportsRunOneWay(t *testing.T) {
	for pkg, paths := range sourceFiles(t) {
		from := partOf(pkg)
		mayUseHTTP := slices.ContainsFunc(speakHTTP, func(folder string) bool { return within(pkg, folder) })
		for _, path := range paths {
			for _, imported := range importsOf(t, path) {
				if imported == "net/http" && !mayUseHTTP {
					t.Errorf("%s knows of HTTP", path)
				}
				target, ours := strings.CutPrefix(imported, module)
				to := partOf(target)
				if ours && to != "" && to != from && !slices.Contains(mayImport[from], to) {
					t.Errorf("%s imports %s", path, target)
				}
			}
		}
	}
}

func TestNoPackageIsCrowded(t *testing.T) {
	const aboutTwenty = 22
	for pkg, paths := range sourceFiles(t) {
		if len(paths) > aboutTwenty && pkg != "cmd/densitile" {
			t.Errorf("%s has %d files; does it still do one job?", pkg, len(paths))
		}
	}
}
