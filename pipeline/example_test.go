package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/pipeline"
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

	fmt.Println(report.Binned, "rows of", report.Meta.Attributes[0].Values)
	for _, skip := range report.Skipped {
		fmt.Println(skip.Rows, "skipped:", skip.Reason)
	}
	// Output:
	// 3 rows of [lime plane]
	// 1 skipped: empty coordinate
}
