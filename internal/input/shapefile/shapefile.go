// Package shapefile reads an ESRI Shapefile: the shapes of a .shp file, found
// through its .shx, with the attributes in its .dbf and the coordinate system in its .prj.
package shapefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
)

// Format is Shapefile.
var Format = &table.Format{
	Name:     "shp",
	Aliases:  []string{"shapefile"},
	Title:    "Shapefile",
	Endings:  []string{"shp"},
	Sidecars: []string{"shx", "dbf", "prj", "cpg", "qpj", "qix", "qmd", "sbn", "sbx", "shp.xml"},
	Matches: func(s *table.Source) bool {
		return bytes.HasPrefix(s.Start(), []byte(signature)) || startsDBF(s.Start())
	},
	Open: open,
}

// maxSidecarText bounds a .prj or a .cpg file.
const maxSidecarText = 64 << 10

func open(source *table.Source) (table.Table, error) {
	if startsDBF(source.Start()) {
		return openLoneTable(source)
	}
	if startsIndex(source.Start()) {
		return nil, errors.New("this is only an index of a Shapefile; give the .shp file of the same name")
	}

	var closers table.Closers
	header, records, err := openParts(source, &closers)
	if err != nil {
		return nil, errors.Join(err, closers.Close())
	}
	return table.Sequential(header, records, closers.Close)
}

// openParts opens the files of a Shapefile, and adds them to closers.
func openParts(source *table.Source, closers *table.Closers) (*table.Header, func(table.Emit) error, error) {
	shapes, err := openShapes(source, closers)
	if err != nil {
		return nil, nil, err
	}
	system, err := sidecarText(source, "prj")
	if err != nil {
		return nil, nil, err
	}
	dbf, err := openSidecar(source, "dbf", closers)
	if err != nil {
		return nil, nil, err
	}

	header := &table.Header{Named: true, Unit: "record", System: system}
	var rows *attributes
	if dbf == nil {
		source.Hints.Add("%s has no .dbf file beside it, so its shapes have no attributes", source.Name)
	} else if rows, err = openAttributes(dbf, source, header); err != nil {
		return nil, nil, err
	}
	header.Geometry = header.AddGeometry()
	return header, features(shapes, rows), nil
}

// features pairs each shape with the row in the same place. rows is nil if there is no .dbf file.
func features(shapes *shapeFile, rows *attributes) func(table.Emit) error {
	return untilEOF(func() (record table.Record, err error) {
		content, err := shapes.next()
		if rows != nil && errors.Is(err, io.EOF) && shapes.count != rows.count {
			return record, fmt.Errorf("it has %d shapes, but its .dbf file has %d rows, so they cannot be paired; "+
				"are the two from the same download?", shapes.count, rows.count)
		}
		if err != nil {
			return record, err
		}
		if rows != nil {
			record, err = rows.next()
			if errors.Is(err, io.EOF) { // The remaining shapes are only counted, for the error above.
				err = errSkip
			}
			if err != nil {
				return record, err
			}
		}
		geometry, err := toWKB(content)
		if err != nil {
			return record, fmt.Errorf("record %d: %w", shapes.count, err)
		}
		return table.Record{Line: shapes.count, Fields: append(record.Fields, geometry)}, nil
	})
}

// errSkip stands for a record that is no row, such as a deleted one.
var errSkip = errors.New("skip this record")

// untilEOF returns a function that emits the records that next returns, as far as io.EOF.
func untilEOF(next func() (table.Record, error)) func(table.Emit) error {
	return func(emit table.Emit) error {
		for {
			record, err := next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err == nil {
				err = emit(record)
			}
			if err != nil && !errors.Is(err, errSkip) {
				return err
			}
		}
	}
}

// openLoneTable reads a .dbf file that belongs to no .shp, if it has positions of its own.
func openLoneTable(source *table.Source) (table.Table, error) {
	errOnlyAttributes := errors.New("this is only the attributes of a Shapefile; give the .shp file of the same name")
	if shapes, err := source.Sidecar("shp"); err == nil {
		return nil, errors.Join(errOnlyAttributes, shapes.Close())
	}
	header := &table.Header{Named: true, Unit: "record"}
	rows, err := openAttributes(source.Stream, source, header)
	if err != nil {
		return nil, err
	}
	if source.NamesPosition != nil && !source.NamesPosition(header) {
		return nil, fmt.Errorf("%w, or else --x and --y", errOnlyAttributes)
	}
	return table.Sequential(header, untilEOF(rows.next))
}

// openSidecar adds the file to closers. It returns nil if there is no such file.
func openSidecar(source *table.Source, ending string, closers *table.Closers) (io.Reader, error) {
	file, err := source.Sidecar(ending)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, sidecarError(ending, err)
	}
	closers.Add(file.Close)
	return file, nil
}

// sidecarText returns the trimmed text of a small file, or "" if there is no such file.
func sidecarText(source *table.Source, ending string) (string, error) {
	var closers table.Closers
	defer closers.Close()
	file, err := openSidecar(source, ending, &closers)
	if file == nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(textfile.UTF8(file), maxSidecarText+1))
	if err != nil {
		return "", sidecarError(ending, err)
	}
	if len(text) > maxSidecarText {
		return "", fmt.Errorf("its .%s file is over the limit of %d KiB", ending, maxSidecarText>>10)
	}
	return strings.Trim(string(text), " \t\r\n\x00"), nil
}

// sidecarError says which file could not be read. An end of file here is always too early.
func sidecarError(ending string, err error) error {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("its .%s file: %w", ending, table.ReadError(err))
}
