package kml

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const usualMainFile = "doc.kml"

var isZip = table.Signature(archive.ZipSignature)

// isKMZ goes by the file's name, or by the name of its first member. The full list of members is at its end.
func isKMZ(source *table.Source) bool {
	const firstMemberBytes = 300
	start := source.Start()
	hasKMLFirst := bytes.Contains(start[:min(len(start), firstMemberBytes)], []byte(".kml"))
	return isZip(source) && (hasKMLFirst || strings.EqualFold(path.Ext(source.Name), ".kmz"))
}

// readKMZ emits the rows of an archive's main file, and of the members that it links
// to, each once. It returns the other addresses that they link to.
func (r *reader) readKMZ(source *table.Source) (outside []string, err error) {
	onDisk, err := source.OnDisk()
	if err != nil {
		return nil, err
	}
	kmz, err := zip.OpenReader(onDisk)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No member is ever written out under its name.
		return nil, errors.New("the KMZ archive is damaged or cut short")
	}
	defer kmz.Close()

	documents := slices.DeleteFunc(slices.Clone(kmz.File), func(f *zip.File) bool { return !isDocument(f.Name) })
	if len(documents) == 0 {
		return nil, errors.New("the KMZ archive holds no .kml file")
	}
	byName := map[string]*zip.File{}
	for _, document := range documents {
		byName[memberKey(document.Name)] = document
	}

	queue := []*zip.File{mainFile(documents)}
	queued := map[*zip.File]bool{queue[0]: true}
	for ; len(queue) > 0; queue = queue[1:] {
		member := queue[0]
		links, err := r.readMember(member, source)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", words.Quote(member.Name), err)
		}
		for _, link := range links {
			linked := byName[linkKey(member.Name, link)]
			if linked == nil {
				outside = append(outside, link)
			} else if !queued[linked] {
				queued[linked] = true
				queue = append(queue, linked)
			}
		}
		if len(outside) > maxLinks {
			return nil, errTooManyLinks
		}
	}
	if unread := slices.DeleteFunc(documents, func(f *zip.File) bool { return queued[f] }); len(unread) > 0 {
		source.Hints.Add("in %s, nothing links to %s, so it was not read; unzip the file to read it all",
			source.Name, words.Quote(unread[0].Name))
	}
	return outside, nil
}

func (r *reader) readMember(member *zip.File, kmz *table.Source) (links []string, err error) {
	text, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer text.Close()
	defer kmz.Progress(int64(member.CompressedSize64))
	return r.readKML(&table.Source{Options: kmz.Options, Stream: bufio.NewReader(text)})
}

// isDocument passes over the hidden copies that macOS adds to an archive.
func isDocument(name string) bool {
	return strings.EqualFold(path.Ext(name), ".kml") && !strings.HasPrefix(path.Base(name), "._")
}

// mainFile returns doc.kml, or else the first document in the archive's root, or else the first of all.
func mainFile(documents []*zip.File) *zip.File {
	i := slices.IndexFunc(documents, func(f *zip.File) bool { return memberKey(f.Name) == usualMainFile })
	if i < 0 {
		i = slices.IndexFunc(documents, func(f *zip.File) bool { return !strings.Contains(memberKey(f.Name), "/") })
	}
	return documents[max(i, 0)]
}

// memberKey evens out the ways that Windows lets a path be written.
func memberKey(name string) string {
	return path.Clean(strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

// linkKey returns the memberKey of a link in some member.
func linkKey(from, link string) string {
	return memberKey(path.Dir(memberKey(from)) + "/" + textfile.Unescape(link))
}
