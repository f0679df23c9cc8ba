package grammar

// regionFloor tells the emptiest region from one with nothing. A higher floor is there to make a lone pixel show,
// and over whole regions would only waste the scale.
const regionFloor = 0.12

// regionOutline is a grey that shows on light and on dark ground.
var regionOutline = Color{R: 0.42, G: 0.45, B: 0.5, A: 0.7}

// ByRegions returns the spec with regions for its bins, and with the keys that were tuned for other bins set to suit
// them. It names no Boundaries: the caller has the regions. An unbinned assembly keeps its spec.
func (s *Spec) ByRegions() *Spec {
	if s.Compose.Assembly().Unbinned {
		return s
	}
	spec := *s
	spec.Rebin.Boundaries = Boundaries{}
	spec.Rebin.Name = ""
	if s.Rebin.usesBoundaries() {
		return &spec
	}

	spec.Rebin.Type = "geojson"
	spec.Rebin.Points = nil
	spec.Rebin.Stroke = regionOutline
	// These are in the unit of the old bins.
	spec.Rescale.Domain = nil
	spec.Compose.Threshold = 0

	if s.Compose.Assembly().ShowsAmounts {
		spec.Rebin.Aggregation = "sum"
		return &spec
	}
	// A colour that followed a region's sum would mostly show how large the region is.
	if spec.Rebin.Aggregation == "sum" {
		spec.Rebin.Aggregation = "density"
	}
	// Towns are thousands of times as dense as the country round them.
	if spec.Rescale.Type != "equidepth" {
		spec.Rescale.Type = "auto"
	}
	spec.Rescale.Floor = regionFloor
	return &spec
}

// Outline returns the stroke that shows regions over an assembly that has no bins.
func Outline() *Stroke { return &Stroke{Color: regionOutline, LineWidth: 1} }
