package input

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// choose returns the candidates that are read.
func (b *bundle) choose() ([]*candidate, error) {
	if len(b.tables) == 0 && len(b.unknown) == 1 { // Its content will say what it is.
		b.addCandidate(b.unknown[0])
		b.unknown = nil
	}
	if b.layer != "" {
		picked, err := b.pick()
		if err != nil {
			return nil, err
		}
		return b.sift(picked)
	}
	if len(b.tables) == 0 {
		return nil, b.nothingToRead()
	}

	read := where(b.tables, func(c *candidate) bool { return c.rank == native })
	unread := where(b.tables, func(c *candidate) bool { return c.rank == foreign })
	if len(unread) > 0 && !slices.ContainsFunc(read, mayHavePosition) {
		read = append(read, unread...)
		unread = nil
	}
	names := append(namesOf(unread), b.unknownNames()...)
	if len(names) > 0 {
		b.files.options.Hints.Add("in %s these were not read: %s; --layer picks one", b.name, shortList(names))
	}
	return b.sift(read)
}

func mayHavePosition(c *candidate) bool {
	columns := c.probe().columns
	return columns != nil && (columns.HasPosition || !columns.Named && !c.isGuess)
}

// unknownNames returns the members that were not understood, and are not plainly documents.
func (b *bundle) unknownNames() []string {
	var names []string
	for _, member := range b.unknown {
		if !isDocument(member.Name) {
			names = append(names, member.Name)
		}
	}
	return names
}

func (b *bundle) nothingToRead() error {
	problem := b.name + " holds no file with the ending of a data format"
	if names := b.unknownNames(); len(names) > 0 {
		return fmt.Errorf("%s; to try others, give --layer one of: %s", problem, words.List(names))
	}
	return errors.New(problem)
}

// shortList is words.List for a hint, which no one reads if it is long.
func shortList(names []string) string {
	const shown = 4
	if len(names) <= shown+1 {
		return words.List(names)
	}
	return fmt.Sprintf("%s and %d more", words.List(names[:shown]), len(names)-shown)
}

// pick returns the candidates that --layer names, or else those that have a layer or sheet of that name.
func (b *bundle) pick() ([]*candidate, error) {
	if picked := b.pickMembers(b.layer); len(picked) > 0 {
		// roads.gpkg may well have other layers beside one named roads.
		if only := picked[0]; len(picked) == 1 && only.hasLayers() && only.probeLayer(b.layer).err == nil {
			only.options.Layer = b.layer
		}
		return picked, nil
	}
	member, layer := path.Split(b.layer)
	within := b.pickMembers(strings.TrimSuffix(member, "/"))
	if len(within) == 0 {
		within = b.tables
		layer = b.layer
	}
	layered := where(within, (*candidate).hasLayers)
	for _, c := range layered {
		c.options.Layer = layer
	}
	if len(within) == 1 && len(layered) == 1 { // Its own error will list its layers.
		return layered, nil
	}
	if picked := where(layered, func(c *candidate) bool { return !lacksLayer(c) }); len(picked) > 0 {
		return picked, nil
	}
	choices := append(namesOf(b.tables), b.unknownNames()...)
	return nil, fmt.Errorf("%s: --layer %s is no member, nor a layer of one; %s",
		b.name, words.Quote(b.layer), words.Choices(b.layer, choices))
}

func lacksLayer(c *candidate) bool {
	_, ok := errors.AsType[*table.LayerError](c.probe().err)
	return ok
}

// pickMembers returns the candidates that a value of --layer means. A whole path comes before any shorter
// way to name one, and a table before a member of unknown format.
func (b *bundle) pickMembers(layer string) []*candidate {
	isPath := func(name string) bool { return name == layer }
	isPicked := func(name string) bool { return picks(layer, name) }
	for _, matches := range []func(string) bool{isPath, isPicked} {
		picked := where(b.tables, func(c *candidate) bool { return layer != "" && matches(c.member.Name) })
		if len(picked) > 0 {
			return picked
		}
		for _, member := range b.unknown {
			if isPath(member.Name) || !isDocument(member.Name) && matches(member.Name) {
				picked = append(picked, b.addCandidate(member))
			}
		}
		if len(picked) > 0 {
			return picked
		}
	}
	return nil
}

func isGlob(layer string) bool { return strings.ContainsAny(layer, "*?[") }

// picks reports whether a value of --layer names a member, or a folder or archive that holds it.
// It may leave out the folders at the start and the ending, be a glob, and be in any letter case.
func picks(layer, member string) bool {
	if layer == "" {
		return false
	}
	pattern := strings.ToLower(path.Clean(layer))
	length := strings.Count(pattern, "/") + 1
	steps := strings.Split(strings.ToLower(member), "/")
	for start := 0; start+length <= len(steps); start++ {
		part := path.Join(steps[start : start+length]...)
		for _, name := range []string{part, archive.Stem(part)} {
			if matches, _ := path.Match(pattern, name); matches || name == pattern {
				return true
			}
		}
	}
	return false
}
