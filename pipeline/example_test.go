package pipeline_test

import (
	"context"
	"fmt"
	"image"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/pipeline"
	"github.com/densitile/densitile/store"
	"github.com/densitile/densitile/styles"
)

func ExampleBuild() {
	path := filepath.Join(os.TempDir(), "example-trees.dtile")
	rows := strings.NewReader("lon,lat,kind\n2.35,48.85,plane\n2.29,48.86,lime\n2.37,48.83,plane\n2.31,,lime\n")

	// The input "-" is the Stream. Any other is the path of a file or a folder.
	report, err := pipeline.Build(context.Background(), path, []string{"-"}, pipeline.BuildOptions{Classes: []string{"kind"}, Stream: rows})
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(path) //nolint:errcheck // It is temporary.

	fmt.Println(report.Binned, "of", report.Rows, "rows")
	for _, skip := range report.Skipped {
		fmt.Println(skip.Rows, "skipped:", skip.Reason)
	}
	// Output:
	// 3 of 4 rows
	// 1 skipped: empty coordinate
}

func ExampleLayer_Draw() {
	data, err := store.Open("../testdata/format1/trees.dtile")
	if err != nil {
		log.Fatal(err)
	}
	defer data.Close()
	layer, err := pipeline.NewLayer(data, styles.Builtin("hex"))
	if err != nil {
		panic(err)
	}

	// A window is any rectangle of world pixels. This one is four tiles, at @2x.
	var picture image.NRGBA
	if err := layer.Draw(context.Background(), &picture, pipeline.Window{Zoom: 1, Pixels: image.Rect(0, 0, 512, 512), Scale: 2}); err != nil {
		panic(err)
	}
	fmt.Println(picture.Bounds())
	// Output: (0,0)-(1024,1024)
}
