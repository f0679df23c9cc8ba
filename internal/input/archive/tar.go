package archive

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/input/stop"
	"github.com/densitile/densitile/internal/input/table"
)

const (
	// MostMembers bounds a tar archive, whose headers compress to almost nothing.
	MostMembers = 1_000_000
	// mostIdleCursors is enough for a Shapefile and its sidecars.
	mostIdleCursors = 6

	tarMagic   = "ustar"
	tarMagicAt = 257
	// TarStart is how many bytes IsTar needs.
	TarStart = tarMagicAt + len(tarMagic) + 1
)

// IsTar reports whether decompressed bytes are the start of a tar archive.
func IsTar(start []byte) bool {
	if len(start) < TarStart {
		return false
	}
	magic := string(start[tarMagicAt:TarStart])
	hasShortName := slices.Contains(start[:tarMagicAt], 0) // Text may have "mustard" at the right place.
	return hasShortName && (magic == tarMagic+"\x00" || magic == tarMagic+" ")
}

// Tar lists a tar archive, which may be compressed, by reading it through. Its members can be
// opened until closers are run, and that is quickest in the order of the list.
func Tar(ctx context.Context, archive *Member, closers *table.Closers) ([]*Member, error) {
	t := &tarball{ctx: ctx, archive: archive}
	closers.Add(t.close)
	members, err := t.list()
	if errors.Is(err, tar.ErrHeader) {
		return nil, errors.New("the tar archive is damaged")
	}
	return lastOfEachName(members), table.ReadError(err)
}

// A tarball can be read only from its start. It keeps the cursors that members were
// read with, so that the next member is reached from the nearest one before it.
type tarball struct {
	ctx     context.Context
	archive *Member

	mu   sync.Mutex
	idle []*cursor
}

func (t *tarball) list() ([]*Member, error) {
	c, err := t.newCursor()
	if err != nil {
		return nil, err
	}
	defer c.closers.Close()
	var members []*Member
	byName := map[string]*Member{}
	for c.passed <= MostMembers {
		header, err := c.next()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, c.stream) // The checksum of the compression comes last.
			return members, err
		}
		if err != nil {
			return nil, err
		}
		number := c.passed
		member := &Member{Name: cleanName(header.Name), Size: header.Size}
		member.GDALPath = gdalPathIn("vsitar", t.archive, member.Name)
		member.Open = func() (io.ReadCloser, error) { return t.open(number) }

		if target := byName[cleanName(header.Linkname)]; header.Typeflag == tar.TypeLink && target != nil {
			member.Size = target.Size
			member.Open = target.Open
		} else if header.Typeflag != tar.TypeReg && header.Typeflag != tar.TypeGNUSparse {
			continue
		}
		byName[member.Name] = member
		members = append(members, member)
	}
	return nil, fmt.Errorf("the archive is over the limit of %d members", MostMembers)
}

// open returns the bytes of the entry with a number, counted from 1.
func (t *tarball) open(number int) (_ io.ReadCloser, err error) {
	c := t.takeCursorBefore(number)
	if c == nil {
		if c, err = t.newCursor(); err != nil {
			return nil, err
		}
	}
	for c.passed < number {
		if _, err := c.next(); err != nil {
			return nil, errors.Join(err, c.closers.Close())
		}
	}
	return readCloser{c.entries, sync.OnceValue(func() error { return t.putBack(c) })}, nil
}

// takeCursorBefore returns the idle cursor that is nearest before an entry, or nil.
func (t *tarball) takeCursorBefore(number int) *cursor {
	t.mu.Lock()
	defer t.mu.Unlock()
	var nearest *cursor
	for _, c := range t.idle {
		if c.passed < number && (nearest == nil || c.passed > nearest.passed) {
			nearest = c
		}
	}
	t.idle = slices.DeleteFunc(t.idle, func(c *cursor) bool { return c == nearest })
	return nearest
}

func (t *tarball) putBack(c *cursor) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.idle = append(t.idle, c)
	if len(t.idle) <= mostIdleCursors {
		return nil
	}
	oldest := t.idle[0]
	t.idle = t.idle[1:]
	return oldest.closers.Close()
}

func (t *tarball) close() (err error) {
	for _, c := range t.idle {
		err = errors.Join(err, c.closers.Close())
	}
	return err
}

// A cursor is one reading of a tar archive.
type cursor struct {
	stream  io.Reader
	entries *tar.Reader
	passed  int // how many headers have been read
	closers table.Closers
}

func (t *tarball) newCursor() (*cursor, error) {
	raw, err := t.archive.Open()
	if err != nil {
		return nil, err
	}
	c := &cursor{closers: table.Closers{raw.Close}}
	if c.stream, _, err = Decompress(stop.Reader(t.ctx, raw), &c.closers); err != nil {
		return nil, errors.Join(err, c.closers.Close())
	}
	c.entries = tar.NewReader(unending{c.stream})
	return c, nil
}

func (c *cursor) next() (*tar.Header, error) {
	c.passed++
	header, err := c.entries.Next()
	if errors.Is(err, tar.ErrInsecurePath) {
		return header, nil
	}
	return header, err
}

// An unending reader treats its end as an error. A whole tar archive marks its own end,
// but package tar also accepts one that is cut off between two members.
type unending struct{ r io.Reader }

func (u unending) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
