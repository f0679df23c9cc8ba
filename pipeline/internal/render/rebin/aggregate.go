package rebin

// An Aggregation is how the values of a bin's pixels make the bin's value.
type Aggregation string

// The aggregate functions of the paper, as the grammar names them.
const (
	Sum     Aggregation = "sum"
	Mean    Aggregation = "mean"    // the sum, over the bin's area in pixels
	Max     Aggregation = "max"     // the greatest value of any pixel
	Min     Aggregation = "min"     // the least value of any pixel that has one
	Density Aggregation = "density" // the sum, over the bin's area on the ground
)

// Adds reports whether the aggregation starts from the sum of the pixels.
func (a Aggregation) Adds() bool { return a != Max && a != Min }

// Divides reports whether the aggregation divides that sum by an area, so that its values are not counts.
func (a Aggregation) Divides() bool { return a == Mean || a == Density }

// accumulate takes the class values of one more pixel into a bin's data vector.
func (a Aggregation) accumulate(bin, pixel []float64) {
	bin = bin[:len(pixel)] // This spares the loops a bounds check.
	switch a {
	case Max:
		for class, v := range pixel {
			bin[class] = max(bin[class], v)
		}
	case Min:
		for class, v := range pixel {
			if v > 0 && (bin[class] == 0 || v < bin[class]) {
				bin[class] = v
			}
		}
	default:
		for class, v := range pixel {
			bin[class] += v
		}
	}
}

// divide divides every value, in place.
func divide[T float32 | float64](values []T, divisor T) {
	for i := range values {
		values[i] /= divisor
	}
}
