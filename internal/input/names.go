package input

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/gdal"
)

var (
	// asideName matches hidden files, __MACOSX, the markers of export jobs such as _SUCCESS, and datasets.
	asideName = regexp.MustCompile(`(?i)(^|/)[._~]|\.dtile$|(^|/)(thumbs\.db|desktop\.ini)$`)
	// noteName matches the notes that come with data. citations.csv and licenses.csv are data.
	noteName = regexp.MustCompile(
		`(?i)^(readme.*|(licen[cs]e|notice|citation|rights)[^.]*(\.(txt|md|rst|html|pdf|cff))?)$`)
	// descriptionName matches the files that usually describe the data, and need not be tables at all.
	descriptionName = regexp.MustCompile(`(?i)metadata|manifest|schema|datapackage|dictionary|codebook`)
	// partName matches the files that Hadoop and Spark write with no ending, or with a counter for one.
	partName = regexp.MustCompile(`(?i)^part-[^.]*(\.c\d+)?(\.(gz|zst|bz2))?$`)

	archiveEndings = []string{"zip", "npz", "tar", "tgz", "tbz2"}
	// documentEndings are those of files that no one would expect a build to read.
	documentEndings = []string{
		"pdf", "md", "rst", "htm", "html", "doc", "docx", "rtf", "png", "jpg", "jpeg", "gif", "svg", "xml", "xsd",
		"yml", "yaml", "qml", "qmd", "sld", "lyr", "lyrx", "csvt", "crc", "md5", "sha256", "metadata",
	}
)

func isAside(name string) bool {
	return asideName.MatchString(name) || noteName.MatchString(path.Base(name))
}

func isDocument(name string) bool { return slices.Contains(documentEndings, archive.Ending(name)) }

// isFormatWord reports whether a word in a path may only say what format its file is in.
func isFormatWord(word string) bool {
	return formatWithEnding(word) != nil || formatNamed(word) != nil || slices.Contains(archiveEndings, word) ||
		archive.IsCompressed("."+word) || slices.Contains([]string{"shapefile", "shapefiles", "gdb", "excel"}, word)
}

// byStem groups files by their paths without endings, in lower case.
type byStem map[string][]*archive.Member

func stemKey(name string) string { return strings.ToLower(archive.Stem(name)) }

func groupByStem(members []*archive.Member) byStem {
	stems := byStem{}
	for _, member := range members {
		key := stemKey(member.Name)
		stems[key] = append(stems[key], member)
	}
	return stems
}

// beside returns the files whose paths are a member's but for their endings. If stems
// differ only in letter case, as those of a.dbf and A.dbf do, the member's own comes first.
func (s byStem) beside(member *archive.Member) []*archive.Member {
	var exact, loose []*archive.Member
	for _, other := range s[stemKey(member.Name)] {
		switch {
		case other.Name == member.Name:
		case archive.Stem(other.Name) == archive.Stem(member.Name):
			exact = append(exact, other)
		default:
			loose = append(loose, other)
		}
	}
	return append(exact, loose...)
}

// withEnding returns the first of some members that has an ending, or nil.
func withEnding(members []*archive.Member, ending string) *archive.Member {
	for _, member := range members {
		if strings.EqualFold(archive.Ending(member.Name), ending) {
			return member
		}
	}
	return nil
}

// isMapInfo tells a MapInfo table from delimited text, which has the ending tab too.
func (s byStem) isMapInfo(member *archive.Member) bool {
	return archive.Ending(member.Name) == "tab" && withEnding(s.beside(member), "map") != nil
}

// isSidecar reports whether a member goes with another, as roads.dbf and roads.shp.iso.xml do with roads.shp.
func (s byStem) isSidecar(member *archive.Member) bool {
	ending := archive.Ending(member.Name)
	if ending == "xml" && strings.Contains(strings.ToLower(path.Base(member.Name)), ".shp.") {
		return true
	}
	own := formatWithEnding(ending)
	return slices.ContainsFunc(s.beside(member), func(owner *archive.Member) bool {
		if s.isMapInfo(owner) {
			return slices.Contains(gdal.Format.Sidecars, ending)
		}
		format := formatWithEnding(archive.Ending(owner.Name))
		return format != nil && slices.Contains(format.Sidecars, ending) && (own == nil || own == gdal.Format)
	})
}
