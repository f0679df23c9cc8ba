// Package input turns users' files into tables of rows. Find lists the files at some
// paths, and File.Open decompresses one, tells its format by its first bytes and reads its header.
//
// A folder or an archive is a bundle. Find unpacks the archives in it, lets any layout such as
// Darwin Core or Delta Lake speak for its own files, and makes a candidate of every other that
// may be a table. It then chooses among those by --layer, and sifts them by their first rows.
//
// Each format is a package below this one, and an entry in formats. Package
// table says what a format must provide.
package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/delimited"
	"github.com/densitile/densitile/internal/input/likeness"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// Options say how files are found and read.
type Options struct {
	table.Options
	// Stream, if not nil, is read for the path "-" in place of standard input.
	// StreamName is what messages call it.
	Stream     io.Reader
	StreamName string
	// NoGDAL forbids running ogr2ogr, and so refuses the formats that need it.
	NoGDAL bool
}

// check refuses flags that have no meaning.
func (o *Options) check() error {
	if o.Format != "" && formatNamed(o.Format) == nil {
		return fmt.Errorf("--format %s is unknown; %s", o.Format, words.Choices(o.Format, FormatNames()))
	}
	if _, err := htmlindex.Get(o.Encoding); o.Encoding != "" && err != nil {
		return fmt.Errorf("--encoding %s is unknown; try utf-8, utf-16le, windows-1252, windows-1251, gbk or shift_jis",
			o.Encoding)
	}
	return delimited.CheckDelimiter(o.Delimiter)
}

// Files are the data files at some paths, in the order that they are read.
type Files struct {
	List []*File

	options *Options
	// onDisk are the paths of the plain files and archives that the list is read from.
	onDisk    []string
	listed    map[string]byStem // the folders of loose files
	arguments int               // how many paths have been added
	closers   table.Closers

	// first is the file that was opened first, and firstColumns its columns.
	first        *File
	firstColumns *likeness.Columns
	// lastColumns are those that were summed up last.
	lastColumns *likeness.Columns
	differOnce  sync.Once
}

// Find lists the files at paths, of which "-" is the stream. The caller must close them.
func Find(paths []string, options Options) (*Files, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	if options.Context == nil {
		options.Context = context.Background()
	}
	files := &Files{options: &options, listed: map[string]byStem{}}
	for _, path := range withoutSidecars(paths) {
		if err := files.addPath(path); err != nil {
			return nil, errors.Join(printable(err), files.Close())
		}
		files.arguments++
	}
	files.hintAtCopies()
	return files, nil
}

// hintAtCopies says so if the user has listed what looks like one table in two formats.
func (f *Files) hintAtCopies() {
	bySubject := map[string]*File{}
	for _, file := range f.List {
		subject := likeness.Subject(filepath.ToSlash(file.Name), isFormatWord)
		if other := bySubject[subject]; other != nil && other.argument != file.argument && other.Name != file.Name {
			f.options.Hints.Add("%s and %s were both counted; if they hold the same rows, give one", other.Name, file.Name)
			return
		}
		bySubject[subject] = file
	}
}

// columnsOf sums up a header, at little cost if it is like the last.
func (f *Files) columnsOf(header *table.Header) *likeness.Columns {
	if last := f.lastColumns; last == nil || !last.HasPosition || !last.Describes(header) {
		f.lastColumns = likeness.ColumnsOf(header, f.options.NamesPosition)
	}
	return f.lastColumns
}

// compare checks a file that has just been opened against the others. Tables that the user has
// listed are added whatever they are, but a part that was taken on trust must deserve it.
func (f *Files) compare(file *File, header *table.Header) error {
	if len(f.List) == 1 {
		return nil
	}
	columns := f.columnsOf(header)
	if model := file.like; model != nil && !model.isListedPart {
		switch like := likeness.Compare(columns, model.columns(), true); {
		case like == likeness.Different && !isGlob(f.options.Layer):
			return fmt.Errorf("its columns are not those of %s; give --layer a glob of the members to read", model.Name)
		case like != likeness.Alike:
			f.hintAtColumns(model.File, file)
		}
	}
	if f.first == nil {
		f.first = file
		f.firstColumns = columns
	}
	if file.argument != f.first.argument && likeness.Compare(columns, f.firstColumns, true) != likeness.Alike {
		f.hintAtColumns(f.first, file)
	}
	return nil
}

// hintAtColumns names the first two files that differ, and no more.
func (f *Files) hintAtColumns(a, b *File) {
	f.differOnce.Do(func() {
		f.options.Hints.Add("%s and %s have different columns, and were added together", a.Name, b.Name)
	})
}

// Reads reports whether path is one of the files or their sidecars, by any name, or an archive that holds one.
func (f *Files) Reads(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	isSame := func(path string) bool {
		other, err := os.Stat(path)
		return err == nil && os.SameFile(other, info)
	}
	isSidecar := func(file *File) bool {
		return slices.ContainsFunc(file.sidecars(), func(member *archive.Member) bool { return isSame(member.Path) })
	}
	return slices.ContainsFunc(f.onDisk, isSame) || slices.ContainsFunc(f.List, isSidecar)
}

// Size returns the bytes in all the files, or -1 if one is a stream.
func (f *Files) Size() int64 {
	var total int64
	for _, file := range f.List {
		if file.isStream() {
			return -1
		}
		total += file.member.Size
	}
	return total
}

// Keep copies any stream to a temporary file, so that every file can be opened more than once.
func (f *Files) Keep() error {
	for _, file := range f.List {
		if err := f.keep(file); err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
	}
	return nil
}

// ReadOnce says that no stream will be opened again from its start, so that what is read of it need not be recorded.
func (f *Files) ReadOnce() {
	for _, file := range f.List {
		if file.isStream() {
			file.replay.forget()
		}
	}
}

// Close releases the archives and removes the temporary copies.
func (f *Files) Close() error { return f.closers.Close() }
