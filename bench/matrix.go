package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
)

const matrixRows = 1_000_000

// matrix samples rows of four columns, against a build of the same file.
func (b *bench) matrix() error {
	input := b.path("matrix.csv")
	if err := os.WriteFile(input, fourColumns(matrixRows), 0o600); err != nil {
		return err
	}
	sampling := func(more ...string) func() error {
		args := append([]string{"matrix", input, "--columns", "a,b,c,d", "--class", "class"}, more...)
		return func() error { return b.densitile(args...) }
	}
	building := func() error {
		return b.densitile("build", input, "--crs", "plane", "--x", "a", "--y", "b", "--class", "class",
			"-o", b.path("matrix.dtile"))
	}
	took, err := medians(sampling(), sampling("-o", b.path("matrix.png")), building)
	if err != nil {
		return err
	}
	b.atMost("a million rows as CSV against their build", ratio(took[0], took[2]), 5)
	b.atMost("the same as a PNG", ratio(took[1], took[2]), 5)
	note("the CSV", "%8.2f s", took[0].Seconds())
	return nil
}

// fourColumns returns CSV of five Gaussian classes.
func fourColumns(rows int) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	text := bytes.NewBufferString("a,b,c,d,class\n")
	for range rows {
		class := random.IntN(5)
		for column := range 4 {
			centre := float64(class * (column + 1) % 5)
			fmt.Fprintf(text, "%.5f,", centre+random.NormFloat64())
		}
		fmt.Fprintf(text, "class %d\n", class)
	}
	return text.Bytes()
}
