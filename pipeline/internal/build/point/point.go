// Package point is what reading hands to binning: batches of weighted points,
// each in one set.
package point

import "github.com/densitile/densitile/internal/store/period"

// A Point is a usable row, or one of the points that a row stands for.
type Point struct {
	X, Y   float64 // in the Units of its batch
	Weight float64 // from MinWeight to MaxWeight
	// Set numbers the point's combination of class values, in the order in which
	// the combinations were met. The final numbers are known only after the scan.
	Set uint16
	// Time is the point's minute, or period.Undated.
	Time period.Slot
}

// The weights that can be counted. Below the least, six decimal places round to
// zero. Above the greatest, float64 skips whole numbers.
const (
	MinWeight = 0.5e-6
	MaxWeight = 1<<53 - 1
)

// A Batch is points in one kind of units.
type Batch struct {
	Units  Units
	Points []Point
	// Measures has a value of each measure for each point; NaN if it is missing.
	Measures []float64
}

// A Sink takes batches from one goroutine. It must not keep them.
type Sink interface {
	Add(batch Batch) error
}

// Units are what coordinates are measured in.
type Units int

const (
	// Degrees are longitude and latitude: EPSG:4326.
	Degrees Units = iota
	// Metres are those of Web Mercator: EPSG:3857.
	Metres
	// Plane units are the data's own, on no map.
	Plane
	// Pixels are world pixels at the dataset's maximum zoom.
	Pixels
)
