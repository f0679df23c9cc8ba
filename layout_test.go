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

var (
	data = []string{"store", "internal/store/dtile", "internal/geo/boundary", "internal/store/query"}
	look = []string{"styles", "internal/styles/grammar"}
)

// What each part may import, besides itself and the leaf packages under internal/.
var mayImport = map[string][]string{
	"cmd":                     slices.Concat([]string{"tiler", "pipeline", "internal/demo", "internal/sqlbin"}, data, look),
	"scripts":                 {"tiler", "pipeline", "store", "styles", "internal/demo"},
	"tiler":                   slices.Concat([]string{"pipeline", "viewer"}, data, look),
	"pipeline":                slices.Concat(data, look),
	"store":                   {"internal/store/dtile"},
	"styles":                  {"internal/styles/grammar"},
	"viewer":                  {},
	"internal/store/dtile":    {},
	"internal/styles/grammar": {},
	"internal/geo/boundary":   {"internal/store/dtile"},
	"internal/store/query":    {"internal/store/dtile", "internal/geo/boundary"},
	"internal/sqlbin":         {"internal/store/dtile"},
	"internal/demo":           {"pipeline", "store"},
	"internal/testkit":        slices.Concat([]string{"pipeline"}, data, look),
}

// part returns the entry of mayImport that a package falls under, or "" for a leaf.
func part(pkg string) string {
	for name := range mayImport {
		if pkg == name || strings.HasPrefix(pkg, name+"/") {
			return name
		}
	}
	return ""
}

func TestImportsRunOneWay(t *testing.T) {
	checked := 0
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{"node_modules", "bench", "e2e", ".git"}, path) {
			return filepath.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		from := part(filepath.ToSlash(filepath.Dir(path)))
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			pkg, ours := strings.CutPrefix(imported, module)
			if to := part(pkg); ours && to != "" && to != from && !slices.Contains(mayImport[from], to) {
				t.Errorf("%s imports %s", path, pkg)
			}
			if imported == "net/http" && slices.Contains(slices.Concat([]string{"pipeline"}, data, look), from) {
				t.Errorf("%s knows of HTTP", path)
			}
			checked++
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}
