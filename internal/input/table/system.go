package table

import (
	"regexp"
	"runtime"
	"strings"
)

// Ogr2ogr returns the command that converts a file to longitude and latitude, to be pasted into a shell.
func Ogr2ogr(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return "ogr2ogr -t_srs EPSG:4326 converted.gpkg " + shellWord(path)
}

var needsNoQuotes = regexp.MustCompile(`^[\pL\pN_./:=+-]+$`)

// shellWord quotes text so that a shell passes it on as it is.
func shellWord(text string) string {
	switch {
	case needsNoQuotes.MatchString(text):
		return text
	case runtime.GOOS == "windows": // No path there holds a double quote.
		return `"` + text + `"`
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// SystemCode returns the code that ends the name of a coordinate system, such as
// the 4326 of "EPSG:4326" or of "urn:ogc:def:crs:EPSG::4326".
func SystemCode(system string) string {
	return strings.ToUpper(system[strings.LastIndexAny(system, ":/")+1:])
}

// IsWGS84 reports whether a declared system is plain longitude and latitude.
func IsWGS84(system string) bool {
	switch SystemCode(system) {
	case "4326", "4979", "CRS84", "CRS84H":
		return true
	}
	return false
}
