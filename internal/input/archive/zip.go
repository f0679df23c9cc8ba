package archive

import (
	"archive/zip"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/charmap"

	"github.com/densitile/densitile/internal/input/table"
)

// ZipSignature starts a zip archive.
const ZipSignature = "PK\x03\x04"

const (
	bzip2Method   = 12
	encryptedFlag = 1
)

// Zip lists a zip archive, whose members can be opened until closers are run. One that is not on
// disk is first copied to tempDir, since a zip archive lists its members at its end.
func Zip(archive *Member, tempDir string, closers *table.Closers) ([]*Member, error) {
	file, err := archive.OpenFile(tempDir, closers)
	if err != nil {
		return nil, err
	}
	listed, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("the zip archive is damaged or cut short")
	}
	listed.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor())
	listed.RegisterDecompressor(bzip2Method, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })

	var members []*Member
	for _, stored := range listed.File {
		if !stored.Mode().IsRegular() {
			continue
		}
		name := zipName(stored)
		members = append(members, &Member{
			Name:     name,
			Size:     int64(stored.UncompressedSize64),
			GDALPath: gdalPathIn("vsizip", archive, name),
			Open:     func() (io.ReadCloser, error) { return openZipped(stored) },
		})
	}
	return lastOfEachName(members), nil
}

// zipName returns a member's name. One that is not UTF-8 is in the code page of DOS.
func zipName(stored *zip.File) string {
	name := stored.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // Every byte has a meaning.
	}
	return cleanName(name)
}

func openZipped(stored *zip.File) (io.ReadCloser, error) {
	if stored.Flags&encryptedFlag != 0 {
		return nil, errors.New("it is locked with a password; unpack the archive first")
	}
	stream, err := stored.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("it is packed by zip method %d, which is not read; unpack the archive first", stored.Method)
	}
	return stream, err
}

// lastOfEachName drops the members that a later one replaces, as it would if they were unpacked.
func lastOfEachName(members []*Member) []*Member {
	last := map[string]*Member{}
	for _, member := range members {
		last[member.Name] = member
	}
	var kept []*Member
	for _, member := range members {
		if last[member.Name] == member {
			kept = append(kept, member)
		}
	}
	return kept
}
