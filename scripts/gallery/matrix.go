package main

import (
	"bytes"
	"context"
	"image/png"
	"os"
	"path/filepath"

	"github.com/densitile/densitile/pipeline"
)

const matrixSection = `
## Scatterplot matrix

To see several columns of a table at once. It is drawn from the rows, and not from a dataset.

![A scatterplot matrix](gallery/matrix.png)

` + "```sh" + `
densitile matrix places.csv.gz --columns lon,lat,population --log population --class kind -o matrix.png
` + "```\n"

// writeMatrix draws the picture of matrixSection.
func writeMatrix(ctx context.Context, dataDir string) error {
	matrix, err := pipeline.SampleMatrix(ctx, []string{filepath.Join(dataDir, "places.csv.gz")}, pipeline.MatrixOptions{
		BuildOptions: pipeline.BuildOptions{Classes: []string{"kind"}, Log: []string{"population"}},
		Columns:      []string{"lon", "lat", "population"},
	})
	if err != nil {
		return err
	}
	figure, err := matrix.Figure(ctx, pipeline.FigureOptions{})
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	if err := png.Encode(&picture, figure.Frames[0]); err != nil {
		return err
	}
	return os.WriteFile("docs/gallery/matrix.png", picture.Bytes(), 0o666)
}
