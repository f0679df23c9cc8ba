package lake

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/textfile"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	logFolder = "_delta_log/"
	// newestReader is the last version of the protocol. Later changes come as named features.
	newestReader = 3
	// mostDataFiles bounds what a log can make a reader remember.
	mostDataFiles = 2_000_000
)

// harmlessFeatures are the reader features that leave a data file's rows as they are,
// and the two whose use is looked for: a table may have them and not use them.
var harmlessFeatures = []string{
	"timestampNtz", "typeWidening", "v2Checkpoint", "vacuumProtocolCheck", "variantType", "variantShredding",
	"columnMapping", "deletionVectors",
}

// An action is a line of a commit, or a row of a checkpoint. It has one of its fields.
type action struct {
	Add      *dataFile
	Remove   *dataFile
	Sidecar  *dataFile
	MetaData *metaData
	Protocol *protocol
}

type dataFile struct {
	Path           string // a URI
	DeletionVector *struct{}
}

type metaData struct {
	PartitionColumns []string
	Configuration    map[string]string
}

type protocol struct {
	MinReaderVersion int
	ReaderFeatures   []string
}

// A snapshot is the state of a table after some of its log.
type snapshot struct {
	members map[string]*archive.Member
	tempDir string

	live     map[string]bool // whether each data file, by its decoded path, has a deletion vector
	metaData metaData
	protocol protocol
}

// DeltaFiles returns the data files of a Delta table's latest version. members are
// all the files of the table, by their paths from its root.
func DeltaFiles(members map[string]*archive.Member, tempDir string) ([]*archive.Member, error) {
	log, err := logToReplay(slices.Collect(maps.Keys(members)))
	if err != nil {
		return nil, err
	}
	s := &snapshot{members: members, tempDir: tempDir, live: map[string]bool{}}
	for len(log) > 0 {
		sidecars, err := s.replay(log[0])
		if err != nil {
			return nil, fmt.Errorf("the Delta table's log is damaged at %s: %w", words.Quote(path.Base(log[0])), err)
		}
		log = append(sidecars, log[1:]...)
	}
	if err := s.checkFeatures(); err != nil {
		return nil, err
	}
	return s.dataFiles()
}

// replay applies one file of the log, and returns the sidecars in which a checkpoint goes on.
func (s *snapshot) replay(name string) (sidecars []string, err error) {
	actions, err := s.readActions(name)
	if err != nil {
		return nil, table.ReadError(err)
	}
	// A commit that gives a file a deletion vector both removes and adds it, in either order.
	for _, a := range actions {
		if a.Remove != nil {
			delete(s.live, a.Remove.name())
		}
	}
	for _, a := range actions {
		switch {
		case a.Add != nil:
			s.live[a.Add.name()] = a.Add.DeletionVector != nil
		case a.MetaData != nil:
			s.metaData = *a.MetaData
		case a.Protocol != nil:
			s.protocol = *a.Protocol
		case a.Sidecar != nil && !strings.HasPrefix(name, sidecarFolder):
			sidecars = append(sidecars, sidecarFolder+path.Base(a.Sidecar.name()))
		}
	}
	if len(s.live) > mostDataFiles {
		return nil, errTooLong
	}
	return sidecars, nil
}

var errTooLong = fmt.Errorf("it is over the limit of %d files", mostDataFiles)

func (f *dataFile) name() string { return textfile.Unescape(f.Path) }

func (s *snapshot) readActions(name string) ([]action, error) {
	member := s.members[name]
	if member == nil {
		return nil, errors.New("it is missing")
	}
	if strings.HasSuffix(name, ".parquet") {
		return readCheckpoint(member, s.tempDir)
	}
	text, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer text.Close()
	return readCommit(text)
}

// readCommit reads one action a line. A V2 checkpoint may have this form too.
func readCommit(text io.Reader) ([]action, error) {
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, table.MaxRecord)
	var actions []action
	for number := 1; lines.Scan(); number++ {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		var a action
		if json.Unmarshal(lines.Bytes(), &a) != nil {
			return nil, fmt.Errorf("line %d is not a whole action", number)
		}
		if actions = append(actions, a); len(actions) > mostDataFiles {
			return nil, errTooLong
		}
	}
	if lines.Err() == nil && actions == nil {
		return nil, errors.New("it is empty")
	}
	return actions, lines.Err()
}

func unsupported(feature string) error {
	return fmt.Errorf("this Delta table uses %s, which cannot be read; %s", feature, exportAdvice)
}

func (s *snapshot) checkFeatures() error {
	if version := s.protocol.MinReaderVersion; version > newestReader {
		return unsupported(fmt.Sprint("version ", version, " of the protocol"))
	}
	for _, feature := range s.protocol.ReaderFeatures {
		if !slices.Contains(harmlessFeatures, strings.TrimSuffix(feature, "-preview")) {
			return unsupported("the feature " + words.Quote(feature))
		}
	}
	if mode := s.metaData.Configuration["delta.columnMapping.mode"]; mode != "" && !strings.EqualFold(mode, "none") {
		return unsupported("column mapping")
	}
	return nil
}

func (s *snapshot) dataFiles() ([]*archive.Member, error) {
	var files []*archive.Member
	for _, name := range slices.Sorted(maps.Keys(s.live)) {
		member := s.members[path.Clean(name)]
		switch {
		case s.live[name]:
			return nil, unsupported("deletion vectors")
		case member == nil && (path.IsAbs(name) || strings.Contains(name, ":/")):
			return nil, unsupported("files outside its folder, as a shallow clone does")
		case member == nil:
			return nil, fmt.Errorf("the Delta table lacks its file %s; was all of it copied?", words.Quote(name))
		case !s.pathHasPartitions(name):
			return nil, unsupported("partitions whose values are not in the names of its folders")
		}
		files = append(files, member)
	}
	if files == nil {
		return nil, errors.New("the Delta table has no rows")
	}
	return files, nil
}

// pathHasPartitions reports whether a file lies in KEY=VALUE folders, from which Parquet gets those columns.
func (s *snapshot) pathHasPartitions(name string) bool {
	return strings.Count(path.Dir(name), "=") >= len(s.metaData.PartitionColumns)
}
