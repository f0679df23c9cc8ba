package darwincore

import (
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/formattest"
)

const meta = `<archive xmlns="http://rs.tdwg.org/dwc/text/">
	<core encoding="UTF-8" fieldsTerminatedBy="\t" fieldsEnclosedBy="" ignoreHeaderLines="2">
		<files><location>occurrence.txt</location></files>
		<id index="0"/>
		<field index="2" term="http://rs.tdwg.org/dwc/terms/locality"/>
		<field term="http://rs.tdwg.org/dwc/terms/country" default="NL"/>
	</core>
	<extension><files><location>media.txt</location></files><coreid index="0"/></extension>
</archive>`

const core = "a title\nand more\n7\t4.5\t\"Old\" pond\n"

func TestTheTermsNameTheColumns(t *testing.T) {
	archive, err := Parse(strings.NewReader(meta))
	if err != nil {
		t.Fatal(err)
	}
	got, err := formattest.File{Data: core}.Read(t, archive.Core.Format())
	if err != nil {
		t.Fatal(err)
	}
	got.HasRows(t, "id|2|locality", `7|4.5|"Old" pond`)
}

func FuzzMeta(f *testing.F) {
	f.Add(meta, core)
	f.Fuzz(func(t *testing.T, meta, text string) {
		archive, _ := Parse(strings.NewReader(meta))
		if archive == nil {
			return
		}
		for _, described := range append(archive.Extensions, archive.Core) {
			_, _ = formattest.File{Data: text}.Read(t, described.Format())
		}
	})
}
