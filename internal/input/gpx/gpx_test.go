package gpx

import (
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/formattest"
	"github.com/densitile/densitile/internal/input/table"
)

const outing = `<?xml version="1.0"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:example">
  <metadata><name>Not a track</name><time>2020-01-01T00:00:00Z</time></metadata>
  <wpt lat="48.1" lon="2.1">
    <name>Fish & chips</name><desc>Open<br>late</desc><sym>Flag</sym><link href="a"><type>text/html</type></link>
    <extensions><x:Categories><x:Category>Food</x:Category></x:Categories></extensions>
  </wpt>
  <rte><name>Plan</name><rtept lon="2.2" lat="48.2"><name>Turn</name></rtept></rte>
  <trk><name>Morning</name><type>running</type>
    <trkseg><trkpt lat="48.3" lon="2.3"><ele> 35.5 </ele><time>2024-03-01T07:00:00Z</time>
      <extensions><x:TrackPointExtension><x:hr>141</x:hr></x:TrackPointExtension></extensions></trkpt></trkseg>
    <trkseg><trkpt lat="48.4" lon="2.4"><speed>3</speed></trkpt></trkseg>
  </trk>
  <trk><trkseg><trkpt lat="48.5"/></trkseg></trk>
</gpx>`

func TestEveryKindOfPointIsARow(t *testing.T) {
	got := formattest.File{Data: outing}.MustRead(t, Format)
	got.HasRows(t, "lon|lat|category|track|name|type",
		"2.1|48.1|waypoint||Fish & chips|",
		"2.2|48.2|route|Plan|Turn|",
		"2.3|48.3|track|Morning||running",
		"2.4|48.4|track|Morning||running",
		"|48.5|track|||")
	got.HasRows(t, "ele|time|hr|speed|sym|desc|extensions.Category",
		"||||Flag|Openlate|Food",
		"||||||",
		"35.5|2024-03-01T07:00:00Z|141||||",
		"|||3|||",
		"||||||")
}

func TestAFlagMayNameAColumnThatComesLate(t *testing.T) {
	early := strings.Repeat(`<wpt lon="1" lat="2"/>`, 2*table.PreviewRows)
	file := formattest.File{Data: `<gpx>` + early + `<wpt lon="1" lat="2"><hr>90</hr></wpt></gpx>`}
	file.Asked = []string{"HR"}
	if rates := file.MustRead(t, Format).Rows(t, "HR"); rates[len(rates)-1] != "90" {
		t.Errorf("the last rate is %q", rates[len(rates)-1])
	}
	file.Asked = []string{"cad"}
	file.IsRefused(t, Format, `no row has "cad"`)
}

func TestAFileThatIsCutAnywhereIsRefused(t *testing.T) {
	for end := strings.Index(outing, "<gpx") + 1; end < len(outing); end++ {
		formattest.File{Data: outing[:end]}.IsRefused(t, Format, "cut short")
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for text, phrase := range map[string]string{
		`<gpx><metadata/></gpx>`: "empty",
		`<kml></kml>`:            "not GPX",
		"<gpx>\n<wpt lon='1' lat='2'><wpt lon='1' lat='2'/></gpx>": `line 2: not valid XML: the element "wpt"`,
	} {
		formattest.File{Data: text}.IsRefused(t, Format, phrase)
	}
}

func FuzzGPX(f *testing.F) {
	f.Add(outing)
	f.Add("<?xml version='1.0' encoding='gbk'?><!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx><wpt lat=1 lon=2/></gpx>")
	f.Fuzz(func(t *testing.T, text string) {
		file := formattest.File{Data: text}
		Format.Matches(file.Source(t))
		_, _ = file.Read(t, Format)
	})
}
