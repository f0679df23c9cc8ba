package input

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/darwincore"
	"github.com/densitile/densitile/internal/input/gdal"
	"github.com/densitile/densitile/internal/input/gtfs"
	"github.com/densitile/densitile/internal/input/lake"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// A folder is some members of a bundle, by their paths from root, which is "" or ends in a slash.
type folder struct {
	root    string
	members map[string]*archive.Member
}

// folderAt gathers the members below root.
func folderAt(root string, members []*archive.Member) folder {
	f := folder{root, map[string]*archive.Member{}}
	for _, member := range members {
		if name, ok := strings.CutPrefix(member.Name, root); ok {
			f.members[name] = member
		}
	}
	return f
}

// open returns fs.ErrNotExist for a member that is not there.
func (f folder) open(name string) (io.ReadCloser, error) {
	if f.members[name] == nil {
		return nil, fs.ErrNotExist
	}
	return f.members[name].OpenDecompressed()
}

// A layout is a kind of folder whose files mean something together.
type layout struct {
	// root returns the folder that a member shows to be of this kind.
	root func(member string) (root string, ok bool)
	// take adds the folder's tables to the bundle, and says which members it has accounted for.
	take func(*bundle, folder) (taken func(name string) bool, err error)
}

func layouts() []layout {
	var all []layout
	for _, kind := range lake.Kinds {
		take := func(b *bundle, f folder) (func(string) bool, error) { return b.takeLake(kind, f) }
		all = append(all, layout{kind.Root, take})
	}
	return append(all,
		layout{folderOf(gdal.GeodatabaseMember), (*bundle).takeGeodatabase},
		layout{folderOf(darwincore.MetaFile), (*bundle).takeDarwinCore},
		layout{folderOf(gtfsStops), (*bundle).takeGTFS},
	)
}

// folderOf returns a layout.root for the folders that hold a file of some name.
func folderOf(base string) func(string) (string, bool) {
	return func(member string) (string, bool) {
		dir, file := path.Split(member)
		return dir, file == base
	}
}

func everything(string) bool      { return true }
func nothing(string) bool         { return false }
func directlyIn(name string) bool { return !strings.Contains(name, "/") }

// takeLayouts adds the tables of every folder that has a layout, and returns the members that are left.
func (b *bundle) takeLayouts(members []*archive.Member) ([]*archive.Member, error) {
	for _, layout := range layouts() {
		var roots []string
		for _, member := range members {
			if root, ok := layout.root(member.Name); ok && !asideName.MatchString(root) {
				roots = append(roots, root)
			}
		}
		slices.Sort(roots)
		for _, root := range slices.Compact(roots) {
			f := folderAt(root, members)
			if len(f.members) == 0 { // A folder above it has taken them.
				continue
			}
			taken, err := layout.take(b, f)
			if err != nil {
				return nil, err
			}
			members = slices.DeleteFunc(members, func(member *archive.Member) bool {
				name, isBelow := strings.CutPrefix(member.Name, root)
				return isBelow && taken(name)
			})
		}
	}
	return members, nil
}

// addWhole adds a candidate that stands for all of a folder.
func (b *bundle) addWhole(f folder) *candidate {
	empty := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("")), nil }
	return b.addCandidate(&archive.Member{Name: strings.TrimSuffix(f.root, "/"), Open: empty})
}

func (b *bundle) takeLake(kind lake.Kind, f folder) (func(string) bool, error) {
	var parts []*archive.Member
	err := kind.Refusal()
	if kind == lake.Delta {
		parts, err = lake.DeltaFiles(f.members, b.files.options.TempDir)
	}
	if err != nil { // It matters only if --layer does not pick something else.
		b.addWhole(f).refusal = err
	}
	for _, part := range parts {
		b.addCandidate(part).partOf(f.root)
	}
	for _, member := range f.members {
		b.protect(member)
	}
	return everything, nil
}

func (b *bundle) takeGeodatabase(f folder) (func(string) bool, error) {
	c := b.addWhole(f)
	c.rank = foreign
	c.member.GDALPath = path.Dir(f.members[gdal.GeodatabaseMember].GDALPath)
	for name, member := range f.members {
		if directlyIn(name) {
			c.folder = append(c.folder, member)
			c.member.Size += member.Size
			b.protect(member)
		}
	}
	return directlyIn, nil
}

func (b *bundle) takeDarwinCore(f folder) (func(string) bool, error) {
	meta := f.members[darwincore.MetaFile]
	described, err := parseMeta(meta)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", b.nameOf(meta.Name), table.ReadError(err))
	}
	if described == nil {
		return nothing, nil
	}
	b.protect(meta)

	var core, extensions []*candidate
	for _, t := range slices.Concat([]*darwincore.Table{described.Core}, described.Extensions) {
		for _, location := range t.Locations {
			member := f.members[path.Clean(strings.TrimSpace(location))]
			if member == nil && t == described.Core {
				return nil, fmt.Errorf("%s: the Darwin Core archive lacks its core file %s",
					b.nameOf(f.root), words.Quote(location))
			}
			if member == nil || slices.ContainsFunc(b.tables, func(c *candidate) bool { return c.member == member }) {
				continue
			}
			c := b.addCandidate(member)
			c.format = t.Format()
			c.partOf(f.root + t.Locations[0])
			if t == described.Core {
				core = append(core, c)
			} else {
				extensions = append(extensions, c)
			}
		}
	}
	b.prefer(core, extensions)
	return func(name string) bool {
		isTable := func(c *candidate) bool { return c.member == f.members[name] }
		return directlyIn(name) || archive.Ending(name) == "xml" && path.Base(name) != darwincore.MetaFile ||
			slices.ContainsFunc(core, isTable) || slices.ContainsFunc(extensions, isTable)
	}, nil
}

func parseMeta(meta *archive.Member) (*darwincore.Archive, error) {
	text, err := meta.Open()
	if err != nil {
		return nil, err
	}
	defer text.Close()
	return darwincore.Parse(text)
}

const gtfsStops = "stops.txt"

func (b *bundle) takeGTFS(f folder) (func(string) bool, error) {
	isThere := func(name string) bool { return f.members[name] != nil }
	if !slices.ContainsFunc([]string{"agency.txt", "routes.txt", "trips.txt", "stop_times.txt"}, isThere) {
		return nothing, nil
	}
	wantsLines := b.files.options.Lines
	mainName := gtfsStops
	if wantsLines && isThere(gtfs.ShapesFile) {
		mainName = gtfs.ShapesFile
	}
	main := b.addCandidate(f.members[mainName])
	var others []*candidate
	for _, name := range slices.Sorted(maps.Keys(f.members)) {
		if ending := archive.Ending(name); directlyIn(name) && name != mainName && formatWithEnding(ending) != nil {
			others = append(others, b.addCandidate(f.members[name]))
		}
	}

	switch {
	case mainName == gtfs.ShapesFile:
		main.format = gtfs.Feed{Open: f.open, Options: &main.options}.Format()
		for _, c := range others {
			c.rank = spare
			b.protect(c.member)
		}
	case wantsLines && b.layer == "":
		return nil, fmt.Errorf("%s: this GTFS feed has no %s, and so no lines", b.nameOf(f.root), gtfs.ShapesFile)
	case b.prefer([]*candidate{main}, others) && isThere(gtfs.ShapesFile):
		b.files.options.Hints.Add("%s holds a GTFS feed, whose stops were read; "+
			"--lines reads its routes, and --layer shapes their points", b.name)
	}
	return directlyIn, nil
}

// prefer leaves the others to --layer, unless they have a position and main has none.
// It reports whether main alone is then read.
func (b *bundle) prefer(main, others []*candidate) bool {
	for _, c := range others {
		c.rank = spare
	}
	if b.layer != "" {
		return false
	}
	if len(others) == 0 || main[0].probe().columns == nil || main[0].hasPosition() {
		return true
	}
	for _, c := range others {
		if c.hasPosition() {
			c.rank = native
		}
	}
	return false
}
