package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/lake"
	"github.com/densitile/densitile/internal/input/stop"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// addPath adds the files at a path.
func (f *Files) addPath(path string) error {
	if path == "-" {
		name := cmp.Or(f.options.StreamName, "standard input")
		return f.addStream(name, cmp.Or(f.options.Stream, io.Reader(os.Stdin)))
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		return f.addFolder(path)
	}
	if info.Mode().IsRegular() {
		f.onDisk = append(f.onDisk, path)
		return f.addPlainFile(f.newLooseFile(path, info.Size()))
	}
	pipe, err := stop.Call(f.options.Context, func() (*os.File, error) { return os.Open(path) })
	if err != nil {
		return err
	}
	f.closers.Add(pipe.Close)
	return f.addStream(path, pipe)
}

func (f *Files) newLooseFile(path string, size int64) *File {
	file := f.newFile(path, archive.Plain(filepath.Base(path), path, size))
	file.siblings = func() []*archive.Member { return f.filesIn(filepath.Dir(path)).beside(file.member) }
	if archive.Ending(path) == "parquet" {
		if root, kind := lake.Enclosing(filepath.Dir(path)); kind != "" {
			f.options.Hints.Add("files of the %s table %s were read without its log, so deleted rows may be counted",
				kind, root)
		}
	}
	return file
}

// filesIn lists a folder, but not those below it, and only once. What cannot be listed is empty.
func (f *Files) filesIn(dir string) byStem {
	if listed, ok := f.listed[dir]; ok {
		return listed
	}
	entries, _ := os.ReadDir(dir)
	var members []*archive.Member
	for _, entry := range entries {
		members = append(members, archive.Plain(entry.Name(), filepath.Join(dir, entry.Name()), 0))
	}
	f.listed[dir] = groupByStem(members)
	return f.listed[dir]
}

// addPlainFile adds a file on disk, or the tables in it if it is an archive.
func (f *Files) addPlainFile(file *File) error {
	b := f.newBundle(file.Name)
	members, isArchive, err := b.list(file.member)
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	if !isArchive {
		f.List = append(f.List, file)
		return nil
	}
	return b.add(members)
}

func (f *Files) addFolder(dir string) error {
	b := f.newBundle(dir)
	root, kind := lake.Enclosing(dir)
	if kind != "" && kind != lake.Delta {
		return fmt.Errorf("%s: %w", b.name, kind.Refusal())
	}
	if absolute, _ := filepath.Abs(dir); kind == lake.Delta && root != absolute {
		// Only the log can say which files of a partition are live, so it is picked from its whole table.
		partition, _ := filepath.Rel(root, absolute)
		b = f.newBundle(root)
		b.layer = filepath.ToSlash(partition)
		dir = root
	}
	members, err := archive.Folder(dir)
	if err != nil {
		return fmt.Errorf("%s: %s", b.name, words.Printable(err.Error()))
	}
	return b.add(members)
}

func (f *Files) addStream(name string, stream io.Reader) error {
	const largestBlock = 1 << 20 // of bzip2, which gives nothing until it has a whole one
	buffered := bufio.NewReaderSize(archive.Buffer(stop.Stream(f.options.Context, stream)), largestBlock)
	recording := &replay{stream: buffered, tempDir: f.options.TempDir}
	f.closers.Add(recording.close)
	file := f.newFile(name, &archive.Member{Size: -1, GDALPath: "FILE", Open: recording.open})
	file.replay = recording

	if _, err := buffered.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	if archiveKind(&peeker{stream: buffered}) == notArchive {
		f.List = append(f.List, file)
		return nil
	}
	if err := f.keep(file); err != nil { // An archive is read more than once.
		return err
	}
	return f.addPlainFile(file)
}

// A peeker reads as much of a stream as fits in its buffer, and leaves it there.
type peeker struct {
	stream *bufio.Reader
	offset int
}

func (p *peeker) Read(into []byte) (int, error) {
	if _, err := p.stream.Peek(p.offset + 1); err != nil {
		return 0, err
	}
	start, _ := p.stream.Peek(p.stream.Buffered())
	n := copy(into, start[p.offset:])
	p.offset += n
	return n, nil
}

// The kinds of archive.
const (
	notArchive = iota
	zipArchive
	tarArchive
)

// archiveKind tells an archive by its first bytes. A fault in them is left for their reader to report.
func archiveKind(raw io.Reader) int {
	var closers table.Closers
	defer closers.Close()
	stream, compressed, err := archive.Decompress(raw, &closers)
	if err != nil {
		return notArchive
	}
	start, _ := stream.Peek(archive.TarStart)
	switch {
	case !compressed && bytes.HasPrefix(start, []byte(archive.ZipSignature)):
		return zipArchive
	case archive.IsTar(start):
		return tarArchive
	}
	return notArchive
}

// keep turns a stream into a temporary plain file. It leaves any other file as it is.
func (f *Files) keep(file *File) error {
	if !file.isStream() {
		return nil
	}
	stream, err := file.member.Open()
	if err != nil {
		return err
	}
	defer stream.Close()
	return f.keepAs(file, stream)
}

// keepAs makes a stream's file a temporary copy of some contents.
func (f *Files) keepAs(file *File, stream io.Reader) error {
	file.replay.forget()
	path, size, err := archive.Spool(stream, f.options.TempDir, &f.closers)
	if err != nil {
		return err
	}
	kept := archive.Plain("", path, size)
	kept.GDALPath = file.member.GDALPath
	file.member = kept
	return nil
}

// withoutSidecars drops the paths that go with another, as when the shell has expanded roads.*.
func withoutSidecars(paths []string) []string {
	var members []*archive.Member
	for _, path := range paths {
		members = append(members, &archive.Member{Name: filepath.ToSlash(path), Path: path})
	}
	stems := groupByStem(members)
	var kept []string
	for _, member := range slices.DeleteFunc(slices.Clone(members), stems.isSidecar) {
		kept = append(kept, member.Path)
	}
	return kept
}
