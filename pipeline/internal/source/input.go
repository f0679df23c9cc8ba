package source

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/words"
)

// An input is a file, a member of an archive, or a stream.
type input struct {
	name string
	unit string // what its rows are numbered as: "line", "row" or "record"
	size int64  // -1 for a stream
	path string // if it is a plain file
	open func() (io.ReadCloser, error)

	cleanUp []func() error
}

func fileInput(name, path string, size int64) *input {
	return &input{name: name, path: path, size: size, open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// keep copies a stream to a temporary file.
func (in *input) keep(dir string) error {
	if in.size >= 0 {
		return nil
	}
	stream, err := in.open()
	if err != nil {
		return err
	}
	defer stream.Close()
	path, size, err := spool(stream, dir)
	if err == nil {
		in.path, in.size, in.open = path, size, fileInput("", path, size).open
		in.cleanUp = append(in.cleanUp, func() error { return os.Remove(path) })
	}
	return err
}

func spool(r io.Reader, dir string) (path string, size int64, err error) {
	file, err := os.CreateTemp(dir, "densitile-input-*")
	if err != nil {
		return "", 0, err
	}
	size, err = io.Copy(file, r)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", 0, errors.Join(readError(err), os.Remove(file.Name()))
	}
	return file.Name(), size, nil
}

func (in *input) close() (err error) {
	for _, step := range slices.Backward(in.cleanUp) {
		err = errors.Join(err, step())
	}
	return err
}

func (r *Reader) addPaths(paths []string) error {
	for _, path := range paths {
		if path == "-" {
			stream := cmp.Or(r.spec.Stream, io.Reader(os.Stdin))
			if err := r.addStream(cmp.Or(r.spec.StreamName, "standard input"), io.NopCloser(stream)); err != nil {
				return err
			}
			continue
		}
		if err := r.addPath(path); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) addPath(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return r.addFolder(path)
	case info.Mode().IsRegular():
		r.files = append(r.files, info)
		return r.addFile(fileInput(path, path, info.Size()))
	}
	pipe, err := os.Open(path)
	if err != nil {
		return err
	}
	return r.addStream(path, pipe)
}

func (r *Reader) addStream(name string, stream io.ReadCloser) error {
	buffered := bufio.NewReader(&stickyReader{r: stream})
	in := &input{name: name, size: -1, open: func() (io.ReadCloser, error) { return io.NopCloser(buffered), nil }, cleanUp: []func() error{stream.Close}}
	head, err := buffered.Peek(len(zipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return errors.Join(fmt.Errorf("%s: %w", name, err), in.close())
	}
	if string(head) != zipMagic {
		r.inputs = append(r.inputs, in)
		return nil
	}
	if err := in.keep(r.spec.TempDir); err != nil {
		return errors.Join(err, in.close())
	}
	return r.addFile(in)
}

// A stickyReader repeats its first error, which looking ahead would otherwise swallow.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

const zipMagic = "PK\x03\x04"

// addFile adds a plain file, or the data files in it if it is a zip archive.
func (r *Reader) addFile(in *input) error {
	r.inputs = append(r.inputs, in)
	file, err := os.Open(in.path)
	if err != nil {
		return err
	}
	head := make([]byte, len(zipMagic))
	if _, err := file.ReadAt(head, 0); err != nil || !bytes.Equal(head, []byte(zipMagic)) {
		return file.Close()
	}
	in.cleanUp = append(in.cleanUp, file.Close)
	archive, err := zip.NewReader(file, in.size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No member is ever written out under its name.
		return fmt.Errorf("%s: the zip archive is damaged or cut short", in.name)
	}
	members, names := map[string]*zip.File{}, []string{}
	for _, member := range archive.File {
		if !member.FileInfo().IsDir() {
			members[member.Name], names = member, append(names, member.Name)
		}
	}
	if members["xl/workbook.xml"] != nil {
		return nil
	}
	if names, err = r.dataFiles(in.name, names); err != nil {
		return err
	}
	r.inputs = r.inputs[:len(r.inputs)-1]
	for _, name := range names {
		r.inputs = append(r.inputs, &input{name: in.name + "/" + name, size: int64(members[name].UncompressedSize64), open: members[name].Open})
	}
	r.inputs[len(r.inputs)-1].cleanUp = in.cleanUp
	return nil
}

func (r *Reader) addFolder(dir string) error {
	var names []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	})
	if err == nil {
		names, err = r.dataFiles(dir, names)
	}
	for i := 0; i < len(names) && err == nil; i++ {
		err = r.addPath(filepath.Join(dir, filepath.FromSlash(names[i])))
	}
	return err
}

var (
	dataName = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|psv|txt|dat|xyz|(geo|nd)?json[ls]?|(geo)?parquet|pq|xlsx|gpkg|zip)|^part-[^.]*)(\.(gz|zst|bz2))?$`)
	// Hidden files, the markers of export jobs, and datasets.
	asideName = regexp.MustCompile(`(?i)(^|/)[._~]|\.dtile$`)
	// The notes that come with data. citations.csv and licenses.csv are data.
	noteName = regexp.MustCompile(`(?i)^(readme.*|(licen[cs]e|notice|citation|rights)[^.]*(\.(txt|md|rst|html|pdf|cff))?)$`)
)

// dataFiles picks the files to read from those in a folder or archive.
func (r *Reader) dataFiles(where string, names []string) (data []string, err error) {
	var others []string
	for _, name := range slices.Sorted(slices.Values(names)) {
		switch {
		case asideName.MatchString(path.Clean(name)), noteName.MatchString(path.Base(name)):
		case strings.EqualFold(path.Ext(name), ".shp"):
			if strings.EqualFold(path.Ext(where), ".zip") {
				where = "/vsizip/" + where
			}
			return nil, fmt.Errorf("%s/%s: %w", strings.TrimPrefix(where, "/vsizip/"), name, shapefileError(where+"/"+name))
		case dataName.MatchString(path.Base(name)):
			data = append(data, name)
		default:
			others = append(others, name)
		}
	}
	switch {
	case len(data) == 0 && len(others) == 1:
		return others, nil
	case len(data) == 0:
		return nil, fmt.Errorf("%s holds no file with the ending of a data format", where)
	case len(others) > 0:
		r.hint("in %s these were not read: %s", where, words.List(others))
	}
	return data, nil
}

func shapefileError(path string) error {
	return fmt.Errorf("Shapefiles are not read; convert it with `%s`", ogr2ogr(path)) //nolint:staticcheck // It is a name.
}

func ogr2ogr(path string) string {
	if strings.ContainsAny(path, " ()&;$") {
		path = `"` + path + `"`
	}
	return "ogr2ogr -t_srs EPSG:4326 converted.gpkg " + path
}
