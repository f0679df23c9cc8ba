package geotiff

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/store/dtile"
)

// The tags of TIFF 6.0, of GeoTIFF 1.1 and of GDAL.
const (
	tagNewSubfileType      = 254
	tagImageWidth          = 256
	tagImageLength         = 257
	tagBitsPerSample       = 258
	tagCompression         = 259
	tagPhotometric         = 262
	tagDocumentName        = 269
	tagImageDescription    = 270
	tagSamplesPerPixel     = 277
	tagPlanarConfiguration = 284
	tagTileWidth           = 322
	tagTileLength          = 323
	tagTileOffsets         = 324
	tagTileByteCounts      = 325
	tagExtraSamples        = 338
	tagSampleFormat        = 339
	tagCopyright           = 33432
	tagModelPixelScale     = 33550
	tagModelTiepoint       = 33922
	tagGeoKeyDirectory     = 34735
	tagGDALMetadata        = 42112
	tagGDALNoData          = 42113
)

// The values of those tags.
const (
	reducedResolution = 1
	deflate           = 8
	blackIsZero       = 1
	interleaved       = 1
	separatePlanes    = 2
	unspecifiedSample = 0
	unsignedSamples   = 1
	floatSamples      = 3
)

// directories returns that of the full image, and then those of the overviews.
func (w *writer) directories(v variant) []directory {
	var directories []directory
	for zoom := w.MaxZoom; zoom >= w.MinZoom; zoom-- {
		d := slices.Concat(w.sampleFields(), w.tileFields(v, zoom))
		if zoom == w.MaxZoom {
			d = slices.Concat(d, w.placeFields(), w.textFields())
		} else {
			d = append(d, numbers(tagNewSubfileType, long, reducedResolution))
		}
		slices.SortFunc(d, func(a, b field) int { return cmp.Compare(a.tag, b.tag) })
		directories = append(directories, d)
	}
	return directories
}

// sampleFields say what a pixel holds. Each band has tiles of its own, so a rare class takes no room where it is absent.
func (w *writer) sampleFields() []field {
	bands := len(w.Names)
	format := int64(unsignedSamples)
	if w.sample.isFloat {
		format = floatSamples
	}
	fields := []field{
		numbers(tagSamplesPerPixel, short, int64(bands)),
		numbers(tagBitsPerSample, short, slices.Repeat([]int64{8 * int64(w.sample.bytes)}, bands)...),
		numbers(tagSampleFormat, short, slices.Repeat([]int64{format}, bands)...),
		numbers(tagPhotometric, short, blackIsZero),
		numbers(tagCompression, short, deflate),
	}
	if w.sample == float64Values {
		fields = append(fields, text(tagGDALNoData, "nan"))
	}
	if bands == 1 {
		return append(fields, numbers(tagPlanarConfiguration, short, interleaved))
	}
	return append(fields,
		numbers(tagPlanarConfiguration, short, separatePlanes),
		numbers(tagExtraSamples, short, slices.Repeat([]int64{unspecifiedSample}, bands-1)...))
}

// tileFields give the size of a zoom's image, and the index of its tiles.
func (w *writer) tileFields(v variant, zoom int) []field {
	size := w.Pixels(zoom).Size()
	return []field{
		numbers(tagImageWidth, long, int64(size.X)),
		numbers(tagImageLength, long, int64(size.Y)),
		numbers(tagTileWidth, short, tileSize),
		numbers(tagTileLength, short, tileSize),
		w.index(tagTileOffsets, v.offset, zoom, func(t storedTile) int64 { return t.offset }),
		w.index(tagTileByteCounts, long, zoom, func(t storedTile) int64 { return int64(t.size) }),
	}
}

// index returns a field with a number for each tile of a zoom, which is 0 if the tile is not stored.
// By the time that the field is written, the stored tiles must be in order of place.
func (w *writer) index(tag int64, kind fieldType, zoom int, of func(storedTile) int64) field {
	first := w.firstPlace(zoom)
	end := w.firstPlace(zoom + 1)
	values := func(yield func(int64) bool) {
		next, _ := slices.BinarySearchFunc(w.stored, first, func(t storedTile, place int64) int {
			return cmp.Compare(int64(t.place), place)
		})
		for place := first; place < end; place++ {
			var value int64
			if next < len(w.stored) && int64(w.stored[next].place) == place {
				value = of(w.stored[next])
				next++
			}
			if !yield(value) {
				return
			}
		}
	}
	return field{tag: tag, kind: kind, count: end - first, values: values}
}

// placeFields say where the full image lies.
func (w *writer) placeFields() []field {
	grid := w.Data.Meta().Grid
	world := worldBox(grid)
	worldSize := float64(dtile.WorldSize(w.MaxZoom))
	width := (world.East - world.West) / worldSize
	height := (world.North - world.South) / worldSize
	corner := w.Pixels(w.MaxZoom).Min
	return []field{
		doubles(tagModelPixelScale, width, height, 0),
		doubles(tagModelTiepoint, 0, 0, 0, world.West+float64(corner.X)*width, world.North-float64(corner.Y)*height, 0),
		geoKeys(grid),
	}
}

// worldBox returns the whole world in the file's coordinates. A GeoTIFF's pixels are all of one size, so on a log axis
// those are powers of ten.
func worldBox(grid dtile.Grid) dtile.Box {
	if !grid.Plane {
		const half = math.Pi * 6378137 // of the equator of EPSG:3857, in metres
		return dtile.Box{West: -half, South: -half, East: half, North: half}
	}
	return dtile.Box{
		West:  grid.Axes.X.Position(grid.Extent.West),
		South: grid.Axes.Y.Position(grid.Extent.South),
		East:  grid.Axes.X.Position(grid.Extent.East),
		North: grid.Axes.Y.Position(grid.Extent.North),
	}
}

// geoKeys name the coordinate system. A plane has none.
func geoKeys(grid dtile.Grid) field {
	const (
		modelType, undefined, projected = 1024, 0, 1
		rasterType, pixelIsArea         = 1025, 1
		projectedCRS, webMercator       = 3072, 3857
	)
	keys := [][2]int64{{modelType, projected}, {rasterType, pixelIsArea}, {projectedCRS, webMercator}}
	if grid.Plane {
		keys = [][2]int64{{modelType, undefined}, {rasterType, pixelIsArea}}
	}
	values := []int64{1, 1, 1, int64(len(keys))} // The directory is version 1, and its keys are revision 1.1.
	for _, key := range keys {
		values = append(values, key[0], 0, 1, key[1]) // One value, which is here and in no other tag.
	}
	return numbers(tagGeoKeyDirectory, short, values...)
}

// textFields say what the numbers are.
func (w *writer) textFields() []field {
	fields := []field{
		text(tagDocumentName, w.Title),
		text(tagImageDescription, w.Description),
		text(tagCopyright, w.Attribution),
		text(tagGDALMetadata, w.metadata()),
	}
	return slices.DeleteFunc(fields, func(f field) bool { return f.count == 1 }) // It has only its terminator.
}

// metadata returns GDAL's XML, with the names of the bands and of a plane's axes.
func (w *writer) metadata() string {
	var b strings.Builder
	item := func(attributes, value string) {
		b.WriteString("<Item " + attributes + ">")
		// GDAL unescapes an item twice. A strings.Builder never fails.
		_ = xml.EscapeText(&b, []byte(strings.ReplaceAll(value, "&", "&amp;")))
		b.WriteString("</Item>")
	}
	meta := w.Data.Meta()
	if meta.Grid.Plane {
		item(`name="X_AXIS"`, axisName(meta.Grid.Axes.X, cmp.Or(meta.Columns[0], "x")))
		item(`name="Y_AXIS"`, axisName(meta.Grid.Axes.Y, cmp.Or(meta.Columns[1], "y")))
	}
	for band, name := range w.Names {
		item(fmt.Sprintf(`name="DESCRIPTION" sample="%d" role="description"`, band), name)
		if w.ScanValues == nil {
			item(fmt.Sprintf(`name="UNITTYPE" sample="%d" role="unittype"`, band), meta.Subject())
		}
	}
	return "<GDALMetadata>" + b.String() + "</GDALMetadata>"
}

// axisName says what the file's coordinate is, along an axis of a column.
func axisName(axis dtile.Axis, column string) string {
	switch axis {
	case dtile.Log:
		return "log10 of " + column
	case dtile.Time:
		return column + ", in seconds since 1970"
	case dtile.Clock:
		return column + ", in seconds since midnight"
	default:
		return column
	}
}
