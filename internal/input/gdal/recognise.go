// Package gdal reads the formats that have no reader here, by having GDAL's ogr2ogr convert them.
package gdal

import (
	"bytes"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/sqlite"
)

// Format is whatever is left to GDAL. It has no Open, since a conversion outlasts a table: see Convert.
var Format = &table.Format{
	Name: "gdal",
	Endings: []string{
		"gml", "mif", "dxf", "dgn", "dwg", "sqlite", "sqlite3", "spatialite", "db", "mdb", "ods", "xls", "dbf",
		"osm", "pbf", "gmt", "jml", "georss", "e00", "gxt", "sos", "xtf", "itf", "vfk", "sxf", "000", "nc", "mbtiles",
	},
	Sidecars:  []string{"mid", "map", "dat", "id", "ind", "xsd", "gfs", "prj", "cpg"},
	ZipMember: "META-INF/manifest.xml", // of OpenDocument
	Matches:   func(source *table.Source) bool { return Recognise(source) != nil },
}

// GeodatabaseMember is in every folder that is a File Geodatabase.
const GeodatabaseMember = "a00000001.gdbtable"

// A Kind is a format as far as it is told without GDAL.
type Kind struct {
	// Title is what messages call such a file.
	Title string
	// Ending, unless it is "", is what GDAL needs to see at the end of the file's name.
	Ending string
	// isWorkbook says that it is converted to xlsx, which keeps sheets with their titles and dates.
	isWorkbook bool
	// start matches the first characters of such a file.
	start *regexp.Regexp
}

// The kinds that are not told by their first characters.
var (
	Geodatabase = &Kind{Title: "a File Geodatabase", Ending: "gdb"}
	Unknown     = &Kind{Title: "a file of an unknown format"}
	database    = &Kind{Title: "a SQLite database", Ending: "sqlite"}
	oldExcel    = &Kind{Title: "an old Excel file", Ending: "xls", isWorkbook: true}
	ods         = &Kind{Title: "an OpenDocument spreadsheet", Ending: "ods", isWorkbook: true}
	pbf         = &Kind{Title: "an OpenStreetMap file", Ending: "osm.pbf"}
)

// XML starts with a declaration, or with a tag that no header of CSV would be, as "<lon> <lat>" is.
const xmlStart = `^\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=|[\w:.-]+>(\r?\n\s*)?<)`

var (
	mapInfo  = &Kind{Title: "a MapInfo table", Ending: "tab", start: regexp.MustCompile(`(?i)^\s*!table\s+!version`)}
	otherXML = &Kind{Title: "an XML file", start: regexp.MustCompile(xmlStart)}
	// metadata of ISO 19115 uses GML's namespace too.
	metadata = &Kind{Title: "metadata", start: regexp.MustCompile(`^(\s*<[?!][^>]*>)*\s*<\w+:(M[DI]|FC)_`)}
)

// IsMap reports whether a kind is anything but XML that shows no sign of being a map.
func (k *Kind) IsMap() bool { return k != otherXML && k != metadata }

var textKinds = []*Kind{
	mapInfo,
	{Title: "a MapInfo file", Ending: "mif", start: regexp.MustCompile(`(?i)^\s*version\s+\d+\s+(charset|delimiter|co)`)},
	{Title: "a DXF drawing", Ending: "dxf", start: regexp.MustCompile(`^(\s*999\s*\n.*\n)*\s*0\s*\n\s*SECTION\s`)},
	{Title: "a GMT file", Ending: "gmt", start: regexp.MustCompile(`^# @VGMT`)},
	{Title: "an ArcInfo export", Ending: "e00", start: regexp.MustCompile(`^EXP +[01] `)},
	{Title: "a SOSI file", Ending: "sos", start: regexp.MustCompile(`^\.HODE\b`)},
	{Title: "a Geoconcept export", Ending: "gxt", start: regexp.MustCompile(`^//\$(DELIMITER|VERSION)`)},
	{Title: "a VFK file", Ending: "vfk", start: regexp.MustCompile(`^&HVERZE`)},
	{Title: "an INTERLIS file", Ending: "itf", start: regexp.MustCompile(`^SCNT\s*\n`)},
	{Title: "an OpenStreetMap file", Ending: "osm", start: regexp.MustCompile(`(?s)^\s*(<[?!].*)?<osm[\s>]`)},
	metadata,
	{Title: "a GML file", start: regexp.MustCompile(`(?s)` + xmlStart + `.*opengis\.net/gml`)},
	otherXML,
}

// Claims reports whether a source is GDAL's although it starts as a format with a reader does:
// OpenDocument as xlsx, and any SQLite database as a GeoPackage.
func Claims(source *table.Source) bool { return lookalike(source) != nil }

func lookalike(source *table.Source) *Kind {
	start := source.Start()
	switch {
	case bytes.HasPrefix(start, []byte(archive.ZipSignature)):
		if archive.Ending(source.Name) == "ods" || bytes.Contains(start[:min(len(start), 40)], []byte("mimetype")) {
			return ods
		}
	case bytes.HasPrefix(start, []byte(sqlite.Signature)):
		if !isGeoPackage(source) {
			return database
		}
	}
	return nil
}

// isGeoPackage looks at a database's application id, or else at its tables. A damaged one is taken for a GeoPackage.
func isGeoPackage(source *table.Source) bool {
	const applicationID = 68
	if start := source.Start(); len(start) < applicationID || bytes.HasPrefix(start[applicationID:], []byte("GP")) {
		return true
	}
	path, err := source.OnDisk()
	if err != nil {
		return true
	}
	found, err := column(path, `SELECT name FROM sqlite_master WHERE name IN ('gpkg_contents', 'gpkg_geometry_columns')`)
	return err != nil || found != nil
}

// Recognise returns the kind of a source that no reader has matched, or nil if it may be delimited text.
func Recognise(source *table.Source) *Kind {
	start := source.Start()
	if kind := lookalike(source); kind != nil {
		return kind
	}
	switch {
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return oldExcel
	case bytes.HasPrefix(start, []byte{0, 0}) && bytes.Contains(start[:min(len(start), 20)], []byte("OSMHeader")):
		return pbf
	}
	text := source.TextStart()
	if at := slices.IndexFunc(textKinds, func(kind *Kind) bool { return kind.start.Match(text) }); at >= 0 {
		return textKinds[at]
	}
	if source.Delimiter == "" && isBinary(text) || bytes.HasPrefix(start, []byte("%PDF-")) {
		return Unknown
	}
	return nil
}

// isBinary reports whether the first characters have more control codes than text would.
// Random bytes have about one in eleven. Hive's delimiters and ASCII's separators do not count.
func isBinary(text []byte) bool {
	const (
		sampled = 1024
		fewest  = 8
		oneIn   = 24
	)
	text = text[:min(len(text), sampled)]
	codes := 0
	for _, b := range text {
		if b < ' ' && !strings.ContainsRune("\t\n\r\x01\x02\x03\x1b\x1e\x1f", rune(b)) {
			codes++
		}
	}
	return codes >= fewest && codes > len(text)/oneIn
}

var (
	pointingXML = regexp.MustCompile(
		`(?i)<(\w+:)?(OGRVRTDataSource|VRTDataset|OGRWFSDataSource|WFS_Capabilities|GDAL_WM|GDALTileIndexDataset)`)
	pointingTable = regexp.MustCompile(`(?i)\bopen\s+table\b|\\IsSeamless`)
	// pointingSQL matches SpatiaLite's tables that stand for other files and databases.
	pointingSQL = regexp.MustCompile(`(?is)\bVirtual(Shape|Dbf|Text|XL|GeoJSON|OGR|Postgres)\b`)

	errPointer = errors.New("this file only points to data elsewhere, and a build does not follow it; " +
		"if you trust it, save that data with `ogr2ogr data.gpkg FILE`, and build that")
)

// CheckSelfContained refuses a file that would have GDAL read other files, or the network.
func (k *Kind) CheckSelfContained(source *table.Source) error {
	if k != database {
		if text := source.TextStart(); pointingXML.Match(text) || k == mapInfo && pointingTable.Match(text) {
			return errPointer
		}
		return nil
	}
	path, err := source.OnDisk()
	if err != nil {
		return err
	}
	statements, err := column(path, `SELECT sql FROM sqlite_master WHERE type = 'table' AND sql LIKE '%VIRTUAL%'`)
	if slices.ContainsFunc(statements, pointingSQL.MatchString) {
		return errPointer
	}
	return err
}

// column returns the answer to a query of one column.
func column(path, query string) ([]string, error) {
	db, err := sqlite.Open(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	defer db.Close()
	rows, err := sqlite.Texts(db, query)
	var values []string
	for _, row := range rows {
		values = slices.AppendSeq(values, maps.Values(row))
	}
	return values, err
}
