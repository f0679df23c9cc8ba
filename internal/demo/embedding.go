package demo

import (
	"bytes"
	"fmt"
	"math/rand/v2"
)

// A cellType is a class of the made-up embedding. Its points lie round a quadratic Bézier curve.
type cellType struct {
	name               string
	rows               int
	from, control, end [2]float64
	sigma              float64
}

var cellTypes = []cellType{
	{"stem", 9000, [2]float64{0, 4}, [2]float64{0.5, 3}, [2]float64{0, 2}, 0.6},
	{"erythroid", 26000, [2]float64{0.5, 4}, [2]float64{6, 9}, [2]float64{9, 4}, 0.55},
	{"monocyte", 38000, [2]float64{0, 1.5}, [2]float64{1, -4}, [2]float64{6, -3}, 0.9},
	{"dendritic", 5000, [2]float64{2, 0}, [2]float64{4, 1.5}, [2]float64{6, 1}, 0.35},
	{"B", 21000, [2]float64{-1, 3.5}, [2]float64{-4, 4}, [2]float64{-7, 7}, 0.6},
	{"T", 42000, [2]float64{-8, 0}, [2]float64{-5, -1}, [2]float64{-6, -4}, 1},
	{"NK", 9000, [2]float64{-5.5, -5.5}, [2]float64{-4, -7.5}, [2]float64{-2, -7}, 0.5},
}

// mislabelledShare is the share of the embedding's rows that get a label at random.
const mislabelledShare = 0.003

// embedding returns CSV that is shaped like a UMAP of blood cells. It is the same every time.
func embedding() []byte {
	random := rand.New(rand.NewPCG(1, 0))
	rows := bytes.NewBufferString("UMAP_1,UMAP_2,cell_type\n")
	for _, c := range cellTypes {
		for range c.rows {
			t := random.Float64()
			for axis := range 2 {
				onCurve := (1-t)*(1-t)*c.from[axis] + 2*t*(1-t)*c.control[axis] + t*t*c.end[axis]
				fmt.Fprintf(rows, "%.5f,", onCurve+c.sigma*random.NormFloat64())
			}
			label := c.name
			if random.Float64() < mislabelledShare {
				label = cellTypes[random.IntN(len(cellTypes))].name
			}
			fmt.Fprintln(rows, label)
		}
	}
	return rows.Bytes()
}
