package xlsx

import (
	"archive/zip"
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	usualWorkbook = "xl/workbook.xml"

	mostSheets = 1 << 12
	mostLinks  = 1 << 16
)

// A workbook is what the cells of all sheets refer to.
type workbook struct {
	// files has the members of the archive by their partKey.
	files  map[string]*zip.File
	sheets []sheet
	// from1904 is true if days are counted from 1904, as on early Macs, and not from 1900.
	from1904 bool
	// formats has the number format of each style.
	formats []*numberFormat
	strings sharedStrings
}

// A sheet is a worksheet's name, and the path of its part.
type sheet struct {
	name, path string
}

// A link is a relationship: it leads from one part to another.
type link struct {
	id string
	// kind is the last word of its type, such as "styles".
	kind string
	path string
}

// load reads all that is needed of an archive but its sheets. Pivot caches, pictures and the like are never opened.
func (b *workbook) load(archive *zip.Reader) error {
	b.files = map[string]*zip.File{}
	for _, file := range archive.File {
		b.files[partKey(file.Name)] = file
	}
	rootLinks, err := b.linksOf("")
	if err != nil {
		return err
	}
	main := cmp.Or(b.linked(rootLinks, "officeDocument", ""), usualWorkbook)
	links, err := b.linksOf(main)
	if err != nil {
		return err
	}
	if err := b.readSheetList(main, links); err != nil {
		return err
	}
	if styles := b.linked(links, "styles", "xl/styles.xml"); styles != "" {
		if err := b.readStyles(styles); err != nil {
			return err
		}
	}
	if shared := b.linked(links, "sharedStrings", "xl/sharedStrings.xml"); shared != "" {
		return b.read(shared, b.strings.add)
	}
	return nil
}

// partKey makes paths equal that name the same part.
func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(textfile.Unescape(name), `\`, "/")))
}

func (b *workbook) file(name string) *zip.File { return b.files[partKey(name)] }

// read is readPart by a path, which it names in any error.
func (b *workbook) read(name string, visit func(*part, element) error) error {
	file := b.file(name)
	if file == nil {
		return fmt.Errorf("it has no part %s", words.Quote(name))
	}
	if err := readPart(file, visit); err != nil {
		return fmt.Errorf("%s: %w", words.Quote(name), err)
	}
	return nil
}

// linksOf returns the links from a part, or from the archive itself if its name is "".
func (b *workbook) linksOf(name string) (links []link, err error) {
	folder, base := path.Split(name)
	list := folder + "_rels/" + base + ".rels"
	if b.file(list) == nil {
		return nil, nil
	}
	err = b.read(list, func(_ *part, e element) error {
		if len(links) == mostLinks {
			return fmt.Errorf("it is over the limit of %d relationships", mostLinks)
		}
		target := strings.ReplaceAll(e.attribute("Target"), `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		links = append(links, link{id: e.attribute("Id"), kind: path.Base(e.attribute("Type")), path: target})
		return nil
	})
	return links, err
}

// linked returns the path of the part of some kind: as a link has it, or else the usual one, or else "".
func (b *workbook) linked(links []link, kind, usual string) string {
	for _, l := range links {
		if l.kind == kind && b.file(l.path) != nil {
			return l.path
		}
	}
	if b.file(usual) != nil {
		return usual
	}
	return ""
}

func (b *workbook) readSheetList(name string, links []link) error {
	byID := map[string]link{}
	for _, l := range links {
		byID[l.id] = l
	}
	addSheet := func(e element) error {
		if len(b.sheets) == mostSheets {
			return fmt.Errorf("it is over the limit of %d sheets", mostSheets)
		}
		if l := byID[e.attribute("id")]; l.kind != "chartsheet" {
			b.sheets = append(b.sheets, sheet{name: string(unescape([]byte(e.attribute("name")))), path: l.path})
		}
		return nil
	}
	return b.read(name, func(p *part, e element) error {
		switch e.Name.Local {
		case "workbookPr":
			b.from1904 = isTrue(e.attribute("date1904"))
		case "sheets":
			return p.each("sheet", addSheet)
		}
		return nil
	})
}

// isTrue reads a boolean of XML Schema.
func isTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }
