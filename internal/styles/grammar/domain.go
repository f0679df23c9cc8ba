package grammar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/text/words"
)

// This file has the scale that a query fixes. It owes nothing to the data, so layers of any rows can share it.

// fixedCurves are the curves that can go with a domain.
var fixedCurves = []string{"linear", "sqrt", "log"}

// leastLogFloor keeps lone points in sight when a logarithm replaces an equalized curve, which starts well above 0.
const leastLogFloor = 0.3

// WithDomain returns the spec with a domain and a curve, for its value if it shows one, and else for its counts.
// Both may be empty.
func (s *Spec) WithDomain(domain []float64, curve string, showsValue bool) (*Spec, error) {
	if domain == nil && curve == "" {
		return s, nil
	}
	if err := checkDomain(domain, curve, showsValue); err != nil {
		return nil, err
	}
	fixed := *s
	if showsValue {
		fixed.ValueScale.Domain = domain
		fixed.ValueScale.Curve = cmp.Or(curve, s.ValueScale.Curve)
		return &fixed, nil
	}
	fixed.Rescale.Domain = domain
	if s.Rescale.IsEqualized() || s.Rescale.Type == "equidepth" {
		fixed.Rescale.Type = "log"
		fixed.Rescale.Floor = max(s.Rescale.Floor, leastLogFloor)
	}
	fixed.Rescale.Type = cmp.Or(curve, fixed.Rescale.Type)
	return &fixed, nil
}

func checkDomain(domain []float64, curve string, showsValue bool) error {
	if domain == nil {
		return errors.New("curve needs a domain")
	}
	if curve != "" && !slices.Contains(fixedCurves, curve) {
		return fmt.Errorf("there is no curve %s; %s", words.Quote(curve), words.Choices(curve, fixedCurves))
	}
	if len(domain) != 2 && len(domain) != 3 {
		return errors.New("domain: expected LO,HI, or LO,MIDDLE,HI for a value that diverges")
	}
	for i, above := range domain[1:] {
		if step := above - domain[i]; !(step > 0) || math.IsInf(step, 0) {
			return errors.New("domain: expected finite numbers in rising order")
		}
	}
	if !showsValue && (len(domain) == 3 || domain[0] < 0) {
		return errors.New("domain: counts take LO,HI, with LO at least 0")
	}
	return nil
}
