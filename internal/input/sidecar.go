package input

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// stem returns a name without its ending, nor that of its compression.
func stem(name string) string {
	name = compressedEnding.ReplaceAllString(name, "")
	return strings.TrimSuffix(name, path.Ext(name))
}

// sidecar is table.Source.Sidecar.
func (f *File) sidecar(ending string) (io.ReadCloser, error) {
	if f.beside != nil {
		return f.beside(ending)
	}
	entries, _ := os.ReadDir(filepath.Dir(f.path)) // What cannot be listed has no sidecars.
	for _, entry := range entries {
		if f.path != "" && strings.EqualFold(entry.Name(), stem(filepath.Base(f.path))+"."+ending) {
			return os.Open(filepath.Join(filepath.Dir(f.path), entry.Name()))
		}
	}
	return nil, fs.ErrNotExist
}
