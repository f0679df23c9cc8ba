package grammar

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/text/textfile"
)

// shapefileSidecars are the endings of the files that are read with a .shp file.
var shapefileSidecars = []string{"shx", "dbf", "prj", "cpg"}

// A Document is the contents of a boundary file, or the text of inline boundaries or data buffers. Styles share it,
// so it must not be changed.
type Document struct {
	// Name is the path of its file, which for an inline document is the style's.
	Name string
	Text []byte
	// Sidecars are the contents of the files that go with it, by their endings.
	Sidecars map[string][]byte
	Sum      [sha256.Size]byte // of Text and Sidecars
}

func newDocument(name string, text []byte) *Document {
	return &Document{Name: name, Text: text, Sum: sha256.Sum256(text)}
}

// readBeside reads the boundary file that a url names, relative to a style's file, and its sidecars.
func readBeside(stylePath, url string, admit func(file string) error) (*Document, error) {
	if strings.Contains(url, "://") {
		return nil, errors.New("nothing is fetched; download the file and give its path")
	}
	path := textfile.Beside(stylePath, url)
	contents, err := readAdmitted(path, admit)
	if err != nil {
		return nil, err
	}
	document := newDocument(path, contents)
	if !isShapefile(path) {
		return document, nil
	}

	document.Sidecars = map[string][]byte{}
	for _, ending := range shapefileSidecars {
		contents, err := readAdmitted(sidecarPath(path, ending), admit)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		document.Sidecars[ending] = contents
		document.Sum = sha256.Sum256(fmt.Append(document.Sum[:], ending, sha256.Sum256(contents)))
	}
	return document, nil
}

func isShapefile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".shp") }

// Sidecars returns the paths of the files that are read with a boundary file, even absent ones.
func Sidecars(path string) []string {
	if !isShapefile(path) {
		return nil
	}
	var paths []string
	for _, ending := range shapefileSidecars {
		paths = append(paths, sidecarPath(path, ending))
	}
	return paths
}

// sidecarPath returns the file beside another that has the same name but for its ending, in any letter case. If there
// is none it returns the path that one would most likely have, so that a server can watch for it.
func sidecarPath(path, ending string) string {
	ownEnding := filepath.Ext(path)
	if ownEnding == strings.ToUpper(ownEnding) {
		ending = strings.ToUpper(ending)
	}
	likely := strings.TrimSuffix(path, ownEnding) + "." + ending
	if _, err := os.Lstat(likely); err == nil {
		return likely
	}
	entries, _ := os.ReadDir(filepath.Dir(path)) // What cannot be listed has no other sidecars.
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), filepath.Base(likely)) {
			return filepath.Join(filepath.Dir(path), entry.Name())
		}
	}
	return likely
}

// readAdmitted returns the bytes of a file, unless admit, which may be nil, refuses it.
func readAdmitted(path string, admit func(file string) error) ([]byte, error) {
	if admit != nil {
		if err := admit(path); err != nil {
			return nil, err
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	tooLarge := fmt.Errorf("%s is over the limit of 512 MiB", path)
	if info, err := file.Stat(); err == nil && info.Size() > textfile.MaxBoundaries {
		return nil, tooLarge
	}
	contents, err := io.ReadAll(io.LimitReader(file, textfile.MaxBoundaries+1)) // A pipe has no size.
	if len(contents) > textfile.MaxBoundaries {
		return nil, tooLarge
	}
	return contents, err
}
