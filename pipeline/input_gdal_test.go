package pipeline_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

const treesInGML = `<?xml version="1.0"?>
<t:FeatureCollection xmlns:t="http://example.org/t" xmlns:gml="http://www.opengis.net/gml">
<gml:featureMember><t:trees><t:kind>ash</t:kind><t:at><gml:Point srsName="EPSG:4326">
	<gml:coordinates>4.123457,51.765431</gml:coordinates></gml:Point></t:at></t:trees></gml:featureMember>
<gml:featureMember><t:trees><t:kind>elm</t:kind><t:at><gml:Point srsName="EPSG:4326">
	<gml:coordinates>5.234561,52.654329</gml:coordinates></gml:Point></t:at></t:trees></gml:featureMember>
</t:FeatureCollection>`

func skipWithoutOgr2ogr(t *testing.T) {
	if _, err := exec.LookPath("ogr2ogr"); err != nil || testing.Short() {
		t.Skip("this needs ogr2ogr")
	}
}

func TestOtherFormatsGoThroughOgr2ogr(t *testing.T) {
	skipWithoutOgr2ogr(t)
	source := kit.File(t, "trees.csv", rowOfKind("ash"))
	for _, name := range []string{"trees.tab", "trees.gdb", "trees.sqlite", "trees.ods"} {
		dir := t.TempDir()
		kit.Check(t, exec.Command("ogr2ogr", filepath.Join(dir, name), source,
			"-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat", "-a_srs", "EPSG:4326").Run())
		bundleCase{want: "ash", hint: "ogr2ogr"}.check(t, dir)
	}
	zipped := kit.File(t, "a.zip", fileTree{"trees.xml": treesInGML}.zip(t))
	bundleCase{want: "ash elm", hint: "ogr2ogr"}.check(t, zipped)
	bundleCase{layer: "tree", fails: `did you mean "trees"`}.check(t, kit.File(t, "a.gml", treesInGML))
	bundleCase{fails: "ogr2ogr could not convert it"}.check(t, kit.File(t, "a.gml", treesInGML[:len(treesInGML)-90]))
}

func TestAConversionFetchesNothingAndLeavesNothing(t *testing.T) {
	skipWithoutOgr2ogr(t)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		t.Errorf("%s was fetched", r.URL)
	}))
	defer server.Close()
	schema := ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://example.org/t ` +
		server.URL + `/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=trees" xmlns:t=`
	answer := strings.ReplaceAll(treesInGML, "t:FeatureCollection", "wfs:FeatureCollection")
	answer = strings.Replace(answer, " xmlns:t=", ` xmlns:wfs="http://www.opengis.net/wfs"`+schema, 1)
	path := kit.File(t, "answer.gml", answer)

	bundleCase{want: "ash elm", hint: "ogr2ogr"}.check(t, path)
	if beside, _ := os.ReadDir(filepath.Dir(path)); len(beside) != 1 {
		t.Errorf("the input's folder now holds %v", beside)
	}

	// A long comment hides what this is from all but GDAL.
	hidden := "<!--" + strings.Repeat(" ", 5000) + "--><OGRWFSDataSource><URL>" + server.URL + "</URL></OGRWFSDataSource>"
	bundleCase{fails: "ogr2ogr cannot open it"}.check(t, kit.File(t, "a.xml", hidden))
}

func TestWithoutOgr2ogrTheMessageSaysWhatToDo(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for want, text := range map[string]string{
		"a GML file, which is not read as it is": treesInGML,
		"install GDAL":                           "<places>\n<place>1,2</place>\n<place>3,4</place>\n</places>",
		"no format that can be read":             strings.Repeat("1,2\x05\x06\n", 20),
		"save it as .xlsx":                       "\xd0\xcf\x11\xe0",
		"only points to data elsewhere":          `<OGRVRTDataSource><OGRVRTLayer name="a"/></OGRVRTDataSource>`,
	} {
		bundleCase{fails: want}.check(t, kit.File(t, "download", text))
	}
	bundleCase{want: "ash"}.check(t, kit.File(t, "a.txt", "<lon>\t<lat>\tkind\n4.123457\t51.765431\tash\n"))
}
