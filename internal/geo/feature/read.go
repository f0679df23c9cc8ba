package feature

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
)

const (
	gzipSignature = "\x1f\x8b"
	// sniffedBytes is how far into a file the brace that starts JSON is looked for.
	sniffedBytes = 4096
)

var errTooLarge = errors.New("it is over the limit of 512 MiB")

// A File is a boundary file in memory.
type File struct {
	// Name is its path. That is never opened, but it names the file in messages, and its ending may tell the format.
	Name  string
	Bytes []byte
	// Sidecars are the files that go with it, such as a Shapefile's dbf, by their endings.
	Sidecars map[string][]byte
}

// Read returns the features of a file in any format that package input reads by itself. It reads no other file and
// runs no program, so it is safe for a server. layer picks a TopoJSON object, a layer or a member of an archive, and
// may be empty if there is only one.
func (f File) Read(layer string) (*Collection, error) {
	return readAny(bytes.NewReader(f.Bytes), layer, func() (*Collection, error) { return f.readCopy(layer, findPaths) })
}

// ReadPath is File.Read for a file or a folder on disk, which may also be of a format that needs GDAL.
func ReadPath(path, layer string) (*Collection, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	options := input.Options{Options: table.Options{Layer: layer}}
	asTable := func() (*Collection, error) { return readTable(path, options, findPaths) }
	if info.IsDir() {
		return asTable()
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info.Mode().IsRegular() {
		return readAny(file, layer, asTable)
	}
	contents, err := readBounded(file) // A pipe cannot be opened again.
	if err != nil {
		return nil, err
	}
	return File{Name: path, Bytes: contents}.Read(layer)
}

// SplitPath parts PATH#OBJECT, unless the # is part of a file's name.
func SplitPath(arg string) (path, layer string) {
	i := strings.LastIndexByte(arg, '#')
	if _, err := os.Stat(arg); i < 0 || err == nil {
		return arg, ""
	}
	return arg[:i], arg[i+1:]
}

// readAny reads TopoJSON or one GeoJSON document from contents, and leaves anything else to asTable.
func readAny(contents io.Reader, layer string, asTable func() (*Collection, error)) (*Collection, error) {
	text, err := readIfJSON(contents)
	if err != nil {
		return nil, table.ReadError(err)
	}
	if text == nil {
		return asTable()
	}
	collection, jsonErr := ReadJSON(text, layer)
	if !errors.Is(jsonErr, errNoType) && !errors.Is(jsonErr, errSequence) {
		return collection, jsonErr
	}
	collection, err = asTable()
	if errors.Is(jsonErr, errNoType) && errors.Is(err, errNoGeometry) {
		return nil, jsonErr
	}
	return collection, err
}

// readIfJSON returns contents as UTF-8 if, after any gzip, they start as a JSON object. Otherwise it returns nil.
func readIfJSON(contents io.Reader) ([]byte, error) {
	raw := bufio.NewReader(contents)
	contents = raw
	if start, _ := raw.Peek(len(gzipSignature)); string(start) == gzipSignature {
		var err error
		if contents, err = gzip.NewReader(raw); err != nil {
			return nil, err
		}
	}
	text := bufio.NewReaderSize(textfile.UTF8(contents), sniffedBytes)
	start, _ := text.Peek(sniffedBytes) // An error here recurs, whoever reads the file.
	if !bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return nil, nil
	}
	return readBounded(text)
}

func readBounded(r io.Reader) ([]byte, error) {
	contents, err := io.ReadAll(io.LimitReader(r, textfile.MaxBoundaries+1))
	if len(contents) > textfile.MaxBoundaries {
		return nil, errTooLarge
	}
	return contents, err
}

// readCopy writes the file and its sidecars to a folder of their own, since most formats must seek, and reads that.
func (f File) readCopy(layer string, find columnFinder) (*Collection, error) {
	dir, err := os.MkdirTemp("", "densitile-boundaries-*")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // A copy that is left behind spoils no result.
	path := filepath.Join(dir, filepath.Base(f.Name))
	if err := os.WriteFile(path, f.Bytes, 0o600); err != nil {
		return nil, err
	}
	for ending, contents := range f.Sidecars {
		stem := strings.TrimSuffix(path, filepath.Ext(path))
		if err := os.WriteFile(stem+"."+ending, contents, 0o600); err != nil {
			return nil, err
		}
	}
	collection, err := readTable(path, input.Options{Options: table.Options{Layer: layer}, NoGDAL: true}, find)
	if err != nil {
		return nil, reworded{err, strings.ReplaceAll(err.Error(), path, f.Name)}
	}
	return collection, nil
}

// A reworded is an error with another text.
type reworded struct {
	cause error
	text  string
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }

// WithName returns err with the name of a boundary file before it, unless it starts so already.
func WithName(name string, err error) error {
	if strings.HasPrefix(err.Error(), name) {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
