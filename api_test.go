package densitile

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// exported lists what a declaration offers to other modules, a line for each name and field.
func exported(pkg string, decl ast.Decl) (lines []string) {
	add := func(name *ast.Ident, prefix string, of ast.Expr) {
		if name.IsExported() {
			lines = append(lines, pkg+"."+prefix+name.Name+" "+types.ExprString(of))
		}
	}
	ast.Inspect(decl, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if n.Recv == nil {
				add(n.Name, "", n.Type)
			} else if receiver := strings.TrimPrefix(types.ExprString(n.Recv.List[0].Type), "*"); token.IsExported(receiver) {
				add(n.Name, receiver+".", n.Type)
			}
		case *ast.ValueSpec:
			for _, name := range n.Names {
				add(name, "", ast.NewIdent("value"))
			}
		case *ast.TypeSpec:
			add(n.Name, "", ast.NewIdent("type"))
			if fields, ok := n.Type.(*ast.StructType); ok && n.Name.IsExported() {
				for _, field := range fields.Fields.List {
					if field.Names == nil {
						add(ast.NewIdent(types.ExprString(field.Type)), n.Name.Name+".", field.Type)
					}
					for _, name := range field.Names {
						add(name, n.Name.Name+".", field.Type)
					}
				}
			}
		default:
			return true
		}
		return false
	})
	return lines
}

func TestTheGoAPIIsWhatWasPromised(t *testing.T) {
	var offered []string
	for _, pkg := range []string{"pipeline", "store", "styles", "tiler", "viewer"} {
		paths, _ := filepath.Glob(pkg + "/*.go")
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			for _, decl := range file.Decls {
				offered = append(offered, exported(pkg, decl)...)
			}
		}
	}
	text, err := os.ReadFile("testdata/api.txt")
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(text), "\r", "")), "\n")
	for _, line := range promised {
		if !slices.Contains(offered, line) {
			t.Errorf("this must keep working: %s", line)
		}
	}
	for _, line := range offered {
		if !slices.Contains(promised, line) {
			t.Errorf("unexport this, or promise it for ever in testdata/api.txt: %s", line)
		}
	}
}
