package markup

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/densitile/densitile/internal/input/formattest"
	"github.com/densitile/densitile/internal/input/table"
)

// list is a format whose rows are the leaves within <list>.
var list = &table.Format{
	Matches: HasRoot("list"),
	Open: func(source *table.Source) (table.Table, error) {
		return NewTable(&table.Header{}, func(rows *Rows) error {
			d := Open(source)
			return d.Roots(func(root Element) error {
				var row Row
				set := func(name string, text []byte) { rows.Set(&row, name, text) }
				if err := d.Record(func() error { return d.Leaves(root, set) }); err != nil {
					return err
				}
				return rows.Emit(d.Line(), row)
			})
		})
	},
}

func TestADocumentIsReadHoweverItIsSaved(t *testing.T) {
	const body = "<list><a>été</a></list>"
	declaring := func(encoding string) string { return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\r\n" }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(declaring("UTF-8") + body)
		return text
	}
	for name, text := range map[string]string{
		"plain":                   body,
		"a byte-order mark":       "\ufeff" + declaring("ISO-8859-1") + body,
		"UTF-16":                  utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 with no mark":     utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"a false claim of UTF-16": declaring("utf-16") + body,
		"Latin-1":                 declaring("ISO-8859-1") + "<list><a>\xe9t\xe9</a></list>",
		"XML 1.1":                 "\n <?xml version='1.1'?>" + body,
		"a long comment":          "<!-- <other> " + strings.Repeat("licence ", 2000) + "-->" + body,
		"a DOCTYPE":               `<!DOCTYPE list [<!ENTITY x "y">]><?xml-stylesheet href="a"?>` + body,
		"prefixes":                `<p:list xmlns:p="urn:p"><q:a>été</q:a></p:list>`,
		"entities and CDATA":      `<list><a>&eacute;<![CDATA[t]]>&#233;</a></list>`,
		"control codes":           "<list><a>\x0bété</a></list>\x00\x00",
	} {
		t.Run(name, func(t *testing.T) {
			formattest.File{Data: text}.MustRead(t, list).HasRows(t, "a", "été")
		})
	}
}

func TestBytesThatAreNotUTF8AreLeftForTheBuildToJudge(t *testing.T) {
	file := formattest.File{Data: `<?xml version="1.0" encoding="UTF-8"?>` + "<list><a>\xcc\xe8\xf0</a></list>"}
	file.MustRead(t, list).HasRows(t, "a", "\xcc\xe8\xf0")
	file.Options.Encoding = "windows-1251"
	file.MustRead(t, list).HasRows(t, "a", "Мир")
}

func TestJoinedDocumentsAreAllRead(t *testing.T) {
	const one = `<?xml version="1.0" encoding="ISO-8859-1"?><list><a>1</a></list>`
	formattest.File{Data: one + one}.MustRead(t, list).HasRows(t, "a", "1", "1")
}

func TestOtherTextIsNotRecognised(t *testing.T) {
	for _, text := range []string{"", "x,y,note\n1,2,<list>", "<html><list/></html>", "<listing/>", "<x>,<y>\n1,2"} {
		if list.Matches(formattest.File{Data: text}.Source(t)) {
			t.Errorf("%q is recognised", text)
		}
	}
}

func TestLimits(t *testing.T) {
	for phrase, text := range map[string]string{
		"the nesting is over the limit": strings.Repeat("<list>", 2*maxDepth),
		"a tag is over the limit":       "<list> <a " + strings.Repeat("b ", maxTag),
		"an element is over the limit":  "<list>" + strings.Repeat("<!--"+strings.Repeat(" ", 2<<20)+"-->", 33),
	} {
		formattest.File{Data: text}.IsRefused(t, list, phrase)
	}
}
