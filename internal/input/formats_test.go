package input

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/densitile/densitile/internal/input/table"
)

func TestAFormatIsOneEntry(t *testing.T) {
	toy := &table.Format{
		Name: "toy", Title: "Toy", Endings: []string{"toy"}, Matches: table.Signature("TOY"),
		Open: func(*table.Source) (table.Table, error) {
			return table.Sequential(table.NewHeader([]string{"x", "y"}, true, "row"), func(emit table.Emit) error {
				return emit(table.Record{Line: 1, Fields: [][]byte{[]byte("1"), []byte("2")}})
			})
		},
	}
	known := formats
	formats = append(slices.Clone(formats), toy)
	t.Cleanup(func() { formats = known })

	dir := t.TempDir()
	for name, text := range map[string]string{"a.toy": "TOY", "b.other": "", "c.other": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, stated := range []string{"", "toy"} {
		files, err := Find([]string{dir}, Options{Options: table.Options{Format: stated}})
		if err != nil || len(files.List) != 1 {
			t.Fatalf("found %v, %v", files, err)
		}
		opened, err := files.List[0].Open(nil)
		if err != nil || !slices.Equal(opened.Header().Preview[0], []string{"1", "2"}) {
			t.Fatalf("opened %v, %v", opened, err)
		}
		if err := opened.Close(); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Contains(FormatNames(), "toy") || !slices.Contains(FormatTitles(), "Toy") {
		t.Errorf("the help has %v and %v", FormatNames(), FormatTitles())
	}
}
