package lake

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/archive"
)

// A row of a checkpoint has the part of the protocol's schema that is read, and a removal.
type row struct {
	Add      *fileRow     `parquet:"add,optional"`
	Remove   *fileRow     `parquet:"remove,optional"`
	Sidecar  *fileRow     `parquet:"sidecar,optional"`
	MetaData *metaRow     `parquet:"metaData,optional"`
	Protocol *protocolRow `parquet:"protocol,optional"`
}

type fileRow struct {
	Path   string     `parquet:"path,optional"`
	Vector *vectorRow `parquet:"deletionVector,optional"`
}

type vectorRow struct {
	StorageType string `parquet:"storageType"`
}

type metaRow struct {
	ID            string            `parquet:"id"`
	Partitions    []string          `parquet:"partitionColumns,list"`
	Configuration map[string]string `parquet:"configuration"`
}

type protocolRow struct {
	Version  int32    `parquet:"minReaderVersion"`
	Features []string `parquet:"readerFeatures,list"`
}

func checkpointOf(t testing.TB, rows ...row) string {
	var out bytes.Buffer
	if err := parquet.Write(&out, rows); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// A log is the files in _delta_log. A name's first character stands for its version.
type log map[string]string

// read returns the names of the live files among a, b and c, or the error.
func (l log) read(tempDir string) string {
	members := map[string]*archive.Member{"a": {Name: "a"}, "b": {Name: "b"}, "c": {Name: "c"}}
	for name, text := range l {
		if name[0] != '_' {
			name = strings.Repeat("0", 19) + name
		}
		open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }
		members[logFolder+name] = &archive.Member{Size: int64(len(text)), Open: open}
	}
	files, err := DeltaFiles(members, tempDir)
	if err != nil {
		return err.Error()
	}
	var names []string
	for _, file := range files {
		names = append(names, file.Name)
	}
	return fmt.Sprint(names)
}

func TestTheLogSaysWhichFilesAreLive(t *testing.T) {
	add := func(path string) string { return `{"add": {"path": "` + path + `", "deletionVector": null}}` + "\n" }
	remove := func(path string) string { return `{"remove": {"path": "` + path + `"}}` + "\n" }
	const addVector = `{"add": {"path": "a", "deletionVector": {"storageType": "u"}}}` + "\n"
	adds := func(path string) row { return row{Add: &fileRow{Path: path}} }
	withA := func(r row) log { return log{"5.checkpoint.parquet": checkpointOf(t, r, adds("a"))} }
	mapping := func(mode string) row {
		return row{MetaData: &metaRow{ID: "1", Configuration: map[string]string{"a": "", "delta.columnMapping.mode": mode}}}
	}
	const firstOfTwo, secondOfTwo = ".checkpoint.0000000001.0000000002.parquet", ".checkpoint.0000000002.0000000002.parquet"

	for name, c := range map[string]struct {
		log  log
		want string
	}{
		"commits": {log{"0.json": add("a") + add("b"), "1.json": remove("a") + add("c")}, "[b c]"},
		"a checkpoint": {log{
			"4.json":               add("c"),
			"5.checkpoint.parquet": checkpointOf(t, adds("a"), row{Remove: &fileRow{Path: "c"}}),
			"6.json":               add("b"),
		}, "[a b]"},
		"only a whole checkpoint": {log{
			"5" + firstOfTwo: checkpointOf(t, adds("a")), "5" + secondOfTwo: checkpointOf(t, adds("b")),
			"6" + firstOfTwo: checkpointOf(t, adds("c")), "6.json": add("c"),
		}, "[a b c]"},
		"sidecars": {log{
			"5.checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.json": `{"sidecar": {"path": "s.parquet"}}`,
			"_sidecars/s.parquet": checkpointOf(t, adds("a"), adds("b")),
			"6.json":              remove("a"),
		}, "[b]"},
		"a vector":          {log{"0.json": add("a"), "1.json": addVector + remove("a")}, "deletion vectors"},
		"a vector now gone": {log{"0.json": addVector, "1.json": remove("a") + add("b")}, "[b]"},
		"a kept vector":     {withA(row{Add: &fileRow{"b", &vectorRow{"u"}}}), "deletion vectors"},
		"column mapping":    {withA(mapping("name")), "column mapping"},
		"no column mapping": {withA(mapping("none")), "[a]"},
		"a new feature":     {withA(row{Protocol: &protocolRow{3, []string{"timestampNtz", "novel"}}}), `"novel"`},
		"hidden partitions": {withA(row{MetaData: &metaRow{ID: "1", Partitions: []string{"day"}}}), "partitions"},
		"a gap":             {log{"0.json": add("a"), "2.json": add("b")}, "lacks version 1"},
		"a lost file":       {log{"0.json": add("d")}, `lacks its file "d"`},
		"a clone":           {log{"0.json": add("s3://bucket/a")}, "shallow clone"},
		"a cut commit":      {log{"0.json": add("a") + add("b")[:12]}, "line 2"},
		"a cut checkpoint":  {log{"5.checkpoint.parquet": checkpointOf(t, adds("a"))[:99]}, "damaged"},
	} {
		if got := c.log.read(t.TempDir()); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s; want %s", name, got, c.want)
		}
	}
}

func FuzzLog(f *testing.F) {
	f.Add(checkpointOf(f, row{Add: &fileRow{Path: "a"}}, row{MetaData: &metaRow{ID: "1"}}), `{"remove": {"path": "a"}}`)
	f.Fuzz(func(_ *testing.T, checkpoint, commit string) {
		log{"5.checkpoint.parquet": checkpoint, "6.json": commit}.read(os.TempDir()) // A folder for each input is slow.
	})
}
