package boundary

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"sync"
	"weak"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/feature"
	"github.com/densitile/densitile/internal/store/dtile"
)

// A Source is a layer of a boundary file that can be laid on any grid. Those who
// ask for one grid share its Regions. It is safe for concurrent use.
type Source struct {
	name string
	hash string
	// read returns features that the caller may overwrite.
	read func() (*feature.Collection, error)
	// numeric returns the names of the numeric properties, which it finds once.
	numeric func() []string

	mu     sync.Mutex // guards placed, and is held while a grid's regions are made
	placed map[dtile.Grid]weak.Pointer[Regions]
}

// LoadSource reads a file or a folder as Load does. The Source does not follow later changes to it.
func LoadSource(path, layer string) (*Source, error) {
	collection, err := feature.ReadPath(path, layer)
	if err != nil {
		return nil, feature.WithName(path, err)
	}
	read := func() (*feature.Collection, error) { return cloneCollection(collection), nil }
	numeric := sync.OnceValue(collection.NumericProperties)
	return &Source{name: path, hash: hashCollection(collection), read: read, numeric: numeric}, nil
}

// NewSource returns the Source of a file in memory, which is parsed only when its regions are asked for.
// hash must change with the file and the layer.
func NewSource(file feature.File, layer, hash string) *Source {
	read := func() (*feature.Collection, error) { return file.Read(layer) }
	numeric := sync.OnceValue(func() []string {
		collection, err := read()
		if err != nil {
			return []string{} // On reports the error.
		}
		return collection.NumericProperties()
	})
	return &Source{name: file.Name, hash: hash, read: read, numeric: numeric}
}

// Name returns the path of the file.
func (s *Source) Name() string { return s.name }

// Hash changes whenever the features do.
func (s *Source) Hash() string { return s.hash }

// NumericProperties returns the properties that are quantities, sorted. The caller must not change the slice.
func (s *Source) NumericProperties() []string { return s.numeric() }

// On returns the regions on a grid. Its errors name the file.
func (s *Source) On(grid dtile.Grid) (*Regions, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if regions := s.placed[grid].Value(); regions != nil {
		return regions, nil
	}
	collection, err := s.read()
	if err != nil {
		return nil, feature.WithName(s.name, err)
	}
	regions, err := place(collection, s.name, grid)
	if err != nil {
		return nil, err
	}
	if s.placed == nil {
		s.placed = map[dtile.Grid]weak.Pointer[Regions]{}
	}
	s.placed[grid] = weak.Make(regions)
	return regions, nil
}

// cloneCollection copies the features and their points. The copy shares their properties.
func cloneCollection(c *feature.Collection) *feature.Collection {
	clonePaths := func(paths []orb.LineString) []orb.LineString { return orb.MultiLineString(paths).Clone() }
	clone := &feature.Collection{Features: slices.Clone(c.Features), System: c.System}
	for i, f := range c.Features {
		clone.Features[i].Rings = clonePaths(f.Rings)
		clone.Features[i].Lines = clonePaths(f.Lines)
		clone.Features[i].Points = slices.Clone(f.Points)
	}
	return clone
}

// hashCollection hashes what was read, and so covers sidecars and folders without knowing of them.
func hashCollection(c *feature.Collection) string {
	h := sha256.New()
	h.Write(fmt.Appendf(nil, "%q", c.System))
	for _, f := range c.Features {
		h.Write(fmt.Appendf(nil, "%q %q %d %d", f.ID, f.Properties, len(f.Rings), len(f.Lines)))
		for _, path := range slices.Concat(f.Rings, f.Lines) {
			h.Write(fmt.Appendf(nil, " %d:", len(path)))
			_ = binary.Write(h, binary.LittleEndian, path) // A hash takes any bytes.
		}
	}
	return hex.EncodeToString(h.Sum(nil))
}
