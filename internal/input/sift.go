package input

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/likeness"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// mostProbed is how many parts of a batch must agree before the rest are taken on trust.
// Those are compared when they are read, so that thousands of parts are not each opened twice.
const mostProbed = 8

// sift returns the candidates that are parts of one table with a position.
func (b *bundle) sift(candidates []*candidate) ([]*candidate, error) {
	if len(candidates) == 1 && candidates[0].refusal == nil {
		return candidates, nil
	}
	if err := b.probeAll(candidates); err != nil {
		return nil, err
	}
	tables := where(candidates, func(c *candidate) bool { return c.probed == nil || c.probed.columns != nil })
	if len(tables) == 0 { // Reading them will say why there are no rows.
		return candidates, nil
	}
	tables, err := b.passOver(tables, candidates)
	if err != nil {
		return nil, err
	}
	tables = b.withoutCopies(tables)
	return tables, b.checkAlike(tables)
}

// probeAll probes the first of each batch, and fails on any that is damaged.
func (b *bundle) probeAll(candidates []*candidate) error {
	agreeing := map[string][]*candidate{}
	isMixed := map[string]bool{}
	for _, c := range candidates {
		if err := b.files.options.Context.Err(); err != nil {
			return err
		}
		batch := c.batch()
		if len(agreeing[batch]) >= mostProbed && !isMixed[batch] && c.refusal == nil {
			c.like = agreeing[batch][mostProbed-1]
			continue
		}
		if p := c.probe(); p.columns != nil && (p.columns.HasPosition || !p.columns.Named) {
			agreeing[batch] = append(agreeing[batch], c)
		} else if p.columns != nil {
			isMixed[batch] = true
		}
	}
	for _, c := range candidates {
		if c.probed == nil || c.probed.err == nil || errors.Is(c.probed.err, table.ErrNoPosition) {
			continue
		}
		mayBeNoTable := c.isGuess && !c.hasSignature && len(agreeing[c.batch()]) == 0
		if !mayBeNoTable && !c.hasLayersWithoutPosition() {
			return b.memberError(c)
		}
	}
	return nil
}

func (b *bundle) memberError(c *candidate) error {
	if lacksLayer(c) && c.options.Layer == "" {
		return fmt.Errorf("%s: %w (or %s/NAME, for this file alone)", c.Name, c.probed.err, words.Printable(c.member.Name))
	}
	return fmt.Errorf("%s: %w", c.Name, c.probed.err)
}

// columns returns the columns of the candidate, or of the part that it is trusted to be like.
func (c *candidate) columns() *likeness.Columns {
	if c.like != nil {
		return c.like.probed.columns
	}
	return c.probed.columns
}

// passOver drops the tables that have no position, if others have one. candidates are all that were probed.
func (b *bundle) passOver(tables, candidates []*candidate) ([]*candidate, error) {
	models := where(tables, func(c *candidate) bool { return c.like == nil && c.hasPosition() })
	areNamed := len(models) > 0
	if !areNamed {
		models = where(tables, func(c *candidate) bool { return c.like == nil && !c.columns().Named })
	}
	if len(models) == 0 { // The flags may give the position by numbers.
		if sure := where(tables, func(c *candidate) bool { return !c.isGuess }); len(sure) > 0 {
			return sure, nil
		}
		return tables, nil
	}

	var kept, passed []*candidate
	for _, c := range tables {
		columns := c.columns()
		isAsWide := func(model *candidate) bool { return model.columns().Width == columns.Width }
		switch {
		case columns.HasPosition, !columns.Named && !areNamed, !columns.Named && !c.isGuess && columns.Width > 1:
			kept = append(kept, c)
		case columns.Named != areNamed && slices.ContainsFunc(models, isAsWide): // Only some parts have the header.
			kept = append(kept, c)
		default:
			passed = append(passed, c)
		}
	}
	for _, c := range passed {
		if err := checkNoPart(c, models); err != nil {
			return nil, err
		}
		b.protect(c.member)
	}
	passed = append(passed, where(candidates, func(c *candidate) bool { return c.probed != nil && c.probed.err != nil })...)
	if len(passed) > 0 {
		b.files.options.Hints.Add("in %s these have no position, and were passed over: %s",
			b.name, shortList(namesOf(passed)))
	}
	return kept, nil
}

// checkNoPart refuses a table with no position that is otherwise like one of the models.
func checkNoPart(c *candidate, models []*candidate) error {
	for _, model := range models {
		isPart := c.columns().IsPartOf(model.columns(), c.series == model.series)
		if c.isListedPart {
			isPart = c.series == model.series
		}
		if isPart && (c.isListedPart || c.subject() != model.subject()) {
			return fmt.Errorf("%s has the columns of %s, but not its position; mend it, or give --layer the members to read",
				c.Name, words.Quote(model.member.Name))
		}
	}
	return nil
}

func (c *candidate) subject() string { return likeness.Subject(c.member.Name, isFormatWord) }

// withoutCopies keeps one of each table that is there in several formats, or both packed and unpacked.
func (b *bundle) withoutCopies(tables []*candidate) []*candidate {
	preferred := slices.Clone(tables)
	slices.SortStableFunc(preferred, func(a, b *candidate) int { return formatOrder(a) - formatOrder(b) })
	originals := map[string]*candidate{}
	isCopy := map[*candidate]bool{}
	var copies []string
	for _, c := range preferred {
		if c.isListedPart && c.format == nil { // Delta's log lists no copies.
			continue
		}
		bySubject := c.subject()
		bySize := fmt.Sprint("/", c.member.Size, "/", path.Base(c.member.Name))
		twin := originals[bySize]
		isRepacked := twin != nil && (twin.member.Path == "") != (c.member.Path == "")
		if isCopyOf(c, originals[bySubject]) || isRepacked && isCopyOf(c, twin) {
			isCopy[c] = true
			copies = append(copies, c.member.Name)
			b.protect(c.member)
			continue
		}
		if other := originals[bySubject]; other != nil && formatOrder(other) != formatOrder(c) {
			b.files.options.Hints.Add("in %s both %s and %s were read, since their rows differ; --layer picks one",
				b.name, other.member.Name, c.member.Name)
		}
		originals[bySubject] = c
		originals[bySize] = c
	}
	if len(copies) > 0 {
		b.files.options.Hints.Add("in %s these were taken for copies of what was read: %s; --layer picks one",
			b.name, shortList(copies))
	}
	return where(tables, func(c *candidate) bool { return !isCopy[c] })
}

// formatOrder is the place in formats of the one that a candidate's ending names.
func formatOrder(c *candidate) int {
	return slices.Index(formats, formatWithEnding(archive.Ending(c.member.Name)))
}

// isCopyOf tests by their first rows the guess that two tables are one. Formats
// write values in their own ways, so between them only the rows' count can tell.
func isCopyOf(c, original *candidate) bool {
	if original == nil || c.probe().columns == nil || c.probe().rows != original.probe().rows {
		return false
	}
	if archive.Ending(c.member.Name) == archive.Ending(original.member.Name) {
		return c.probe().digest == original.probe().digest
	}
	return true
}

// checkAlike refuses tables with different meanings, and hints at any that may have them.
func (b *bundle) checkAlike(tables []*candidate) error {
	first := tables[0]
	isDoubtful := false
	previous := map[string]*candidate{} // A series may drift far from its start by small steps.
	for _, c := range tables {
		model := cmp.Or(previous[c.series], first)
		previous[c.series] = c
		inSeries := c.series == model.series
		if c == first || inSeries && c.isListedPart {
			continue
		}
		like := likeness.Compare(c.columns(), model.columns(), inSeries)
		if isGlob(b.layer) && like == likeness.Alike {
			continue
		}
		if !isGlob(b.layer) && (like == likeness.Different || areArraysOfOneFile(c, model)) {
			return b.differentTables(tables)
		}
		isDoubtful = isDoubtful || like != likeness.Alike || !inSeries
	}
	if isDoubtful {
		b.files.options.Hints.Add("in %s these tables were added together: %s; --layer picks one",
			b.name, shortList(namesOf(tables)))
	}
	return nil
}

// areArraysOfOneFile reports whether two tables are in one .npz, whose arrays are never parts of one.
func areArraysOfOneFile(a, b *candidate) bool {
	dir := filepath.Dir(a.Name)
	return dir == filepath.Dir(b.Name) && strings.EqualFold(filepath.Ext(dir), ".npz")
}

func (b *bundle) differentTables(tables []*candidate) error {
	problem := "holds different tables, which are not added together"
	if !slices.ContainsFunc(tables, func(c *candidate) bool { return c.columns().HasPosition || !c.columns().Named }) {
		problem = "holds different tables, and none has columns named like a position, which --x and --y give"
	}
	var choices []string
	for _, c := range tables {
		if c.isListedPart {
			choices = append(choices, strings.Trim(c.series, "/"))
		} else {
			choices = append(choices, c.member.Name)
		}
	}
	return errors.New(b.name + " " + problem + "; give --layer a glob, or one of: " + words.List(slices.Compact(choices)))
}
