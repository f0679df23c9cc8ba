package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/densitile/densitile/internal/text/safecsv"
	"github.com/densitile/densitile/internal/text/words"
)

// A console is where a command writes: results to out, and all else to log.
// Its methods escape control codes, since much of what is printed comes from users' files.
type console struct {
	out io.Writer
	log io.Writer
}

// lines is an argument of printf or logf that may have several lines. A plain string is kept to one.
type lines string

// A watchedWriter remembers its first failure, so that no command can end well without its results.
type watchedWriter struct {
	io.Writer
	err error
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
}

// printf writes a result. A failure to write is reported when the command ends.
func (c console) printf(format string, args ...any) { printSafely(c.out, format, args) }

// logf writes a message for a person.
func (c console) logf(format string, args ...any) { printSafely(c.log, format, args) }

// say is logf for one whole line.
func (c console) say(message string) { c.logf("%s\n", message) }

func printSafely(w io.Writer, format string, args []any) {
	safeArgs := make([]any, len(args))
	for i, arg := range args {
		safeArgs[i] = arg
		if text, ok := arg.(string); ok {
			safeArgs[i] = words.Printable(text)
		}
	}
	_, _ = io.WriteString(w, words.PrintableLines(fmt.Sprintf(format, safeArgs...)))
}

// printJSON also escapes the control codes that JSON allows as they are, which changes no value.
func printJSON(con console, value any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	var safe bytes.Buffer
	for _, r := range text.String() {
		if r != '\n' && words.IsControl(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	_, err := safe.WriteTo(con.out)
	return err
}

// newCSV returns a writer of results. A value keeps its line breaks, in quotes, unless a terminal would obey them.
func (c console) newCSV() *safecsv.Writer {
	out := safecsv.NewWriter(c.out)
	out.Escape = words.PrintableLines
	if isTerminal(c.out) {
		out.Escape = words.Printable
	}
	return out
}

func isTerminal(w io.Writer) bool {
	if watched, ok := w.(*watchedWriter); ok {
		w = watched.Writer
	}
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
