// Package gen makes seeded synthetic points that cluster as people do.
package gen

import (
	"bufio"
	"io"
	"math"
	"math/rand/v2"
	"sort"
	"strconv"
)

// The points fall over the contiguous United States.
const (
	west, south, east, north = -124.5, 25.0, -67.0, 49.0

	clusterCount       = 3000
	minSigma, maxSigma = 0.01, 0.3 // degrees
	noiseShare         = 0.05
)

// A cluster is a Gaussian with its own mix of classes.
type cluster struct {
	x, y, sigma float64
	classes     weights
}

// weights are running sums, for drawing an index.
type weights []float64

func (w weights) with(weight float64) weights {
	if len(w) > 0 {
		weight += w[len(w)-1]
	}
	return append(w, weight)
}

func (w weights) draw(r *rand.Rand) int { return sort.SearchFloat64s(w, r.Float64()*w[len(w)-1]) }

// Write writes CSV with the columns lon, lat and class. The clusters have
// sizes that follow Zipf's law, and a share of the points lie in none.
func Write(w io.Writer, rows int64, classes int, seed uint64) error {
	r := rand.New(rand.NewPCG(seed, 0))
	between := func(lo, hi float64) float64 { return lo + r.Float64()*(hi-lo) }
	clusters := make([]cluster, clusterCount)
	var sizes weights
	for i := range clusters {
		c := cluster{x: between(west, east), y: between(south, north), sigma: between(minSigma, maxSigma)}
		for range classes {
			c.classes = c.classes.with(math.Pow(r.ExpFloat64(), 2))
		}
		clusters[i], sizes = c, sizes.with(1/float64(i+1))
	}

	out := bufio.NewWriterSize(w, 1<<20)
	line := []byte("lon,lat,class\n")
	for ; ; rows-- {
		if _, err := out.Write(line); err != nil || rows <= 0 {
			return out.Flush() // It repeats the error of a write.
		}
		var x, y float64
		var class int
		if r.Float64() < noiseShare {
			x, y, class = between(west, east), between(south, north), r.IntN(classes)
		} else {
			c := &clusters[sizes.draw(r)]
			x, y, class = c.x+c.sigma*r.NormFloat64(), c.y+c.sigma*r.NormFloat64(), c.classes.draw(r)
		}
		line = append(appendDegrees(line[:0], x), ',')
		line = append(appendDegrees(line, y), ',')
		line = append(appendName(line, class), '\n')
	}
}

// appendDegrees writes six decimal places, several times as fast as strconv.AppendFloat.
func appendDegrees(dst []byte, v float64) []byte {
	if v < 0 {
		dst, v = append(dst, '-'), -v
	}
	millionths := int64(v*1e6 + 0.5)
	dst = strconv.AppendInt(dst, millionths/1e6, 10)
	point := len(dst)
	dst = strconv.AppendInt(dst, 1e6+millionths%1e6, 10)
	dst[point] = '.'
	return dst
}

// appendName names classes a to z, then aa, ab and so on.
func appendName(dst []byte, class int) []byte {
	if class >= 26 {
		dst = appendName(dst, class/26-1)
	}
	return append(dst, byte('a'+class%26))
}
