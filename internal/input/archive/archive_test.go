package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/densitile/densitile/internal/input/table"
)

// FuzzMembers lists bytes as a tar and as a zip archive, and reads the members backwards, which is the hard way.
func FuzzMembers(f *testing.F) {
	files := fstest.MapFS{"a.csv": {Data: []byte("x,y\n1,2\n")}, "b/c.txt": {Data: []byte("notes")}}
	var tarred, zipped bytes.Buffer
	toTar := tar.NewWriter(&tarred)
	toZip := zip.NewWriter(&zipped)
	if err := errors.Join(toTar.AddFS(files), toTar.Close(), toZip.AddFS(files), toZip.Close()); err != nil {
		f.Fatal(err)
	}
	f.Add(tarred.Bytes())
	f.Add(zipped.Bytes())

	dir := f.TempDir()
	path := filepath.Join(dir, "input")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		var closers table.Closers
		defer closers.Close()
		file := Plain("input", path, int64(len(data)))
		inTar, _ := Tar(t.Context(), file, &closers)
		inZip, _ := Zip(file, dir, &closers)
		for _, member := range slices.Backward(append(inTar, inZip...)) {
			checkMember(t, member)
		}
	})
}

func checkMember(t *testing.T, member *Member) {
	const mostRead = 1 << 20
	if strings.HasPrefix(member.Name, "/") || slices.Contains(strings.Split(member.Name, "/"), "..") {
		t.Errorf("the name %q leads out of the archive", member.Name)
	}
	stream, err := member.Open()
	if err != nil {
		return
	}
	defer stream.Close()
	size, err := io.Copy(io.Discard, io.LimitReader(stream, mostRead))
	if err == nil && size < mostRead && size != member.Size {
		t.Errorf("%q has %d bytes, and is listed with %d", member.Name, size, member.Size)
	}
}
