package input

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/gdal"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	// deepestNesting is how many archives may lie one inside another.
	deepestNesting = 4
	// Archives inside archives may add up to mostGrowth times the bytes that hold them, and freeGrowth more.
	mostGrowth = 100
	freeGrowth = 64 << 20
)

// A bundle is a folder or an archive that the user names, whose tables are to be found.
type bundle struct {
	files *Files
	name  string
	layer string

	stems  byStem
	tables []*candidate
	// unknown are the members whose names say nothing of what they are.
	unknown []*archive.Member
	// allowance is how many more bytes of inner archives may be unpacked.
	allowance int64
}

func (f *Files) newBundle(name string) *bundle {
	return &bundle{files: f, name: words.Printable(name), layer: f.options.Layer, allowance: freeGrowth}
}

// add finds the tables among the bundle's members, and lists those that are to be read.
func (b *bundle) add(members []*archive.Member) error {
	members, err := b.unpack(members, 1)
	if err != nil {
		return err
	}
	b.stems = groupByStem(members)
	if members, err = b.takeLayouts(members); err != nil {
		return err
	}
	for _, member := range members {
		b.classify(member)
	}
	chosen, err := b.choose()
	for _, c := range chosen {
		b.files.List = append(b.files.List, c.File)
		b.protect(c.member)
	}
	return err
}

// nameOf returns what messages call a member. "" is the bundle itself.
func (b *bundle) nameOf(member string) string {
	return words.Printable(filepath.Join(b.name, filepath.FromSlash(member)))
}

// protect has Files.Reads report a member.
func (b *bundle) protect(member *archive.Member) {
	if member.Path != "" {
		b.files.onDisk = append(b.files.onDisk, member.Path)
	}
}

// list returns the members of an archive. A workbook or the like, although it is a zip, is no archive.
func (b *bundle) list(file *archive.Member) (members []*archive.Member, isArchive bool, err error) {
	if archive.Ending(file.Name) == "kmz" { // No one member marks it.
		return nil, false, nil
	}
	raw, err := file.Open()
	if err != nil {
		return nil, false, err
	}
	kind := archiveKind(raw)
	if err := raw.Close(); err != nil || kind == notArchive {
		return nil, false, err
	}
	if file.Path != "" {
		b.allowance += mostGrowth * file.Size
	} else if b.allowance -= file.Size; b.allowance < 0 || file.Size < 0 {
		return nil, false, fmt.Errorf("the inner archives are over the limit of %d times their packed size", mostGrowth)
	}
	if kind == tarArchive {
		members, err = archive.Tar(b.files.options.Context, file, &b.files.closers)
		return members, true, err
	}
	members, err = archive.Zip(file, b.files.options.TempDir, &b.files.closers)
	slices.SortFunc(members, func(a, b *archive.Member) int { return strings.Compare(a.Name, b.Name) })
	return members, !slices.ContainsFunc(members, marksDocument), err
}

func marksDocument(member *archive.Member) bool {
	return slices.ContainsFunc(formats, func(f *table.Format) bool { return f.ZipMember != "" && f.ZipMember == member.Name })
}

// unpack replaces each archive among some members with its own, named as if it were a folder.
func (b *bundle) unpack(members []*archive.Member, depth int) ([]*archive.Member, error) {
	isPicked := func(member *archive.Member) bool { return picks(b.layer, member.Name) }
	onlyPicked := !isGlob(b.layer) && slices.ContainsFunc(members, isPicked)

	var all []*archive.Member
	for _, member := range members {
		if !mayBeArchive(member) {
			all = append(all, member)
			continue
		}
		if onlyPicked && !isPicked(member) {
			continue
		}
		inner, err := b.unpackOne(member, depth)
		if err != nil {
			return nil, err
		}
		if all = append(all, inner...); member.Path == "" && len(all) > archive.MostMembers {
			return nil, fmt.Errorf("%s is over the limit of %d members", b.name, archive.MostMembers)
		}
	}
	return all, nil
}

func mayBeArchive(member *archive.Member) bool {
	return slices.Contains(archiveEndings, archive.Ending(member.Name)) && !isAside(member.Name)
}

func (b *bundle) unpackOne(member *archive.Member, depth int) ([]*archive.Member, error) {
	name := b.nameOf(member.Name)
	if depth == deepestNesting {
		return nil, fmt.Errorf("%s: archives are nested over the limit of %d deep", name, deepestNesting)
	}
	inner, isArchive, err := b.list(member)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, table.ReadError(err))
	}
	if !isArchive { // Opening it will say what it is.
		return []*archive.Member{member}, nil
	}
	b.protect(member)
	for _, each := range inner {
		each.Name = member.Name + "/" + each.Name
	}
	return b.unpack(inner, depth+1)
}

// classify makes a candidate of a member that may be a table.
func (b *bundle) classify(member *archive.Member) {
	if isAside(member.Name) || b.stems.isSidecar(member) {
		return
	}
	ending := archive.Ending(member.Name)
	format := formatWithEnding(ending)
	switch {
	case format == gdal.Format, b.stems.isMapInfo(member), ending == "xml" && b.isMapInXML(member):
		b.addCandidate(member).rank = foreign
	case format != nil, partName.MatchString(path.Base(member.Name)), mayBeArchive(member):
		b.addCandidate(member).isGuess = descriptionName.MatchString(path.Base(member.Name))
	case ending == "":
		b.addCandidate(member).isGuess = true
	default:
		b.unknown = append(b.unknown, member)
	}
}

// isMapInXML tells GML and its like from the XML that describes a download.
func (b *bundle) isMapInXML(member *archive.Member) bool {
	var closers table.Closers
	defer closers.Close()
	source, err := b.files.newFile(member.Name, member).source(nil, &closers)
	if err != nil {
		return true // Opening it will report the damage.
	}
	format := formatOf(source)
	return hasSignature(format) && (format != gdal.Format || gdal.Recognise(source).IsMap())
}
