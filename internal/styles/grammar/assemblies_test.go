package grammar_test

import (
	"io/fs"
	"os"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/styles/grammar"
	kit "github.com/densitile/densitile/internal/testkit"
)

func TestEveryAssemblyParsesAndListsKeysThatExist(t *testing.T) {
	var keys []string
	for _, field := range reflect.VisibleFields(reflect.TypeFor[grammar.Compose]()) {
		keys = append(keys, field.Tag.Get("key"))
	}
	for _, assembly := range grammar.Assemblies {
		style, err := grammar.Parse("s", []byte(`{"compose": {"mix": "`+assembly.Name+`"}}`))
		kit.Check(t, err)
		if found := style.At(0).Compose.Assembly(); !slices.Equal(found.Keys, assembly.Keys) || found.Name != assembly.Name {
			t.Errorf("%s is parsed as %+v", assembly.Name, found)
		}
		for _, key := range assembly.Keys {
			if !slices.Contains(keys, key) {
				t.Errorf("%s lists %q, which is no key of compose", assembly.Name, key)
			}
		}
	}
}

// decidesByName matches a line of Go or JavaScript that acts on which assembly a style or a legend names.
func decidesByName() *regexp.Regexp {
	var names []string
	for _, assembly := range grammar.Assemblies {
		names = append(names, string(assembly.Name))
	}
	name, mix := `"(`+strings.Join(names, "|")+`)"`, `(\b[mM]ix|Assembly\(\)\.Name)\)?`
	return regexp.MustCompile(strings.Join([]string{
		mix + ` [!=]==? ` + name,
		name + ` [!=]==? [\w.?()]*` + mix + `(\s|$)`,
		`switch .*` + mix + ` \{`,
		`\}\[.*` + mix + `\]`,
		`(includes|test|Contains|HasPrefix)\(.*` + mix + `[,)]`,
		mix + `\??\.(startsWith|match)\(`,
	}, "|"))
}

func TestNothingDecidesByTheNameOfAnAssembly(t *testing.T) {
	forbidden := decidesByName()
	for _, line := range []string{
		`if c.Mix == "time" {`, `mix !== "blend"`, `if "total" == l.Mix {`, `switch c.Assembly().Name {`,
		`map[Mix]int{"hatching": 4}[c.Mix]`, `["separate", "time"].includes(legend.mix)`, `sized.test(spec.compose?.mix)`,
	} {
		if !forbidden.MatchString(line) {
			t.Errorf("the pattern misses %s", line)
		}
	}

	repository, checked := os.DirFS("../../.."), 0
	kit.Check(t, fs.WalkDir(repository, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", "node_modules", "leaflet", "e2e"}, entry.Name()) {
			return fs.SkipDir
		}
		if ending := path.Ext(file); ending != ".go" && ending != ".js" || strings.HasSuffix(file, "_test.go") {
			return nil
		}
		source, err := fs.ReadFile(repository, file)
		for i, line := range strings.Split(string(source), "\n") {
			if strings.Contains(line, "ix") || strings.Contains(line, "Assembly") { // The pattern is slow.
				if forbidden.MatchString(line) {
					t.Errorf("%s:%d: declare a trait of the assembly, and ask for that: %s", file, i+1, line)
				}
			}
		}
		checked++
		return err
	}))
	if checked < 100 {
		t.Errorf("only %d files were read", checked)
	}
}
