package columnar

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// Plane is the system that is declared for numbers with no place on Earth, such as an embedding.
const Plane = "plane"

// Axes end the names of the columns that a list of two or three numbers is read as.
var Axes = []string{".x", ".y", ".z"}

// Geo is GeoParquet's metadata, which GeoPandas also writes to Arrow files.
type Geo struct {
	Primary string `json:"primary_column"`
	Columns map[string]struct {
		CRS      json.RawMessage
		Encoding string
	}
}

// ParseGeo reads what a file keeps under the key "geo". Anything else than GeoParquet's metadata declares nothing.
func ParseGeo(text []byte) Geo {
	var geo Geo
	if json.Unmarshal(text, &geo) != nil {
		return Geo{}
	}
	return geo
}

// Declare tells a header of the main geometry and of the system of each, over what the columns' types have said.
func (g Geo) Declare(header *table.Header) {
	header.Geometry = cmp.Or(g.Primary, header.Geometry)
	for name, column := range g.Columns {
		header.Systems[name] = cmp.Or(System(column.CRS), header.Systems[name])
		if !slices.Contains(header.Names, name) && !slices.Contains(header.Names, name+".x") {
			header.Unreadable[name] = UnreadEncoding(name, column.Encoding)
		}
	}
}

// UnreadEncoding is the error for a geometry that is stored in a way that is not read.
func UnreadEncoding(column, encoding string) error {
	return fmt.Errorf("the column %s, with the encoding %s, is stored in a way that is not read; write it as WKB",
		words.Quote(column), words.Quote(encoding))
}

// System returns a declared coordinate system as table.Header has it, or "" if it is
// absent or unknown. It is PROJJSON, or else a code or WKT, which may be in a JSON string.
func System(declared []byte) string {
	var system string
	if json.Unmarshal(declared, &system) != nil { // A null leaves the string empty.
		system = string(declared)
	}
	code, isSRID := strings.CutPrefix(system, "srid:")
	switch {
	case code == "0":
		return ""
	case isSRID:
		return "EPSG:" + code
	}
	return system
}
