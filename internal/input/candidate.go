package input

import (
	"errors"
	"fmt"
	"hash/crc64"
	"slices"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/likeness"
	"github.com/densitile/densitile/internal/input/table"
)

// A rank says when a candidate is read without --layer picking it.
type rank int

const (
	// native tables are read.
	native rank = iota
	// foreign ones, which need GDAL, are read if no native one has a position.
	foreign
	// spare ones are not read.
	spare
)

// A candidate is a member of a bundle that may be a table to read.
type candidate struct {
	*File
	rank rank
	// isGuess is true if its name leaves in doubt that it is a table at all.
	isGuess bool
	// series is what its name has in common with those of the other parts of its table.
	series string
	// isListedPart is true if a log or a description, and not just its name, puts it in that series.
	isListedPart bool
	// refusal, if it is not nil, is why it cannot be read.
	refusal error

	probed *probe
}

func (b *bundle) addCandidate(member *archive.Member) *candidate {
	c := &candidate{File: b.files.newFile(b.nameOf(member.Name), member), series: likeness.Series(member.Name)}
	c.options.Layer = ""
	c.siblings = func() []*archive.Member { return b.stems.beside(member) }
	b.tables = append(b.tables, c)
	return c
}

func (c *candidate) partOf(table string) {
	c.series = "/" + table // No series that is made from a name has a slash.
	c.isListedPart = true
}

// batch is the same for the parts of a table that are also in one format.
func (c *candidate) batch() string { return c.series + "." + archive.Ending(c.member.Name) }

// A probe is what the start of a file shows.
type probe struct {
	// columns is nil if the file holds no rows, or if there is an error.
	columns *likeness.Columns
	err     error
	// rows counts the rows of the preview, and digest is a checksum of the first few.
	rows   int
	digest uint64
}

// probe opens the file, the first time that it is called.
func (c *candidate) probe() *probe {
	if c.probed == nil {
		c.probed = c.probeLayer(c.options.Layer)
	}
	return c.probed
}

var digestTable = crc64.MakeTable(crc64.ISO)

func (c *candidate) probeLayer(layer string) *probe {
	if c.refusal != nil {
		return &probe{err: c.refusal}
	}
	options := c.options
	options.Layer = layer
	options.Hints = nil
	opened, err := c.open(&options, nil)
	if errors.Is(err, table.ErrEmpty) || errors.Is(err, table.ErrNoRows) {
		return &probe{}
	}
	if err != nil {
		return &probe{err: err}
	}
	header := opened.Header()
	first := fmt.Append(nil, header.Preview[:min(len(header.Preview), table.ScoredRows)])
	return &probe{
		columns: c.files.columnsOf(header),
		rows:    len(header.Preview),
		digest:  crc64.Checksum(first, digestTable),
		err:     opened.Close(),
	}
}

func (c *candidate) hasPosition() bool { return c.probe().hasPosition() }

func (p *probe) hasPosition() bool { return p.columns != nil && p.columns.HasPosition }

// hasLayersWithoutPosition reports whether the file failed to open only for want of
// --layer, and no choice would give a position, as with a workbook of code lists.
func (c *candidate) hasLayersWithoutPosition() bool {
	choice, ok := errors.AsType[*table.LayerError](c.probe().err)
	return ok && choice.Wanted == "" && !slices.ContainsFunc(choice.Names, func(layer string) bool {
		p := c.probeLayer(layer)
		return p.err != nil || p.hasPosition()
	})
}

// hasLayers reports whether the file's format heeds --layer, by asking for one that cannot exist.
func (c *candidate) hasLayers() bool { return c.probeLayer("\x00").err != nil }

// namesOf returns the paths of some candidates in their bundle.
func namesOf(candidates []*candidate) []string {
	var names []string
	for _, c := range candidates {
		names = append(names, c.member.Name)
	}
	return names
}

// where returns the candidates that pass a test.
func where(candidates []*candidate, test func(*candidate) bool) []*candidate {
	return slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool { return !test(c) })
}
