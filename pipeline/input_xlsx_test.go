package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/input/xlsx"
	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

// xlsxColumnFile writes a workbook whose column v has some values in one number format.
func xlsxColumnFile(t *testing.T, format string, from1904 bool, values ...any) string {
	t.Helper()
	const sheet = "Sheet1"
	book := excelize.NewFile()
	testkit.Check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	testkit.Check(t, book.SetSheetRow(sheet, "A1", &[]string{"lon", "lat", "v", "kind"}))
	for i, value := range values {
		testkit.Check(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+2), &[]any{13.405, 52.52, value, "a"}))
	}
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	testkit.Check(t, err)
	testkit.Check(t, book.SetCellStyle(sheet, "C2", fmt.Sprint("C", len(values)+1), style))
	path := filepath.Join(t.TempDir(), "book.xlsx")
	testkit.Check(t, book.SaveAs(path))
	return path
}

func TestXlsxClassesFollowTheCellFormat(t *testing.T) {
	type counts = map[string]float64
	for _, c := range []struct {
		class, format string
		from1904      bool
		values        []any
		want          counts
	}{
		{"v:year", "dd/mm/yy", false, []any{2000, 8000}, counts{"1905": 1, "1921": 1}},
		{"v:month", "dd/mm/yy", true, []any{43555}, counts{"April": 1}},
		{"v:hour", "h:mm", false, []any{0.3, 0.9}, counts{"07": 1, "21": 1}},
		{"v", "dd/mm/yy", false, []any{45000}, counts{"2023-03-15": 1}},
		{"v:breaks=1", "[h]:mm", false, []any{0.5, 1.5}, counts{"under 1": 1, "1 and over": 1}},
		{"v", "General", false, []any{1.125, "2,5"}, counts{"1.125": 1, "2,5": 1}},
		{"v", "00000", false, []any{501}, counts{"00501": 1}},
		{"v", "0.0", false, []any{1.125, true}, counts{"1.125": 1, "TRUE": 1}},
	} {
		file := xlsxColumnFile(t, c.format, c.from1904, c.values...)
		built := testkit.MustBuild(t, pipeline.BuildOptions{Classes: []string{c.class}}, file)
		built.HasCounts(t, c.want)
		built.HasNoHint(t)
	}
}

func TestXlsxWeightsKeepTheirValueAmongTexts(t *testing.T) {
	for _, c := range []struct {
		format, decimal string
		values          []any
		want            float64
	}{
		{"0", "", []any{1.125, 2.25}, 3.375},
		{"[h]:mm", "", []any{1.5, true}, 2.5},
		{"General", "", []any{"3,5", "2.400", 1.125, 0.25}, 2404.875},
		{"General", "", []any{"3.5", "2,400", 1.125}, 2404.625},
		{"General", ",", []any{"2.400", 1.125}, 2401.125},
	} {
		options := pipeline.BuildOptions{Classes: []string{"kind"}, Weight: "v", Decimal: c.decimal}
		built := testkit.MustBuild(t, options, xlsxColumnFile(t, c.format, false, c.values...))
		built.HasCounts(t, map[string]float64{"a": c.want})
	}
}

func TestAStoppedBuildReadsNoMoreOfAWorkbook(t *testing.T) {
	path := testkit.File(t, "a.xlsx", bookOf(t, map[string]string{"A": "lon,lat\n1,2\n"}))
	ctx, stop := context.WithCancel(t.Context())
	source := &table.Source{Options: &table.Options{Context: ctx}, OnDisk: func() (string, error) { return path, nil }}
	stop()
	if _, err := xlsx.Format.Open(source); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
