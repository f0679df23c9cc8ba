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

// The points fall over the contiguous United States. These are degrees.
const (
	west  = -124.5
	south = 25.0
	east  = -67.0
	north = 49.0

	// The range of a cluster's standard deviation.
	minSigma = 0.01
	maxSigma = 0.3
)

const (
	clusterCount = 3000
	// scatteredShare is the share of the points that lie in no cluster.
	scatteredShare = 0.05
	bufferSize     = 1 << 20
)

// Write writes CSV with the columns lon, lat and class. The same arguments always give the same text.
func Write(w io.Writer, rows int64, classes int, seed uint64) error {
	return WriteWith(w, rows, classes, seed, Extras{})
}

// WriteWith is Write with more columns.
func WriteWith(w io.Writer, rows int64, classes int, seed uint64, extras Extras) error {
	g := newGenerator(classes, seed)
	extrasRandom := rand.New(rand.NewPCG(seed, 1))
	out := bufio.NewWriterSize(w, bufferSize)
	if _, err := out.WriteString("lon,lat,class" + extras.header() + "\n"); err != nil {
		return err
	}
	var line []byte
	for range rows {
		lon, lat, class := g.point()
		line = appendDegrees(line[:0], lon)
		line = append(line, ',')
		line = appendDegrees(line, lat)
		line = append(line, ',')
		line = appendClassName(line, class)
		line = extras.appendFields(line, extrasRandom, lon)
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// A generator draws points from clusters whose sizes follow Zipf's law: the nth has 1/n as many as the first.
type generator struct {
	random   *rand.Rand
	classes  int
	clusters []cluster
	sizes    weights // by cluster
}

// A cluster is a Gaussian, in degrees, with its own mix of classes.
type cluster struct {
	lon, lat, sigma float64
	classes         weights
}

func newGenerator(classes int, seed uint64) *generator {
	g := &generator{random: rand.New(rand.NewPCG(seed, 0)), classes: classes}
	for i := range clusterCount {
		c := cluster{
			lon:   g.between(west, east),
			lat:   g.between(south, north),
			sigma: g.between(minSigma, maxSigma),
		}
		for range classes {
			c.classes.add(math.Pow(g.random.ExpFloat64(), 2)) // Squaring lets a class or two dominate.
		}
		g.clusters = append(g.clusters, c)
		g.sizes.add(1 / float64(i+1))
	}
	return g
}

func (g *generator) between(lo, hi float64) float64 { return lo + g.random.Float64()*(hi-lo) }

// point draws the next point.
func (g *generator) point() (lon, lat float64, class int) {
	if g.random.Float64() < scatteredShare {
		lon = g.between(west, east)
		lat = g.between(south, north)
		return lon, lat, g.random.IntN(g.classes)
	}
	c := &g.clusters[g.sizes.draw(g.random)]
	lon = c.lon + c.sigma*g.random.NormFloat64()
	lat = c.lat + c.sigma*g.random.NormFloat64()
	return lon, lat, c.classes.draw(g.random)
}

// weights holds the running sums of some weights.
type weights []float64

func (w *weights) add(weight float64) { *w = append(*w, w.total()+weight) }

func (w *weights) total() float64 {
	if len(*w) == 0 {
		return 0
	}
	return (*w)[len(*w)-1]
}

// draw returns a random index, each in proportion to its weight.
func (w *weights) draw(random *rand.Rand) int {
	return sort.SearchFloat64s(*w, random.Float64()*w.total())
}

// appendDegrees writes six decimal places, several times as fast as strconv.AppendFloat.
func appendDegrees(dst []byte, degrees float64) []byte {
	if degrees < 0 {
		dst = append(dst, '-')
		degrees = -degrees
	}
	millionths := int64(degrees*1e6 + 0.5)
	dst = strconv.AppendInt(dst, millionths/1e6, 10)
	// Adding a million keeps the fraction's leading zeros. The point then overwrites the extra 1.
	point := len(dst)
	dst = strconv.AppendInt(dst, 1e6+millionths%1e6, 10)
	dst[point] = '.'
	return dst
}

// appendClassName names classes a to z, then aa, ab and so on.
func appendClassName(dst []byte, class int) []byte {
	const letters = 26
	if class >= letters {
		dst = appendClassName(dst, class/letters-1)
	}
	return append(dst, byte('a'+class%letters))
}
