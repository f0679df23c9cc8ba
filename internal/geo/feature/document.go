package feature

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/input/jsonrows"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

// These errors are for JSON that may still be a table, such as ESRI JSON, or one feature after another.
var (
	errNoType   = errors.New(`this is neither TopoJSON nor GeoJSON: it has no "type"`)
	errSequence = errors.New("another JSON object follows the first")
)

// ReadJSON reads TopoJSON or GeoJSON. objectName picks an object of TopoJSON, and may be empty if there is only one.
func ReadJSON(text []byte, objectName string) (*Collection, error) {
	var r geometryReader
	collection, err := readDocument(&r, text, objectName)
	if err != nil {
		return nil, err
	}
	r.joinArcs()
	return collection, nil
}

// CountPoints returns about the number of points that ReadJSON would return, and never fewer. A small topology can
// use its arcs a great many times; counting takes no memory for that.
func CountPoints(text []byte, objectName string) (int, error) {
	var r geometryReader
	_, err := readDocument(&r, text, objectName)
	return r.points, err
}

// readDocument returns the features of a document. A topology's features have no paths until r.joinArcs.
func readDocument(r *geometryReader, text []byte, objectName string) (*Collection, error) {
	root, err := readRoot(text)
	if err != nil {
		return nil, err
	}
	system := root.system()
	if root.Type == "Topology" {
		r.topology, err = newTopology(&root)
		if err != nil {
			return nil, err
		}
		root, err = pickObject(root.Objects, objectName)
		if err != nil {
			return nil, err
		}
	}

	members := root.members()
	features := make([]Feature, len(members))
	for i := range members {
		member := &members[i]
		features[i] = Feature{ID: textOf(member.ID), Properties: Properties(member.Properties)}
		if err := r.addGeometry(&features[i], member, 0); err != nil {
			return nil, fmt.Errorf("region %d: %w", i, err)
		}
	}
	return &Collection{Features: features, System: cmp.Or(system, root.system())}, nil
}

// readRoot returns the one object of a text.
func readRoot(text []byte) (object, error) {
	var root object
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), lenient) // It reads a bytes.Buffer without copying.
	err := json.UnmarshalDecode(decoder, &root)
	if err != nil {
		return root, textfile.JSONError(text, err)
	}
	if root.Type == "" {
		return root, errNoType
	}
	if decoder.PeekKind() == '{' {
		return root, errSequence
	}
	if _, err := decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return root, errors.New("not valid JSON: there is more text after its closing brace")
	}
	return root, nil
}

// pickObject returns the object of a topology that has a name, or the only one if the name is empty.
func pickObject(objects map[string]object, name string) (object, error) {
	names := slices.Sorted(maps.Keys(objects))
	if name == "" && len(names) == 1 {
		name = names[0]
	}
	if picked, ok := objects[name]; ok {
		return picked, nil
	}
	if name == "" && len(names) > 0 {
		const several = `it has several objects; name one as "feature" in a style, or after # in --regions: %s`
		return object{}, fmt.Errorf(several, words.List(names))
	}
	return object{}, fmt.Errorf("there is no object %q; %s", name, words.Choices(name, names))
}

// lenient accepts the repeated keys that real files hold.
var lenient = jsontext.AllowDuplicateNames(true)

// An object is any object of TopoJSON or GeoJSON. The fields whose shape depends on Type are left as text.
type object struct {
	Type       string         `json:"type"`
	ID         jsontext.Value `json:"id"`
	Properties jsontext.Value `json:"properties"`
	Geometries members        `json:"geometries"`
	CRS        jsontext.Value `json:"crs"`

	// Only in GeoJSON:
	Features    members        `json:"features"`
	Geometry    *object        `json:"geometry"`
	Coordinates jsontext.Value `json:"coordinates"`

	// Only in TopoJSON:
	Objects   map[string]object `json:"objects"`
	Arcs      jsontext.Value    `json:"arcs"`
	Transform *transform        `json:"transform"`
}

// system returns the coordinate system that an object declares, or else its first geometry, as PostGIS has it.
func (o *object) system() string {
	switch {
	case o.CRS != nil:
		return jsonrows.System(o.CRS)
	case len(o.Features) > 0:
		return o.Features[0].system()
	case o.Geometry != nil:
		return o.Geometry.system()
	}
	return ""
}

// members returns the members of a collection. Any other object is its own only member.
func (o *object) members() members {
	switch o.Type {
	case "FeatureCollection":
		return o.Features
	case "GeometryCollection":
		return o.Geometries
	default:
		return members{*o}
	}
}

// members is the list in a collection.
type members []object

// UnmarshalJSONFrom reads the members one by one, so that too many are refused before they take up memory.
func (m *members) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	token, err := d.ReadToken()
	if err != nil {
		return err
	}
	if token.Kind() == jsontext.KindNull {
		return nil
	}
	if token.Kind() != jsontext.KindBeginArray {
		return errors.New("expected a list")
	}
	for d.PeekKind() != jsontext.KindEndArray {
		if len(*m) == maxFeatures {
			return errTooManyFeatures
		}
		var member object
		if err := json.UnmarshalDecode(d, &member); err != nil {
			return err
		}
		*m = append(*m, member)
	}
	_, err = d.ReadToken() // the closing bracket
	return err
}
