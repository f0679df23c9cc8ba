package projection

import (
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/crs/geodesy"
)

// Robinson defined his map by a table with a row for every 5 degrees, and left open what lies between the rows.
// PROJ has a cubic there. These are its results at every third of a row, which is enough to fix each cubic:
//
//	echo 57.29577951308232 LATITUDE | proj +proj=robin +R=1 -f %.8f
var (
	robinsonX = []float64{
		0.84870000, 0.84854354, 0.84812304, 0.84751183, 0.84676577, 0.84587095, 0.84479599, 0.84351086, 0.84199096,
		0.84021301, 0.83817208, 0.83593656, 0.83359316, 0.83119161, 0.82863391, 0.82578509, 0.82253284, 0.81885500,
		0.81475198, 0.81023068, 0.80532355, 0.80006951, 0.79449061, 0.78854197, 0.78216191, 0.77531802, 0.76809455,
		0.76060494, 0.75292237, 0.74495900, 0.73658674, 0.72771185, 0.71837831, 0.70866448, 0.69863941, 0.68833450,
		0.67777184, 0.66697338, 0.65596122, 0.64475739, 0.63337135, 0.62176205, 0.60987580, 0.59763401, 0.58485816,
		0.57134485, 0.55699987, 0.54216650, 0.52729729, 0.51279394, 0.49885447, 0.48562614, 0.47325585, 0.46189082,
		0.45167812,
	}
	robinsonY = []float64{
		0.00000000, 0.02794753, 0.05589506, 0.08384260, 0.11179013, 0.13973767, 0.16768520, 0.19563274, 0.22358026,
		0.25152781, 0.27947508, 0.30742244, 0.33537039, 0.36331850, 0.39126631, 0.41921300, 0.44715826, 0.47510467,
		0.50305561, 0.53101144, 0.55896298, 0.58689818, 0.61480501, 0.64266774, 0.67047032, 0.69819653, 0.72583293,
		0.75336633, 0.78078264, 0.80806132, 0.83518051, 0.86211856, 0.88885550, 0.91537191, 0.94164754, 0.96766319,
		0.99339959, 1.01883664, 1.04395204, 1.06872271, 1.09312334, 1.11711723, 1.14066507, 1.16373397, 1.18631737,
		1.20841526, 1.22997406, 1.25072620, 1.27035064, 1.28855344, 1.30514930, 1.31998007, 1.33288756, 1.34371362,
		1.35230000,
	}
)

// Robinson works on a sphere.
func Robinson(p Parameters) Inverse {
	const (
		samplesPerRow = 3
		sampleSpacing = 5 * geodesy.Degree / samplesPerRow
		maxSteps      = 30
	)
	return func(x, y float64) (float64, float64) {
		height := math.Abs(y) / p.Radius
		above, _ := slices.BinarySearch(robinsonY, height-1e-8) // The table is rounded to that.
		if above == len(robinsonY) {
			return nowhere()
		}
		row := max(0, above-1) / samplesPerRow * samplesPerRow
		heights := robinsonY[row:]
		slope := (heights[samplesPerRow] - heights[0]) / samplesPerRow
		var t float64
		for range maxSteps {
			miss := height - cubic(heights, t)
			t += miss / slope
			if math.Abs(miss) < tiny {
				break
			}
		}
		latitude := min(math.Pi/2, (float64(row)+t)*sampleSpacing)
		return x / p.Radius / cubic(robinsonX[row:], t), math.Copysign(latitude, y)
	}
}

// cubic evaluates the polynomial that has the given values at 0, 1, 2 and 3.
func cubic(v []float64, t float64) float64 {
	return v[0] + t*(v[1]-v[0]+(t-1)*((v[2]-2*v[1]+v[0])/2+(t-2)*(v[3]-3*v[2]+3*v[1]-v[0])/6))
}
