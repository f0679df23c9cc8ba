package input

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/arrow"
	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/input/delimited"
	"github.com/densitile/densitile/internal/input/flatgeobuf"
	"github.com/densitile/densitile/internal/input/geopackage"
	"github.com/densitile/densitile/internal/input/gpx"
	"github.com/densitile/densitile/internal/input/jsonrows"
	"github.com/densitile/densitile/internal/input/kml"
	"github.com/densitile/densitile/internal/input/npy"
	"github.com/densitile/densitile/internal/input/parquet"
	"github.com/densitile/densitile/internal/input/shapefile"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/input/xlsx"
)

// formats is the one list of what can be read. A file is opened by the first
// format that matches it, or else as delimited text, which has no signature.
var formats = []*table.Format{
	delimited.Format,
	jsonrows.Format,
	parquet.Format,
	xlsx.Format,
	geopackage.Format,
	shapefile.Format,
	flatgeobuf.Format,
	gpx.Format,
	kml.Format,
	arrow.Format,
	npy.Format,
	buffers.Format,

	refused("\xd0\xcf\x11\xe0", "this is an old Excel file; save it as .xlsx"),
	refused("\xfd7zXZ", "this is compressed with xz; unpack it first"),
	refused("7z\xbc\xaf", "this is a 7z archive; unpack it first"),
}

// refused returns a nameless format that is recognised only to say what to do with it.
func refused(signature, advice string) *table.Format {
	return &table.Format{
		Matches: table.Signature(signature),
		Open:    func(*table.Source) (table.Table, error) { return nil, errors.New(advice) },
	}
}

// FormatNames returns the values of --format.
func FormatNames() []string {
	return collect(func(f *table.Format) string { return f.Name })
}

// FormatTitles returns what the help calls the formats.
func FormatTitles() []string {
	return collect(func(f *table.Format) string { return f.Title })
}

// collect returns one property of every format that has it.
func collect(property func(*table.Format) string) []string {
	var values []string
	for _, format := range formats {
		if value := property(format); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// formatNamed returns the format that a value of --format means, or nil.
func formatNamed(name string) *table.Format {
	name = strings.ToLower(name)
	for _, format := range formats {
		if name != "" && (name == format.Name || slices.Contains(format.Aliases, name)) {
			return format
		}
	}
	return nil
}

// formatOf returns the format that was stated for a source, or that its first bytes show.
func formatOf(source *table.Source) *table.Format {
	if stated := formatNamed(source.Format); stated != nil {
		return stated
	}
	for _, format := range formats {
		if format.Matches != nil && format.Matches(source) {
			return format
		}
	}
	return delimited.Format
}

// hasFormatEnding reports whether a file's name ends as that of some format does.
func hasFormatEnding(name string) bool {
	ending := strings.TrimPrefix(strings.ToLower(path.Ext(name)), ".")
	return slices.ContainsFunc(formats, func(f *table.Format) bool { return slices.Contains(f.Endings, ending) })
}
