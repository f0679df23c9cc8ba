package input

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/arrow"
	"github.com/densitile/densitile/internal/input/buffers"
	"github.com/densitile/densitile/internal/input/delimited"
	"github.com/densitile/densitile/internal/input/flatgeobuf"
	"github.com/densitile/densitile/internal/input/gdal"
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
	geopackage.Format,
	shapefile.Format,
	flatgeobuf.Format,
	gpx.Format,
	kml.Format,
	xlsx.Format, // It takes any zip archive, so KMZ must come before it.
	arrow.Format,
	npy.Format,
	buffers.Format,

	refused(`^\s*(?is:(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype\s+html|html[\s>]|head>|body[\s>]))`,
		"this is a web page, not data; download it again by the link to the raw file, signed in if need be"),
	refused(`^\s*(<\?xml[^>]*>\s*)?<((\w+:)?(Service)?ExceptionReport|Error>\s*<Code>)`,
		"this is a server's error message, not data; read it, and download the file again"),
	refused(`^version https://git-lfs\.github\.com/spec/`,
		"this is a Git LFS pointer, not the data; fetch that with `git lfs pull`"),
	refusedBinary("\xfd7zXZ", "this is compressed with xz; unpack it first"),
	refusedBinary("7z\xbc\xaf", "this is a 7z archive; unpack it first"),
	refusedBinary("Rar!\x1a", "this is a RAR archive; unpack it first"),

	gdal.Format,
}

// hasSignature reports whether a file that starts as a format does is surely data. Any note may be text or JSON.
func hasSignature(format *table.Format) bool {
	return format.Name != "" && format != delimited.Format && format != jsonrows.Format
}

// refusedBinary returns a nameless format that is recognised only to say what to do with it.
func refusedBinary(signature, advice string) *table.Format {
	return &table.Format{
		Matches: table.Signature(signature),
		Open:    func(*table.Source) (table.Table, error) { return nil, errors.New(advice) },
	}
}

// refused is refusedBinary for text whose start matches a pattern.
func refused(pattern, advice string) *table.Format {
	start := regexp.MustCompile(pattern)
	format := refusedBinary("", advice)
	format.Matches = func(source *table.Source) bool { return start.Match(source.TextStart()) }
	return format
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
	if gdal.Claims(source) {
		return gdal.Format
	}
	for _, format := range formats {
		if format.Matches != nil && format.Matches(source) {
			return format
		}
	}
	return delimited.Format
}

// formatWithEnding returns the format whose files have an ending, as archive.Ending gives it, or nil.
func formatWithEnding(ending string) *table.Format {
	for _, format := range formats {
		if slices.Contains(format.Endings, ending) {
			return format
		}
	}
	return nil
}
