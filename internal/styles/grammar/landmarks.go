package grammar

// Landmarks are names on the map. Where they would overlap, the earlier is kept: points, the file, classes, places.
type Landmarks struct {
	Points  []Landmark `key:"points" doc:"Named points, the most important first."`
	URL     string     `key:"url" doc:"A file of named points or polygons, such as CSV or GeoJSON, relative to the style."`
	Feature string     `key:"feature" doc:"The TopoJSON object or the layer; needed if there are several."`
	Name    string     `key:"name" doc:"The property that holds the names; by default name, or another that looks like it."`
	Rank    string     `key:"rank" doc:"The property whose greater number makes a landmark more important; by default a point's order, or a polygon's size."`
	Classes bool       `key:"classes" doc:"Write each class's name where it is densest."`
	Places  bool       `key:"places" doc:"On a map, write the names of the world's cities and towns."`
	Size    float64    `key:"size" min:"6" max:"48" default:"12" doc:"The size of the text."`
	Color   *Color     `key:"color" doc:"The colour of the text; by default dark, or light in a style for dark ground."`
	Halo    *Color     `key:"halo" doc:"The colour round the letters; by default one that the text shows on."`
	// Document is the contents of URL, or nil.
	Document *Document
}

// A Landmark is a named point, in data coordinates. Parsing makes sure that X and Y are not nil.
type Landmark struct {
	X    *float64 `key:"x" doc:"Its longitude, or its x on a plane."`
	Y    *float64 `key:"y" doc:"Its latitude, or its y on a plane."`
	Name Name     `key:"name" doc:"What is written beside it."`
}

// WithNames returns a copy of some landmarks, which may be nil, that also names classes on a plane and places on a map.
func (l *Landmarks) WithNames(plane bool) *Landmarks {
	var named Landmarks
	if l != nil {
		named = *l
	} else {
		_ = decodeInto(&node{kind: object}, &named, "") // An empty block has only defaults, which are valid.
	}
	named.Classes = named.Classes || plane
	named.Places = named.Places || !plane
	return &named
}

// loadLandmarks checks the points of a block of landmarks, and reads its file.
func (p *parser) loadLandmarks(landmarks *Landmarks, block *node) error {
	for i, point := range landmarks.Points {
		if point.X == nil || point.Y == nil {
			return block.get("points").children[i].errorf(`expected an object with "x" and "y"`)
		}
	}
	if landmarks.URL == "" {
		return nil
	}
	document, err := p.document(landmarks.URL)
	if err != nil {
		return block.get("url").errorf("%v", err)
	}
	landmarks.Document = document
	return nil
}
