package demo

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSaveMayBeRepeated(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	for range 2 {
		if _, err := Save(dir); err != nil {
			t.Fatal(err)
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 3 {
			t.Errorf("the folder holds %v", entries)
		}
	}
}

func TestSaveKeepsAUsersFile(t *testing.T) {
	dir := t.TempDir()
	own := filepath.Join(dir, "umap.csv")
	if err := os.WriteFile(own, []byte("x,y\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Save(dir); err == nil || !strings.Contains(err.Error(), own) {
		t.Errorf("the error is %v", err)
	}
	text, _ := os.ReadFile(own)
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || string(text) != "x,y\n" {
		t.Errorf("the folder holds %v, and the file %.20q", entries, text)
	}
}
