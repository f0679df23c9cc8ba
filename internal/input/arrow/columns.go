package arrow

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// A columnFinder flattens the fields of a schema into the columns of a table.
type columnFinder struct {
	header  *table.Header
	columns []column
	geo     columnar.Geo
	// first is a batch that shows how long lists are.
	first *batch
}

// findColumns returns a header with no preview, and a column for each of its names.
func findColumns(s *schema, first *batch, fileName string) (*table.Header, []column) {
	finder := &columnFinder{geo: s.geo, first: first, header: columnar.NewHeader()}
	for _, f := range s.fields {
		finder.addField(f)
	}
	for _, partition := range columnar.Partitions(fileName, finder.header.Names) {
		finder.add(partition.Name, constantColumn(partition.Value))
	}
	s.geo.Declare(finder.header)
	return finder.header, finder.columns
}

func (c *columnFinder) add(name string, values column) {
	c.header.Names = append(c.header.Names, name)
	c.columns = append(c.columns, values)
}

// leaveOut says why a field is no column, to a user who asks for it.
func (c *columnFinder) leaveOut(f *field, why string) {
	c.header.Unreadable[f.name] = fmt.Errorf("the column %s %s", words.Quote(f.name), why)
}

func (c *columnFinder) addField(f *field) {
	encoding := c.declareGeometry(f)
	plain := plainColumn(f)
	shapes := shapeColumn(f, encoding)
	switch {
	case plain != nil:
		c.add(f.name, plain)
		if zone := cmp.Or(f.values, f).zone; zone != "" {
			c.header.InUTC[f.name] = true
			c.header.Zones[f.name] = zone
		}
	case shapes != nil:
		c.add(f.name, shapes)
	case encoding == "point" && f.kind == fixedListKind:
		c.addPoint(f)
	case encoding != "" && encoding != "point":
		c.header.Unreadable[f.name] = columnar.UnreadEncoding(f.name, encoding)
	case f.kind == structKind:
		c.addStruct(f)
	case f.item().isFloat():
		c.addEmbedding(f)
	default:
		c.leaveOut(f, "is a list, a map or a union, and so has no one value in a row")
	}
}

// declareGeometry returns the encoding of a field that is a geometry, such as "wkb" or "polygon", or else "".
func (c *columnFinder) declareGeometry(f *field) string {
	described := cmp.Or(f.values, f)
	encoding, isGeoArrow := strings.CutPrefix(described.extension, "geoarrow.")
	if described.extension == "ogc.wkb" { // GDAL wrote this before GeoArrow had a name for WKB.
		encoding = "wkb"
	} else if !isGeoArrow {
		return strings.TrimPrefix(strings.ToLower(c.geo.Columns[f.name].Encoding), "geoarrow.")
	}
	if encoding == "box" {
		return ""
	}
	c.header.Geometry = cmp.Or(c.header.Geometry, f.name)

	var metadata struct {
		CRS  json.RawMessage
		Type string `json:"crs_type"`
	}
	if json.Unmarshal(described.extensionMetadata, &metadata) == nil {
		system := columnar.System(metadata.CRS)
		if metadata.Type == "srid" {
			system = columnar.System([]byte("srid:" + system))
		}
		c.header.Systems[f.name] = system
	}
	return encoding
}

// addStruct adds the members of a struct, of which GeoArrow's separated point is one kind.
func (c *columnFinder) addStruct(f *field) {
	first := len(c.columns)
	for _, member := range f.children {
		c.addField(member)
	}
	for i := first; i < len(c.columns); i++ {
		c.columns[i] = memberColumn(f, c.columns[i])
	}
}

// addPoint adds GeoArrow's interleaved point. The name of its items gives its axes, as in "xyz".
func (c *columnFinder) addPoint(f *field) {
	x, y := vertexColumns(f)
	if x == nil {
		return
	}
	c.add(f.name+".x", x)
	c.add(f.name+".y", y)
	axes := strings.TrimPrefix(f.item().name, f.name+".")
	if slices.Contains([]string{"xyz", "xym", "xyzm"}, axes) && int64(len(axes)) == f.length {
		for i := int64(2); i < f.length; i++ {
			c.add(f.name+"."+axes[i:i+1], itemColumn(f, i, f.length))
		}
	}
}

// addEmbedding adds a list of two or three floats as a point on a plane.
func (c *columnFinder) addEmbedding(f *field) {
	length := usualLength(c.first, f)
	if length < 2 || length > int64(len(columnar.Axes)) {
		c.leaveOut(f, fmt.Sprintf("is a list of %d numbers; reduce it to two, as UMAP, t-SNE or PCA does", length))
		return
	}
	for i, axis := range columnar.Axes[:length] {
		c.add(f.name+axis, itemColumn(f, int64(i), length))
	}
	c.header.Systems[f.name] = columnar.Plane
}
