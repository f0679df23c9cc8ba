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
