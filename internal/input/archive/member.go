// Package archive lists the files in folders, zip archives and tar archives in one way, and
// decompresses streams. It unpacks no member until that is opened, and never writes one under its own name.
package archive

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
)

// A Member is a file on disk or in an archive.
type Member struct {
	// Name is its path below the folder or archive that was listed, with slashes.
	Name string
	Size int64
	// Path is "" unless it is a plain file on disk.
	Path string
	// GDALPath is how GDAL's programs name it.
	GDALPath string
	Open     func() (io.ReadCloser, error)
}

// Plain returns a file on disk as a member.
func Plain(name, path string, size int64) *Member {
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	return &Member{Name: name, Size: size, Path: path, GDALPath: path, Open: open}
}

// Folder lists the files at any depth below a folder.
func Folder(dir string) ([]*Member, error) {
	var members []*Member
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		member := Plain(name, filepath.Join(dir, filepath.FromSlash(name)), 0)
		info, err := os.Stat(member.Path)
		switch {
		case err != nil: // A broken link matters only if it is read, and then it fails to open.
		case info.Mode().IsRegular():
			member.Size = info.Size()
		default:
			member.Open = func() (io.ReadCloser, error) { return nil, errors.New("it is not a plain file") }
		}
		members = append(members, member)
		return nil //nolint:nilerr // The member's Open reports a broken link.
	})
	return members, err
}

// OpenFile opens the member to be read at any offset, until closers are run.
// One that is not a plain file is first copied to tempDir.
func (m *Member) OpenFile(tempDir string, closers *table.Closers) (*io.SectionReader, error) {
	if m.Path != "" {
		return closers.OpenFile(m.Path)
	}
	stream, err := m.Open()
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	path, _, err := Spool(stream, tempDir, closers)
	if err != nil {
		return nil, err
	}
	return closers.OpenFile(path)
}

// OpenDecompressed is Open, but unwraps a member whose name says that it is compressed.
func (m *Member) OpenDecompressed() (io.ReadCloser, error) {
	raw, err := m.Open()
	if err != nil || !IsCompressed(m.Name) {
		return raw, err
	}
	closers := &table.Closers{raw.Close}
	stream, _, err := Decompress(raw, closers)
	if err != nil {
		return nil, errors.Join(err, closers.Close())
	}
	return readCloser{stream, closers.Close}, nil
}

type readCloser struct {
	io.Reader
	close func() error
}

func (r readCloser) Close() error { return r.close() }

// Spool copies r to a new file in dir, which closers remove.
func Spool(r io.Reader, dir string, closers *table.Closers) (path string, size int64, err error) {
	file, err := os.CreateTemp(dir, "densitile-input-*")
	if err != nil {
		return "", 0, err
	}
	closers.Add(func() error { return os.Remove(file.Name()) })
	size, err = io.Copy(file, r)
	return file.Name(), size, errors.Join(table.ReadError(err), file.Close())
}

var compressedEnding = regexp.MustCompile(`(?i)\.(gz|zst|bz2)$`)

// IsCompressed reports whether a name ends as those of compressed files do.
func IsCompressed(name string) bool { return compressedEnding.MatchString(name) }

// Ending returns the ending of a name in lower case, with no dot: "csv" for "a.CSV.gz".
func Ending(name string) string {
	name = compressedEnding.ReplaceAllString(name, "")
	return strings.ToLower(strings.TrimPrefix(path.Ext(name), "."))
}

// Stem returns a name without its ending: "2024/a" for "2024/a.csv.gz".
func Stem(name string) string {
	name = compressedEnding.ReplaceAllString(name, "")
	return strings.TrimSuffix(name, path.Ext(name))
}

// cleanName returns the name that an archive stores as a relative path with slashes.
func cleanName(stored string) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(stored, `\`, "/")), "/")
}

// gdalPathIn names a member for GDAL, whose handler of such archives is vsizip or vsitar.
func gdalPathIn(handler string, archive *Member, name string) string {
	outer := archive.GDALPath
	if ending := Ending(outer); archive.Path == "" || ending != "zip" && ending != "tar" && ending != "tgz" {
		outer = "{" + outer + "}" // Braces show where the archive's path ends, if its ending does not.
	}
	return "/" + handler + "/" + outer + "/" + name
}
