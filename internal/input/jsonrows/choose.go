package jsonrows

import (
	"cmp"
	"errors"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// plainTable returns the table that the head of a text shows beyond doubt, or nil if the rest must be seen. The rest
// of a plain file of features is looked at anyway, since their coordinate system may follow them.
func (f *finding) plainTable() *layout {
	if f.options.Layer != "" {
		return nil
	}
	if features := f.features(); features != nil {
		if f.text.source.IsPlainFile {
			return nil
		}
		return features
	}
	if len(f.tables) == 0 {
		return nil
	}
	top := f.tables[0]
	isTop := len(top.path) == 0 && (top.shape == objects || top.shape == lists)
	if isTop && (top.isPositioned || top.shape == lists) {
		return top
	}
	return nil
}

// features returns the features of a GeoJSON or ESRI collection, or nil.
func (f *finding) features() *layout {
	i := slices.IndexFunc(f.tables, (*layout).isFeatures)
	if i < 0 {
		return nil
	}
	features := f.tables[i]
	isDeclared := !slices.ContainsFunc(objectsIn(f.documents), func(document *node) bool {
		return document.member("type").string() != "FeatureCollection"
	})
	if isDeclared || features.isPositioned && features.outer == nil {
		return features
	}
	return nil
}

// choose picks the table to read from a sketch of the whole text.
func (f *finding) choose() (*layout, error) {
	if named := f.named(); named != nil {
		return named, named.findSystem()
	}
	positioned := f.where(func(l *layout) bool { return l.isPositioned })
	if f.options.Layer != "" && len(positioned) > 1 {
		return nil, f.refuse(positioned)
	}
	if features := f.features(); features != nil {
		return f.accept(features)
	}

	candidates := f.where(func(l *layout) bool { return l.isPositioned && l.outer == nil })
	if len(candidates) == 0 {
		if f.unevenColumns != nil {
			return nil, f.unevenColumns
		}
		if lone := f.loneRecord(false); lone != nil && lone.isPositioned {
			f.hintAtRows()
			return lone, nil
		}
		// Rows with no names cannot show whether they have a position.
		candidates = f.where(func(l *layout) bool { return l.isUnnamed() && !l.isRepeated })
	}
	switch len(candidates) {
	case 0:
		return f.chooseUnpositioned()
	case 1:
		return f.accept(candidates[0])
	}
	return nil, f.refuse(candidates)
}

// named returns the table that --layer names by its whole path or, if that is enough, by its last key.
func (f *finding) named() *layout {
	name := f.options.Layer
	if name == "" {
		return nil
	}
	matches := f.where(func(l *layout) bool { return l.name() == name })
	if len(matches) > 0 {
		return matches[max(0, slices.IndexFunc(matches, func(l *layout) bool { return l.isPositioned }))]
	}
	if name == topName {
		return f.loneRecord(false)
	}
	if matches = f.where(func(l *layout) bool { return l.lastKey() == name }); len(matches) == 1 {
		return matches[0]
	}
	return nil
}

// chooseUnpositioned takes the largest table, so that its columns can be offered, or given by their numbers.
func (f *finding) chooseUnpositioned() (*layout, error) {
	if f.hasEmptyTable {
		return nil, table.ErrEmpty
	}
	tables := f.where(func(l *layout) bool { return !l.isRepeated || len(f.documents) > 1 && len(l.path) == 1 })
	if len(tables) == 0 {
		if lone := f.loneRecord(false); lone != nil {
			return lone, nil
		}
		return nil, errNotRecord
	}
	largest := slices.MaxFunc(tables, func(a, b *layout) int { return cmp.Compare(a.size, b.size) })
	if len(tables) > 1 {
		f.options.Hints.Add("in %s the records are those of %s; for others, give --layer one of: %s",
			f.text.source.Name, words.Quote(largest.name()), words.List(namesOf(tables)))
	}
	return largest, largest.findSystem()
}

// loneRecord returns the table of a text that is one object, taken as one record; or nil for any other text.
func (f *finding) loneRecord(onlyPlainValues bool) *layout {
	if len(f.documents) > 1 || f.documents[0].kind != '{' {
		return nil
	}
	record := *f.documents[0]
	if onlyPlainValues {
		record.children = slices.DeleteFunc(slices.Clone(record.children), (*node).isContainer)
	}
	lone := &layout{shape: objects, size: 1}
	lone.test([]*node{&record}, f.options)
	return lone
}

// accept returns a table that no flag has named, with a hint if others have positions too.
func (f *finding) accept(chosen *layout) (*layout, error) {
	others := f.where(func(l *layout) bool { return l.isPositioned && l.name() != chosen.name() })
	if lone := f.loneRecord(true); len(chosen.path) > 0 && !chosen.isFeatures() && lone != nil && lone.isPositioned {
		others = append(others, lone)
	}
	if len(others) > 0 {
		f.options.Hints.Add("in %s other records have positions too, and were not read; for those, give --layer %s",
			f.text.source.Name, words.List(namesOf(others)))
	}
	return chosen, chosen.findSystem()
}

// hintAtRows is for a text that is read as one record. It names any rows in that which might be positions.
func (f *finding) hintAtRows() {
	if rows := f.where(func(l *layout) bool { return l.isUnnamed() && l.size > 2 }); len(rows) > 0 {
		f.options.Hints.Add("%s was read as one record; for the rows in it, give --layer %s",
			f.text.source.Name, words.List(namesOf(rows)))
	}
}

// refuse returns the error for tables that --layer does not choose among.
func (f *finding) refuse(tables []*layout) error {
	_, err := f.options.ChooseLayer("list", namesOf(tables))
	return cmp.Or(err, errors.New("its lists cannot be told apart by name"))
}

func (f *finding) where(holds func(*layout) bool) []*layout {
	return slices.DeleteFunc(slices.Clone(f.tables), func(l *layout) bool { return !holds(l) })
}

func namesOf(tables []*layout) []string {
	names := make([]string, len(tables))
	for i, l := range tables {
		names[i] = l.name()
	}
	return names
}
