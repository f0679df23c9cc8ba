package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/hints"
)

// parts are the members of a workbook, by their paths.
type parts map[string]string

const (
	sheetPath   = "xl/worksheets/sheet1.xml"
	stringsPath = "xl/sharedStrings.xml"
	headerRow   = `<row><c t="str"><v>lon</v></c><c t="str"><v>lat</v></c><c t="str"><v>value</v></c></row>`
)

// dataRow is a row that has a position, and then some cells.
func dataRow(cells string) string { return `<row><c><v>1</v></c><c><v>2</v></c>` + cells + `</row>` }

func worksheet(rows ...string) string {
	return `<worksheet><sheetData>` + headerRow + strings.Join(rows, "") + `</sheetData></worksheet>`
}

// oneSheet returns the least workbook that has some rows below a header.
func oneSheet(rows ...string) parts {
	return parts{
		usualWorkbook: `<workbook><sheets><sheet name="Data" id="a"/></sheets></workbook>`,
		sheetPath:     worksheet(rows...),
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Id="b" Target="worksheets/sheet2.xml"/></Relationships>`,
	}
}

func (p parts) with(path, text string) parts {
	p[path] = text
	return p
}

func (p parts) zipped() []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, path := range slices.Sorted(maps.Keys(p)) {
		member, _ := w.CreateHeader(&zip.FileHeader{Name: path, Method: zip.Store}) // A buffer takes all.
		_, _ = io.WriteString(member, p[path])
	}
	_ = w.Close()
	return out.Bytes()
}

// lines is a table.Sink that writes each row as its number and its fields.
type lines []string

func (l *lines) Row(line int64, fields [][]byte) error {
	*l = append(*l, fmt.Sprintf("%d:%s", line, bytes.Join(fields, []byte("|"))))
	return nil
}

func (*lines) FastRow(*table.Numbers, [][]byte) (bool, error) { return false, nil }

// readAll returns the rows of a workbook.
func readAll(file []byte, options table.Options) (rows lines, err error) {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	options.NamesPosition = func(h *table.Header) bool { return slices.Contains(h.Names, "lon") }
	opened := new(sheetTable)
	defer opened.Close()
	if err := opened.open(archive, &options); err != nil {
		return nil, err
	}
	for {
		part, err := opened.Next(nil)
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		_ = part.Feed(&table.Want{Columns: []int{0, 1, 2}}, &rows) // The sink takes all.
	}
}

func checkRows(t *testing.T, book parts, want ...string) {
	t.Helper()
	if got, err := readAll(book.zipped(), table.Options{}); err != nil || !slices.Equal(got, want) {
		t.Errorf("the rows are %q, %v; want %q", got, err, want)
	}
}

func TestNumbersFollowTheirFormat(t *testing.T) {
	for _, c := range []struct{ format, value, want string }{
		{"General", "1.1000000000000001", "1.1"},
		{"Standard", "7.0000000000000007E-2", "0.07"},
		{"G/標準", "12345678901234567890", "12345678901234567890"},
		{"0.00", "52.516275", "52.516275"},
		{"0.00E+00", "45000", "45000"},
		{`#,##0 "days";[Red]\-#,##0`, "45000", "45000"},
		{`0.0\ \m`, "45000", "45000"},
		{`_-* #,##0\ [$Kčs-405]_-`, "45000", "45000"},
		{"00000", "501", "00501"},
		{"00000", "1234567", "1234567"},
		{"00000", "2.5", "2.5"},
		{`00000\-0000`, "5011234", "00501-1234"},
		{"d/m/yy", "45000", "2023-03-15"},
		{"d/m/yy", "45000.75", "2023-03-15 18:00:00"},
		{"mmm", "45000", "2023-03-15"},
		{`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "45000", "2023-03-15"},
		{`[$-411]ggge"年"m"月"d"日";@`, "45000", "2023-03-15"},
		{"DD.MM.YYYY HH:MM", "45000", "2023-03-15 00:00:00"},
		{"yyyy-mm-dd hh:mm:ss.000", "45000.374999999", "2023-03-15 09:00:00"},
		{"h:mm AM/PM", "0.59375", "14:15"},
		{"h:mm:ss", "1", "00:00:00"},
		{"h:mm", "45000.5", "2023-03-15 12:00:00"},
		{"[h]:mm:ss", "1.5", "36:00:00"},
		{"[mm]", "-0.125", "-03:00"},
		{"d/m/yy", "0", "0"},
		{"d/m/yy", "1", "1900-01-01"},
		{"d/m/yy", "59", "1900-02-28"},
		{"d/m/yy", "60", "1900-02-29"},
		{"d/m/yy", "61", "1900-03-01"},
		{"d/m/yy", "-363", "1899-01-01"},
		{"d/m/yy", "20230315", "20230315"},
	} {
		styles := fmt.Sprintf(`<styleSheet><numFmts><numFmt numFmtId="164" formatCode='%s'/></numFmts>`+
			`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="164"/></cellXfs>`+
			`</styleSheet>`, c.format)
		book := oneSheet(dataRow(`<c s="1"><v>` + c.value + `</v></c>`))
		checkRows(t, book.with("xl/styles.xml", styles), "2:1|2|"+c.want)
	}
}

const builtInStyles = `<styleSheet><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="55"/>` +
	`<xf numFmtId="46"/></cellXfs></styleSheet>`

func TestCellsOfEachType(t *testing.T) {
	const shared = `<sst><si><t>plain</t></si>` +
		`<si><r><rPr><b/></rPr><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si></sst>`
	for cell, want := range map[string]string{
		`<c t="s"><v>0</v></c>`: "plain",
		`<c t="s"><v>1</v></c>`: "東京",

		`<c t="inlineStr"><is><r><t>a &amp;</t></r><r><t><![CDATA[ <b>]]></t></r></is></c>`: "a & <b>",
		`<c t="inlineStr"><is><t>a_x000D_b_x005F_x000D__xD83D__xDE00_</t></is></c>`:         "a\rb_x000D_😀",

		`<c t="b"><v>1</v></c>`:                            "TRUE",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`:            "#DIV/0!",
		`<c><f>1+2</f><v>3</v></c>`:                        "3",
		`<c t="str" s="1"><f>"4"&amp;"5"</f><v>45</v></c>`: "45",
		`<c s="1"/>`:                                         "",
		`<c s="99"><v>45000</v></c>`:                         "45000",
		`<c s="3"><v>45000</v></c>`:                          "2023-03-15",
		`<c s="3"><v>0.5</v></c>`:                            "12:00",
		`<c t="d" s="1"><v>2023-03-15T00:00:00.000Z</v></c>`: "2023-03-15",
		`<c t="d"><v>2023-03-15T08:59:59.9999999</v></c>`:    "2023-03-15 09:00:00",
		`<c t="d" s="2"><v>13:30:00.000</v></c>`:             "13:30:00",
		`<c t="d" s="2"><v>1899-12-31T13:30:00</v></c>`:      "13:30:00",
		`<c t="d" s="4"><v>PT36H30M</v></c>`:                 "36:30:00",
		`<c r="C2"><v>3</v></c><c r="A2"><v>1</v></c>`:       "3",
	} {
		book := oneSheet(dataRow(cell)).with(stringsPath, shared).with("xl/styles.xml", builtInStyles)
		checkRows(t, book, "2:1|2|"+want)
	}
}

func TestDaysFrom1904(t *testing.T) {
	book := oneSheet(dataRow(`<c s="1"><v>0</v></c>`), dataRow(`<c s="1"><v>43538</v></c>`))
	book["xl/styles.xml"] = builtInStyles
	book[usualWorkbook] = strings.Replace(book[usualWorkbook], "<sheets>", `<workbookPr date1904="true"/><sheets>`, 1)
	checkRows(t, book, "2:1|2|1904-01-01", "3:1|2|2023-03-15")
}

func TestPartsAreFoundByTheirLinks(t *testing.T) {
	const types = "http://purl.oclc.org/ooxml/officeDocument/relationships"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().
		String(`<?xml version="1.0" encoding="UTF-16"?><sst><si><t>café</t></si></sst>`)
	checkRows(t, parts{
		"_rels/.rels": `<Relationships><Relationship Type="` + types + `/officeDocument" Target="/b/main.xml"/>` +
			`</Relationships>`,
		"b/main.xml": `<x:workbook xmlns:x="urn:x" xmlns:r="urn:r"><x:sheets><x:sheet name="Chart" r:id="c"/>` +
			`<x:sheet name="Data" state="hidden" r:id="d"/></x:sheets></x:workbook>`,
		"b/_rels/main.xml.rels": `<Relationships><Relationship Id="c" Type="` + types + `/chartsheet"/>` +
			`<Relationship Id="d" Target="../My%20Sheets/Data.xml"/>` +
			`<Relationship Type="` + types + `/sharedStrings" Target="/Texts.xml"/></Relationships>`,
		"texts.xml": utf16,
		`my sheets\data.xml`: "\ufeff" + `<x:worksheet xmlns:x="urn:x"><x:sheetData>` + headerRow + `<x:row/>` +
			`<x:row r="7"><x:c r="B7"><x:v>2</x:v></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row>` +
			dataRow("") + `</x:sheetData></x:worksheet>`,
	}, "7:|2|café", "8:1|2|")
}

func TestManySharedStringsAreSpilled(t *testing.T) {
	const count = spillAfter/offsetBytes + 1
	var shared strings.Builder
	for i := range count {
		fmt.Fprintf(&shared, "<si><t>string %06d</t></si>", i)
	}
	var rows, want []string
	for _, i := range []int{count - 1, 0, spillAfter / len("string 000000"), count / 2} {
		rows = append(rows, dataRow(fmt.Sprintf(`<c t="s"><v>%d</v></c>`, i)))
		want = append(want, fmt.Sprintf("%d:1|2|string %06d", len(rows)+1, i))
	}
	book := oneSheet(rows...).with(stringsPath, "<sst>"+shared.String()+"</sst>")
	folder := t.TempDir()
	if got, err := readAll(book.zipped(), table.Options{TempDir: folder}); err != nil || !slices.Equal(got, want) {
		t.Errorf("the rows are %q, %v; want %q", got, err, want)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("files are left: %v", left)
	}
}

func TestAPivotCacheIsNeverRead(t *testing.T) {
	const unreadable = "<pivotCacheRecords><r>&"
	checkRows(t, oneSheet(dataRow("")).with("xl/pivotCache/pivotCacheRecords1.xml", unreadable), "2:1|2|")
}

func TestDamageIsAnErrorThatNamesItsPlace(t *testing.T) {
	sound := dataRow("")
	many := strings.Repeat(sound, 2*table.PreviewRows)
	whole := worksheet(sound, sound)
	text := func(value string) string { return `<c t="str"><v>` + value + `</v></c>` }
	megabyte := "<sst><si><t>" + strings.Repeat("a", 1<<20) + "</t></si></sst>"
	for want, file := range map[string][]byte{
		`"Data", row 3: its XML is damaged`: oneSheet(sound, dataRow(text("a & b")), sound).zipped(),
		"row 2002: its XML is damaged":      oneSheet(many, "<row><c></row>").zipped(),
		", row 3: the data ends early":      oneSheet().with(sheetPath, whole[:len(whole)-40]).zipped(),
		"after row 3: the data ends early":  oneSheet().with(sheetPath, whole[:len(whole)-24]).zipped(),
		"checksum":                          bytes.Replace(oneSheet(many).zipped(), []byte(">2<"), []byte(">3<"), 1),
		`row 2: the workbook has no shared`: oneSheet(dataRow(`<c t="s"><v>0</v></c>`)).zipped(),
		`Strings.xml": the data ends early`: oneSheet(sound).with(stringsPath, "<sst><si>").zipped(),
		"lacks its part":                    oneSheet(sound).with("xl/_rels/workbook.xml.rels", "<a/>").zipped(),

		"row 2: it is over the limit of 64 MiB": oneSheet(dataRow(text(strings.Repeat("a", 65<<20)))).zipped(),
		"row 3: it is over the limit of 64 MiB": oneSheet(sound, dataRow(strings.Repeat(`<c t="s"><v>0</v></c>`, 99))).
			with(stringsPath, megabyte).zipped(),
		"limit of 16384 columns":    oneSheet(dataRow(`<c r="XFE2"/>`)).zipped(),
		"limit of 65536 attributes": oneSheet("<row" + strings.Repeat(` a=""`, 2*mostAttributes) + "/>").zipped(),
		"nesting is over the limit": oneSheet(strings.Repeat("<a>", mostDepth)).zipped(),
	} {
		if _, err := readAll(file, table.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v; want %q", err, want)
		}
	}
}

func TestWhatIsPassedOverIsHintedAt(t *testing.T) {
	const twoSheets = `<workbook><sheets><sheet name="Data" id="a"/><sheet name="Notes" id="b"/></sheets></workbook>`
	for want, book := range map[string]parts{
		`"value" has formulas that were saved without`: oneSheet(dataRow(`<c><f>1+2</f><v/></c>`)),
		`sheet "Notes": the data ends early`: oneSheet(dataRow("")).
			with(usualWorkbook, twoSheets).
			with("xl/worksheets/sheet2.xml", "<worksheet>"),
	} {
		list := new(hints.List)
		_, err := readAll(book.zipped(), table.Options{Hints: list})
		if all := list.All(); err != nil || len(all) != 1 || !strings.Contains(all[0], want) {
			t.Errorf("the hints are %q, %v; want %q", all, err, want)
		}
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(
		worksheet(dataRow(`<c t="s"><v>0</v></c>`), dataRow(`<c r="C3" s="1"><v>45000.5</v></c>`),
			dataRow(`<c t="d" s="1"><v>PT1H</v></c>`), dataRow(`<c><is><t>2,5</t></is></c>`)),
		`<sst><si><r><t>a_x000D_</t></r></si></sst>`,
		`<a><numFmts><numFmt numFmtId="1" formatCode="[h]:mm"/></numFmts>`+
			`<cellXfs><xf/><xf numFmtId="1"/></cellXfs></a>`,
	)
	f.Fuzz(func(t *testing.T, sheet, shared, styles string) {
		book := oneSheet().with(sheetPath, sheet).with(stringsPath, shared).with("xl/styles.xml", styles)
		if rows, _ := readAll(book.zipped(), table.Options{}); len(rows) > strings.Count(sheet, "row") {
			t.Errorf("%q has %d rows", sheet, len(rows))
		}
	})
}
