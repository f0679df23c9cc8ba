package demo

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/internal/atomicfile"
)

// Save writes the files that the guide builds from into a folder, which it makes if need be, and returns their
// paths. It writes none if one of their names is taken by a file with other contents.
func Save(dir string) (paths []string, err error) {
	contents := map[string][]byte{}
	for _, name := range []string{"places.csv.gz", "storms.csv.gz"} {
		path := filepath.Join(dir, name)
		paths = append(paths, path)
		if contents[path], err = files.ReadFile(name); err != nil {
			return nil, err
		}
	}
	embeddingPath := filepath.Join(dir, "umap.csv")
	paths = append(paths, embeddingPath)
	contents[embeddingPath] = embedding()

	for _, path := range paths {
		old, err := os.ReadFile(path)
		if err == nil && !bytes.Equal(old, contents[path]) {
			return nil, fmt.Errorf("%s is not the demo's, and would be lost; choose another folder", path)
		}
		if err != nil && !os.IsNotExist(err) {
			return nil, err
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, path := range paths {
		err := atomicfile.Write(path, func(temp string) error { return os.WriteFile(temp, contents[path], 0o666) })
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}
