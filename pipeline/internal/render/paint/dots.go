package paint

import "github.com/densitile/densitile/internal/geo/space"

// Dots are some marks that look alike, for a caller that lists them and does not draw them.
type Dots struct {
	Centres []space.PixelPoint
	Class   int
	Ink     Color
	Radius  float64 // in screen pixels
	// Amount is the value that each stands for, or 0 if they are not a count.
	Amount float64
}
