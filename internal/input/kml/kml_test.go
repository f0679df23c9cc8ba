package kml

import (
	"archive/zip"
	"io"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/formattest"
)

const survey = `<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">
<Document><name>survey.kml</name>
  <Style><IconStyle><Icon><href>pin.png</href></Icon></IconStyle></Style>
  <Folder><name>Birds</name>
    <Folder><name>Owls</name>
      <Placemark>
        <Point><coordinates>1,2,0</coordinates></Point><name>Barn</name>
        <LookAt><longitude>9</longitude><gx:TimeStamp><when>1999</when></gx:TimeStamp></LookAt>
        <TimeStamp><when>2024-03-01</when></TimeStamp>
        <ExtendedData><Data name="n"><displayName>Count</displayName><value>3</value></Data></ExtendedData>
      </Placemark>
    </Folder>
    <Placemark>
      <description><p>Loose<br>HTML</description>
      <ExtendedData><SchemaData schemaUrl="#s">
        <SimpleData name="n">4</SimpleData><SimpleData name="geometry">round</SimpleData>
      </SchemaData></ExtendedData>
      <Point><coordinates>3,4</coordinates></Point>
    </Placemark>
  </Folder>
  <Placemark><name>Walk</name><gx:MultiTrack><gx:Track>
    <when>2024-03-01T07:00:00Z</when><when>2024-03-01T08:00:00Z</when>
    <gx:coord>5 6 100</gx:coord><gx:coord>7 8 100</gx:coord>
    <ExtendedData><SchemaData><gx:SimpleArrayData name="n">
      <gx:value>90</gx:value><gx:value>95</gx:value>
    </gx:SimpleArrayData></SchemaData></ExtendedData>
  </gx:Track></gx:MultiTrack></Placemark>
  <Placemark><name>Nowhere</name></Placemark>
</Document></kml>`

func TestPlacemarksAndTrackPointsAreRows(t *testing.T) {
	formattest.File{Data: survey}.MustRead(t, Format).HasRows(t, "geometry|name|folder|time|n|data.geometry",
		"POINT(1 2)|Barn|Owls|2024-03-01|3|",
		"POINT(3 4)||Birds||4|round",
		"POINT(5 6)|Walk||2024-03-01T07:00:00Z|90|",
		"POINT(7 8)|Walk||2024-03-01T08:00:00Z|95|",
		"|Nowhere||||")
}

func within(element, content string) string {
	return "<" + element + ">" + content + "</" + element + ">"
}

func shapeOf(element, coordinates string) string {
	return within(element, within("coordinates", coordinates))
}

func TestGeometries(t *testing.T) {
	outline := within("outerBoundaryIs", shapeOf("LinearRing", "0,0 4,0 4,4"))
	hole := within("innerBoundaryIs", shapeOf("LinearRing", "2,1 3,1 3,2 2,1"))
	point := shapeOf("Point", "1,2")
	for _, c := range []struct{ kml, want string }{
		{within("Polygon", hole+outline), "POLYGON((0 0,4 0,4 4,0 0),(2 1,3 1,3 2,2 1))"},
		{within("MultiGeometry", point+within("MultiGeometry", point)), "GEOMETRYCOLLECTION(POINT(1 2),POINT(1 2))"},
		{within("Model", "<Location><latitude>2</latitude><longitude>1</longitude></Location>"), "POINT(1 2)"},

		{shapeOf("Point", "\n 1 , 2 , 0 "), "POINT(1 2)"},
		{shapeOf("Point", "1,2,"), "POINT(1 2)"},
		{shapeOf("Point", "1 2"), "POINT(1 2)"},
		{shapeOf("Point", "1,2,NaN"), "POINT(1 2)"},
		{shapeOf("Point", ""), ""},
		{shapeOf("LineString", "1,2,9\n\t3,4"), "LINESTRING(1 2,3 4)"},
		{shapeOf("LineString", "1, 2, 0 3, 4, 0"), "LINESTRING(1 2,3 4)"},
		{shapeOf("LineString", "1,2, 3,4, 5,6"), "LINESTRING(1 2,3 4,5 6)"},
		{shapeOf("LineString", "1,2,0,3,4,0"), "LINESTRING(1 2,3 4)"},

		{shapeOf("Point", "10,5,50,2"), "Point: 10,5,50,2"},
		{shapeOf("Point", "10,5 50,2"), "Point: 10,5 50,2"},
		{shapeOf("Point", ",,0"), "Point: ,,0"},
		{shapeOf("LineString", "1,2,3,4,5,6"), "Line: 1,2,3,4,5,6"},
	} {
		formattest.File{Data: within("Placemark", c.kml)}.MustRead(t, Format).HasRows(t, "geometry", c.want)
	}
}

func named(name string) string { return within("Placemark", within("name", name)) }

func linkTo(address string) string {
	return within("NetworkLink", within("Link", within("href", address)))
}

// zipped returns an archive of names and texts, which alternate.
func zipped(t *testing.T, members ...string) formattest.File {
	var data strings.Builder
	archive := zip.NewWriter(&data)
	for i := 0; i < len(members); i += 2 {
		member, err := archive.Create(members[i])
		if err == nil {
			_, err = io.WriteString(member, members[i+1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return formattest.File{Data: data.String()}
}

func TestAKMZIsItsMainFileAndWhatThatLinksTo(t *testing.T) {
	got := zipped(t,
		"files/part one.kml", within("Document", named("linked")+linkTo("../Main.kml")),
		"Main.kml", within("Document", named("main")+linkTo(`files\part%20one.kml`)),
		"files/pin.png", "",
	).MustRead(t, Format)
	got.HasRows(t, "name", "main", "linked")
	if len(got.Hints) > 0 {
		t.Errorf("there are hints: %q", got.Hints)
	}
}

func TestWhatIsNotReadIsSaid(t *testing.T) {
	link := linkTo("https://example.org/live.kml")
	formattest.File{Data: within("kml", link)}.IsRefused(t, Format, "give them instead: https://example.org/live.kml")

	for phrase, file := range map[string]formattest.File{
		"https://example.org/live.kml": {Data: within("Folder", named("a")+link)},
		`nothing links to "old.kml"`:   zipped(t, "old.kml", named("b"), "doc.kml", named("a")),
	} {
		got := file.MustRead(t, Format)
		got.HasRows(t, "name", "a")
		if len(got.Hints) != 1 || !strings.Contains(got.Hints[0], phrase) {
			t.Errorf("the hints are %q; want one with %q", got.Hints, phrase)
		}
	}
}

func TestAFileThatIsCutAnywhereIsRefused(t *testing.T) {
	for end := 1; end < len(survey); end++ {
		formattest.File{Data: survey[:end]}.IsRefused(t, Format, "cut short")
	}
	formattest.File{Data: zipped(t, "doc.kml", survey).Data[:200]}.IsRefused(t, Format, "cut short")
}

func FuzzKML(f *testing.F) {
	f.Add(survey)
	f.Add(within("Placemark", within("Polygon", within("outerBoundaryIs", shapeOf("LinearRing", "0, 0 4,0,1 4,4")))))
	f.Add(within("Folder", linkTo("a.kml")))
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = formattest.File{Data: text}.Read(t, Format)
	})
}
