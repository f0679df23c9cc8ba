package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A section is a heading of a page, with the commands and the pictures under it.
type section struct {
	heading  string
	commands []string
	pictures []string // names in docs/guide
}

var (
	shellBlock   = regexp.MustCompile("(?s)```sh\n(.*?)```")
	guidePicture = regexp.MustCompile(`\]\((?:docs/)?guide/([^)]+)\)`)
)

// readSections splits a page at its second-level headings. The first section has the page's title.
func readSections(t *testing.T, path string) (sections []section) {
	t.Helper()
	page, err := os.ReadFile(path)
	check(t, err)
	for text := range strings.SplitSeq(strings.TrimPrefix(string(page), "# "), "\n## ") {
		var s section
		s.heading, _, _ = strings.Cut(text, "\n")
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			joined := strings.ReplaceAll(block[1], "\\\n", "")
			s.commands = slices.AppendSeq(s.commands, strings.SplitSeq(strings.TrimSpace(joined), "\n"))
		}
		for _, link := range guidePicture.FindAllStringSubmatch(text, -1) {
			s.pictures = append(s.pictures, link[1])
		}
		sections = append(sections, s)
	}
	return sections
}

// A reader follows the docs in a folder of their own.
type reader struct {
	dir    string
	server string // the URL of the section's server
}

func (r *reader) path(name string) string { return filepath.Join(r.dir, name) }

var cdnDownload = regexp.MustCompile(`^curl -fLO (https://unpkg\.com/\S+)$`)

// enter runs a command as written, except that a server gets a free port, and npm's files stand in for the CDN's.
func (r *reader) enter(t *testing.T, command string) {
	t.Helper()
	if download := cdnDownload.FindStringSubmatch(command); download != nil {
		// hostPage checks the version, and serves the package under /npm.
		local := hostPage(t, download[1]) + cdn.ReplaceAllString(download[1], "/npm/$1/")
		command = "curl -fLO " + local
	}
	const setUp = `cd "$1"; PATH="$2:$PATH"; shift 2; `
	shell := []string{"-euo", "pipefail", "-c"}
	if strings.HasPrefix(command, "densitile serve ") {
		r.server = serve(t, "bash", append(shell, setUp+"exec "+command+` "$@"`, "bash", r.dir, filepath.Dir(binary))...)
		return
	}
	cmd := exec.Command("bash", append(shell, setUp+command, "bash", r.dir, filepath.Dir(binary))...)
	if _, err := attempt(cmd); err != nil {
		t.Fatalf("%s\n%v", command, err)
	}
}

// follow runs a section's commands, checks their results, and then looks at its pictures or renews them.
func (r *reader) follow(t *testing.T, s section, checkResults func(*testing.T, *reader)) {
	t.Helper()
	if checkResults == nil || len(s.commands) == 0 {
		t.Fatalf("%q has %d commands, and needs some, and a check of their results", s.heading, len(s.commands))
	}
	for _, command := range s.commands {
		r.enter(t, command)
	}
	checkResults(t, r)
	for _, name := range s.pictures {
		assertColourful(t, r.path(name))
		kept := filepath.Join("../docs/guide", name)
		if *update {
			picture, err := os.ReadFile(r.path(name))
			check(t, err)
			check(t, os.WriteFile(kept, picture, 0o644))
		}
		_, err := os.Stat(kept)
		check(t, err)
	}
}

func TestTheGuide(t *testing.T) {
	r := &reader{dir: t.TempDir()}
	sections := readSections(t, "../docs/guide.md")
	if len(sections) != len(guideChecks) {
		t.Errorf("the guide has %d sections, and there are %d checks", len(sections), len(guideChecks))
	}
	for _, s := range sections {
		t.Run(s.heading, func(t *testing.T) { r.follow(t, s, guideChecks[s.heading]) })
	}
}

func TestTheFirstScreenOfTheREADME(t *testing.T) {
	r := &reader{dir: t.TempDir()}
	r.enter(t, "densitile demo --save .")
	r.follow(t, readSections(t, "../README.md")[0], func(t *testing.T, r *reader) {
		t.Setenv("VIEWPORT", "1200x600")
		v := r.photograph(t, r.server+"#view=3,-44,34&sets=closed&value=mean:wind&time=2003/2005", "viewer.png")
		isTile := func(url string) bool { return strings.Contains(url, "/tiles/storms/default/3/") }
		if len(v.Errors) > 0 || !slices.ContainsFunc(v.Requests, isTile) {
			t.Errorf("the viewer asked for %q, and its console has %q", v.Requests, v.Errors)
		}
	})
}
