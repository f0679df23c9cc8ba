package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/input/gdal"
	"github.com/densitile/densitile/internal/input/stop"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// A File is a plain file, a member of an archive, or a stream. After Files.ReadOnce, a stream can be opened only once.
type File struct {
	// Name is what messages call it. It is safe for a terminal.
	Name string

	files   *Files
	options table.Options
	member  *archive.Member // Its Size is -1 for a stream.
	replay  *replay         // nil unless it came as a stream
	// argument numbers the path that the user gave for it.
	argument int
	// siblings returns the files that have its name but for the ending.
	siblings func() []*archive.Member
	// format, if it is not nil, is how an archive's description says to read it.
	format *table.Format
	// folder is the files of a dataset that is a folder.
	folder []*archive.Member
	// like, if it is not nil, is the part whose columns this one was trusted to have.
	like *candidate

	// hasSignature is true once its first bytes have shown a binary format that has a reader.
	hasSignature bool
	conversion   *gdal.Conversion
}

func (f *Files) newFile(name string, member *archive.Member) *File {
	return &File{
		Name:     words.Printable(name),
		files:    f,
		options:  f.options.Options,
		member:   member,
		argument: f.arguments,
		siblings: func() []*archive.Member { return nil },
	}
}

func (f *File) isStream() bool { return f.member.Size < 0 }

// Ogr2ogr returns the command that converts the file to longitude and latitude, also from inside an archive.
func (f *File) Ogr2ogr() string {
	path := f.member.GDALPath
	if strings.EqualFold(filepath.Ext(f.member.Name), ".gz") {
		path = "/vsigzip/" + path
	}
	return words.Printable(table.Ogr2ogr(path))
}

// Open decompresses the file, finds its format and reads its header. progress, which may be nil,
// is told of the file's bytes as they are read. One goroutine at a time may open the files of a list.
func (f *File) Open(progress func(bytes int64)) (table.Table, error) {
	opened, err := f.open(&f.options, progress)
	if err != nil {
		return nil, err
	}
	if err := f.files.compare(f, opened.Header()); err != nil {
		return nil, errors.Join(err, opened.Close())
	}
	return opened, nil
}

func (f *File) open(options *table.Options, progress func(bytes int64)) (table.Table, error) {
	closers := new(table.Closers)
	opened, err := f.openFormat(options, progress, closers)
	if err != nil {
		return nil, errors.Join(printable(table.ReadError(err)), closers.Close())
	}
	closers.Add(opened.Close)
	return closingTable{opened, closers}, nil
}

func (f *File) openFormat(options *table.Options, progress func(int64), closers *table.Closers) (table.Table, error) {
	source, err := f.source(progress, closers)
	if err != nil {
		return nil, err
	}
	source.Options = options
	if f.format != nil {
		return f.format.Open(source)
	}
	format := gdal.Format
	if f.conversion == nil && f.folder == nil {
		format = formatOf(source)
	}
	if format == gdal.Format {
		return f.openConverted(source)
	}
	f.hasSignature = hasSignature(format)
	return format.Open(source)
}

// printable makes the system's errors safe for a terminal, since they hold a path as it is.
func printable(err error) error {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		onPath.Path = words.Printable(onPath.Path)
	}
	return err
}

// source opens the file's bytes, and adds what must then be closed to closers.
func (f *File) source(progress func(bytes int64), closers *table.Closers) (*table.Source, error) {
	if progress == nil {
		progress = func(int64) {}
	}
	raw, err := f.member.Open()
	if err != nil {
		return nil, err
	}
	closers.Add(raw.Close)
	stream, compressed, err := archive.Decompress(table.Counting(stop.Reader(f.options.Context, raw), progress), closers)
	if err != nil {
		return nil, err
	}

	source := &table.Source{Options: &f.options, Name: f.Name, Stream: stream, Sidecar: f.sidecar}
	if f.member.Path != "" && !compressed {
		source.OnDisk = func() (string, error) { return f.member.Path, nil }
		source.IsPlainFile = true
		source.Progress = progress
		return source, nil
	}
	source.OnDisk = sync.OnceValues(func() (string, error) {
		if f.isStream() { // The copy serves any later opening too.
			err := f.files.keepAs(f, stream)
			return f.member.Path, err
		}
		path, _, err := archive.Spool(stream, f.options.TempDir, closers)
		return path, err
	})
	source.Progress = func(int64) {} // Copying the stream has counted its bytes already.
	return source, nil
}

// sidecar is table.Source.Sidecar.
func (f *File) sidecar(ending string) (io.ReadCloser, error) {
	member := withEnding(f.siblings(), ending)
	if member == nil {
		return nil, fs.ErrNotExist
	}
	return member.OpenDecompressed()
}

// sidecars returns the siblings that any format may read along with a file.
func (f *File) sidecars() []*archive.Member {
	var members []*archive.Member
	for _, format := range formats {
		for _, ending := range format.Sidecars {
			if member := withEnding(f.siblings(), ending); member != nil {
				members = append(members, member)
			}
		}
	}
	return members
}

// Buffers returns the data buffers that the files are, or nil if they are rows.
// A stream cannot be looked into twice, so only --format can say that it is buffers.
func (f *Files) Buffers() (*buffers.Buffers, error) {
	file := f.List[0]
	stated := formatNamed(f.options.Format) == buffers.Format
	if stated && len(f.List) > 1 {
		return nil, errors.New("data buffers are built on their own; give one input")
	}
	if !stated && (file.isStream() || len(f.List) > 1) {
		return nil, nil
	}
	var closers table.Closers
	defer closers.Close()
	source, err := file.source(nil, &closers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, printable(table.ReadError(err)))
	}
	found, err := buffers.Read(source, stated)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, table.ReadError(err))
	}
	return found, nil
}

// A closingTable also closes what its table reads from.
type closingTable struct {
	table.Table
	closers *table.Closers
}

func (t closingTable) Close() error { return t.closers.Close() }
