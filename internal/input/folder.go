package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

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
	in.closers = append(in.closers, file.Close)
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
	r.inputs[len(r.inputs)-1].closers = in.closers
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
			file := where + "/" + name
			if strings.EqualFold(path.Ext(where), ".zip") {
				return nil, fmt.Errorf("%s: %w", file, shapefileError("/vsizip/"+file))
			}
			return nil, fmt.Errorf("%s: %w", file, shapefileError(file))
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
