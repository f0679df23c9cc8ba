package input

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

const zipSignature = "PK\x03\x04"

// addPlainFile adds a file on disk, or the data files in it if it is a zip archive.
func (f *Files) addPlainFile(file *File) error {
	members, err := f.openArchive(file)
	if err != nil {
		return err
	}
	if members == nil || isOneDocument(members) {
		f.List = append(f.List, file)
		return nil
	}
	names, err := f.dataFiles(file.Name, slices.Collect(maps.Keys(members)))
	if err != nil {
		return err
	}
	for _, name := range names {
		member := f.newFile(file.Name + "/" + name)
		member.size = int64(members[name].UncompressedSize64)
		member.read = members[name].Open
		member.beside = func(ending string) (io.ReadCloser, error) {
			for other, sidecar := range members {
				if strings.EqualFold(other, stem(name)+"."+ending) {
					return sidecar.Open()
				}
			}
			return nil, fs.ErrNotExist
		}
		f.List = append(f.List, member)
	}
	return nil
}

// openArchive returns the members of a zip archive by name, or nil if the file is not one.
func (f *Files) openArchive(file *File) (map[string]*zip.File, error) {
	opened, err := os.Open(file.path)
	if err != nil {
		return nil, err
	}
	start := make([]byte, len(zipSignature))
	if _, err := opened.ReadAt(start, 0); err != nil || string(start) != zipSignature {
		return nil, opened.Close()
	}
	f.closers.Add(opened.Close)

	archive, err := zip.NewReader(opened, file.size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No member is ever written out under its name.
		return nil, fmt.Errorf("%s: the zip archive is damaged or cut short", file.Name)
	}
	members := map[string]*zip.File{}
	for _, member := range archive.File {
		if !member.FileInfo().IsDir() {
			members[member.Name] = member
		}
	}
	return members, nil
}

// isOneDocument reports whether a zip archive is a single file of some format, as a workbook is.
func isOneDocument(members map[string]*zip.File) bool {
	for _, format := range formats {
		if format.ZipMember != "" && members[format.ZipMember] != nil {
			return true
		}
	}
	return false
}

func (f *Files) addFolder(dir string) error {
	var all []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			all = append(all, name)
		}
		return err
	})
	if err != nil {
		return err
	}
	names, err := f.dataFiles(dir, all)
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := f.addPath(filepath.Join(dir, filepath.FromSlash(name))); err != nil {
			return err
		}
	}
	return nil
}

var (
	// asideName matches hidden files, the markers of export jobs such as _SUCCESS, and datasets.
	asideName = regexp.MustCompile(`(?i)(^|/)[._~]|\.dtile$`)
	// noteName matches the notes that come with data. citations.csv and licenses.csv are data.
	noteName = regexp.MustCompile(
		`(?i)^(readme.*|(licen[cs]e|notice|citation|rights)[^.]*(\.(txt|md|rst|html|pdf|cff))?)$`)
	compressedEnding = regexp.MustCompile(`(?i)\.(gz|zst|bz2)$`)
	// partName matches the files that Hadoop and Spark write with no ending.
	partName = regexp.MustCompile(`(?i)^part-[^.]*$`)
)

func isDataName(base string) bool {
	base = compressedEnding.ReplaceAllString(base, "")
	return hasFormatEnding(base) || strings.EqualFold(path.Ext(base), ".zip") || partName.MatchString(base)
}

// dataFiles picks the files to read from those in a folder or archive, and sorts them.
func (f *Files) dataFiles(container string, names []string) ([]string, error) {
	var data, others []string
	for _, name := range slices.Sorted(slices.Values(names)) {
		base := path.Base(name)
		if asideName.MatchString(path.Clean(name)) || noteName.MatchString(base) {
			continue
		}
		if isDataName(base) {
			data = append(data, name)
		} else {
			others = append(others, name)
		}
	}
	for _, name := range data {
		if strings.EqualFold(path.Ext(name), ".shp") {
			prefix := strings.ToLower(stem(name)) + "."
			others = slices.DeleteFunc(others, func(o string) bool { return strings.HasPrefix(strings.ToLower(o), prefix) })
		}
	}
	switch {
	case len(data) == 0 && len(others) == 1:
		return others, nil
	case len(data) == 0:
		return nil, fmt.Errorf("%s holds no file with the ending of a data format", container)
	case len(others) > 0:
		f.options.Hints.Add("in %s these were not read: %s", container, words.List(others))
	}
	return data, nil
}
