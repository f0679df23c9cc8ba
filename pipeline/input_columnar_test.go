package pipeline_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/pipeline"
)

func columnarFixture(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	return string(data)
}

// savedNumPyArray returns the path of a .npy file of float32s.
func savedNumPyArray(t *testing.T, columns int, values []float32) string {
	t.Helper()
	rows := len(values) / columns
	description := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d)}", rows, columns)
	data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(description)))
	data, err := binary.Append(append(data, description...), binary.LittleEndian, values)
	testkit.Check(t, err)
	return testkit.File(t, "embedding.npy", string(data))
}

func TestArrowAndFlatGeobufGiveTheDatasetOfTheirCSV(t *testing.T) {
	options := pipeline.BuildOptions{Classes: []string{"kind"}, Weight: "n"}
	want := testkit.MustBuild(t, options, "../testdata/formats/clean.csv")
	for _, fixture := range []string{"arrow/testdata/polars.arrow", "flatgeobuf/testdata/clean.fgb"} {
		unnamed := testkit.File(t, "download", columnarFixture(t, "../internal/input/"+fixture))
		got := testkit.MustBuild(t, options, unnamed)
		got.HasNoHint(t)
		if got.ID != want.ID {
			t.Errorf("%s gives another dataset", fixture)
		}
	}
}

func TestArrowPartitionFoldersAreColumns(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "year=2024")
	part := columnarFixture(t, "../internal/input/arrow/testdata/polars.arrow")
	testkit.Check(t, os.Mkdir(folder, 0o700))
	testkit.Check(t, os.WriteFile(filepath.Join(folder, "part-0.feather"), []byte(part), 0o600))
	built := testkit.MustBuild(t, pipeline.BuildOptions{Classes: []string{"year"}}, filepath.Dir(folder))
	built.HasCounts(t, map[string]float64{"2024": 3})
}

func TestACSVMayStartLikeABinaryFormat(t *testing.T) {
	for _, name := range []string{"PAR1", "ARROW1", "FEA1", "fgb"} {
		path := testkit.File(t, "a.csv", name+",lon,lat\r\n1,2.1,48.1\r\n2,2.2,48.2\r\n")
		built := testkit.MustBuild(t, pipeline.BuildOptions{Classes: []string{name}}, path)
		built.HasCounts(t, map[string]float64{"1": 1, "2": 1})
	}
}

func TestParquetThatIsCutShortIsStillParquet(t *testing.T) {
	whole := columnarFixture(t, "../testdata/formats/duckdb.parquet")
	for _, size := range []int{4, 5, 100, len(whole) - 1} {
		_, err := testkit.TryBuild(t, pipeline.BuildOptions{}, testkit.File(t, "download", whole[:size]))
		testkit.Fails(t, err, "Parquet", "cut short")
	}
}

func TestAWideNumPyArrayIsToldToBeReducedUnlessColumnsAreChosen(t *testing.T) {
	const columns = 768
	values := make([]float32, 4*columns)
	for i := range values {
		values[i] = float32(i) / 7
	}
	path := savedNumPyArray(t, columns, values)
	testkit.MustBuild(t, pipeline.BuildOptions{CRS: "plane"}, path).HasHint(t, "768 columns", "reduce", "--x and --y")
	testkit.MustBuild(t, pipeline.BuildOptions{CRS: "plane", X: "5", Y: "700"}, path).HasNoHint(t)
}

func TestAnEmbeddingWithNoFlagIsAPlane(t *testing.T) {
	array := savedNumPyArray(t, 2, []float32{0.5, 1.5, -2.5, 3.5, 4.5, -0.5})
	lists := "../internal/input/arrow/testdata/types.arrow"
	for path, options := range map[string]pipeline.BuildOptions{array: {}, lists: {X: "umap.x"}} {
		guessed := testkit.MustBuild(t, options, path)
		guessed.HasHint(t, "plane", "--crs")
		options.CRS = "plane"
		if stated := testkit.MustBuild(t, options, path); guessed.ID != stated.ID {
			t.Errorf("%s is another dataset than with --crs plane", path)
		}
	}
}

func TestAListOfLabelsBesideAnEmbeddingIsPassedOver(t *testing.T) {
	points, err := os.ReadFile(savedNumPyArray(t, 2, []float32{0.5, 1.5, -2.5, 3.5}))
	testkit.Check(t, err)
	labels, err := os.ReadFile(savedNumPyArray(t, 1, []float32{7, 8}))
	testkit.Check(t, err)
	archive := fileTree{"points.npy": string(points), "labels.npy": string(labels)}.zip(t)

	built := testkit.MustBuild(t, pipeline.BuildOptions{CRS: "plane"}, testkit.File(t, "arrays.npz", archive))
	built.HasHint(t, "no position", "labels.npy")
}
