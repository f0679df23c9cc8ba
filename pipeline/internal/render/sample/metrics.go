package sample

import (
	"cmp"
	"context"
	"image"
	"maps"
	"math"
	"slices"
)

// regionWidth is the width, in world pixels, of the square regions that the metrics compare.
const regionWidth = 40

// Metrics say how faithful a sample is to its data. They are Equations 10 to 13, of section 5.1.
type Metrics struct {
	// Size is the number of dots.
	Size int `json:"size"`
	// PDDr, the perceived data densities ratio, is the weighted share of the pairs
	// of regions whose order of density is kept. 1 is best.
	PDDr float64 `json:"PDDr"`
	// PCDr, the perceived class densities ratio, is the weighted mean of each
	// region's rank correlation of classes. 1 is best.
	PCDr float64 `json:"PCDr"`
	// PCDrTies is PCDr corrected for ties. The paper's formula takes the classes that a
	// region and its sample both lack for agreement, so that even an empty sample scores well.
	PCDrTies float64 `json:"PCDrTies"`
	// ESRr, the erased sample regions ratio, is the share of the occupied regions
	// that have no dot. 0 is best.
	ESRr float64 `json:"ESRr"`
	// ECSr is the weighted mean number of classes that a region loses. 0 is best.
	ECSr float64 `json:"ECSr"`
}

// A Comparison counts the data's points and the sample's dots in each occupied
// region, by class. It is not safe for concurrent use.
type Comparison struct {
	classes int
	regions map[image.Point]*region
}

// A region is one of the squares that the metrics compare.
type region struct {
	at                     image.Point // its column and row
	points, dots           float64
	classPoints, classDots []float64
}

// classesLost returns how many more classes have points in the region than have dots.
func (r *region) classesLost() int {
	lost := 0
	for class, points := range r.classPoints {
		if points > 0 {
			lost++
		}
		if r.classDots[class] > 0 {
			lost--
		}
	}
	return lost
}

// NewComparison returns a Comparison with no points and no dots.
func NewComparison(classes int) *Comparison {
	return &Comparison{classes: classes, regions: map[image.Point]*region{}}
}

// regionAt returns the region that holds a world pixel, and adds it if it is new.
func (c *Comparison) regionAt(pixel image.Point) *region {
	at := pixel.Div(regionWidth)
	r := c.regions[at]
	if r == nil {
		r = &region{at: at, classPoints: make([]float64, c.classes), classDots: make([]float64, c.classes)}
		c.regions[at] = r
	}
	return r
}

// AddPoints counts some of the data's points, at a world pixel.
func (c *Comparison) AddPoints(pixel image.Point, class int, count float64) {
	r := c.regionAt(pixel)
	r.points += count
	r.classPoints[class] += count
}

// AddDot counts one of the sample's dots, at a world pixel.
func (c *Comparison) AddDot(pixel image.Point, class int) {
	r := c.regionAt(pixel)
	r.dots++
	r.classDots[class]++
}

// Metrics compares the sample with the data, over the occupied regions. A region's weight is its points.
func (c *Comparison) Metrics(ctx context.Context) (Metrics, error) {
	// Ties go by position, so that the sums below are always added in one order.
	regions := slices.SortedFunc(maps.Values(c.regions), func(a, b *region) int {
		return cmp.Or(cmp.Compare(a.points, b.points), a.at.Y-b.at.Y, a.at.X-b.at.X)
	})

	var dots, erasedRegions int
	var points, weightedCorrelation, weightedCorrected, weightedClassesLost float64
	for _, r := range regions {
		if err := ctx.Err(); err != nil {
			return Metrics{}, err
		}
		points += r.points
		dots += int(r.dots)
		pointRanks, dotRanks := ranks(r.classPoints), ranks(r.classDots)
		weightedCorrelation += r.points * spearman(pointRanks, dotRanks)
		if r.dots > 0 {
			weightedCorrected += r.points * spearmanWithTies(pointRanks, dotRanks)
		}
		weightedClassesLost += r.points * float64(r.classesLost())
		if r.dots == 0 {
			erasedRegions++
		}
	}

	m := Metrics{
		Size:     dots,
		PDDr:     1,
		PCDr:     weightedCorrelation / points,
		PCDrTies: weightedCorrected / points,
		ESRr:     float64(erasedRegions) / float64(len(regions)),
		ECSr:     weightedClassesLost / points,
	}
	if len(regions) > 1 {
		// A pair weighs the points of both its regions, and each region is paired with all the others.
		weightOfAllPairs := points * float64(len(regions)-1)
		m.PDDr = weightOfKeptPairs(regions) / weightOfAllPairs
	}
	return m, nil
}

// weightOfKeptPairs returns the numerator of Equation 10: the points in the pairs
// of regions whose dots are in the same order as their points. The regions must
// be sorted by points.
//
// There are too many pairs to try one by one. But the number of dots in a region
// takes few values, so the regions that have been passed are tallied by that number.
func weightOfKeptPairs(regions []*region) float64 {
	dotCounts := distinctDotCounts(regions)
	rankOf := func(r *region) int {
		rank, _ := slices.BinarySearch(dotCounts, r.dots)
		return rank
	}
	type tally struct{ regions, points float64 }
	passed := make([]tally, len(dotCounts)) // the regions with fewer points, by the rank of their dots

	var kept float64
	for len(regions) > 0 {
		// Take the regions that tie on points.
		n := 1
		for n < len(regions) && regions[n].points == regions[0].points {
			n++
		}
		tied := regions[:n]
		regions = regions[n:]

		tiedSoFar := map[int]float64{} // how many, by the rank of their dots
		for _, r := range tied {
			rank := rankOf(r)
			// A pair with a region that has fewer points is kept if that region has fewer dots.
			for _, fewer := range passed[:rank] {
				kept += fewer.points + fewer.regions*r.points
			}
			// A pair with a region that has equal points is kept if it has equal dots.
			kept += tiedSoFar[rank] * 2 * r.points
			tiedSoFar[rank]++
		}
		for _, r := range tied {
			t := &passed[rankOf(r)]
			t.regions++
			t.points += r.points
		}
	}
	return kept
}

// distinctDotCounts returns, in rising order, each number of dots that some region has.
func distinctDotCounts(regions []*region) []float64 {
	counts := make([]float64, len(regions))
	for i, r := range regions {
		counts[i] = r.dots
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

// spearman returns Spearman's correlation of two lists of ranks by the paper's formula,
// which is exact only if there are no ties. For lists of one value it is 1.
func spearman(a, b []float64) float64 {
	var squares float64
	for i := range a {
		squares += (a[i] - b[i]) * (a[i] - b[i])
	}
	n := float64(len(a))
	return 1 - 6*squares/max(n*(n*n-1), 1)
}

// spearmanWithTies returns Pearson's correlation of two lists of ranks. A list that is
// all one tie has no order: it agrees with another such list, and is unrelated to any other.
func spearmanWithTies(a, b []float64) float64 {
	var ab, aa, bb float64
	for i := range a {
		ab += a[i] * b[i]
		aa += a[i] * a[i]
		bb += b[i] * b[i]
	}
	switch {
	case aa == 0 && bb == 0:
		return 1
	case aa == 0 || bb == 0:
		return 0
	}
	return ab / math.Sqrt(aa*bb)
}

// ranks returns the rank of each value, less the mean of all the ranks. Tied values share the mean of theirs.
func ranks(values []float64) []float64 {
	ranked := make([]float64, len(values))
	for i, v := range values {
		for _, other := range values {
			ranked[i] += float64(cmp.Compare(v, other)) / 2
		}
	}
	return ranked
}
