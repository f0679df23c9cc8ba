package main

import (
	"bytes"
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

// printf writes a result. Like fmt.Printf, it leaves a failure to write unreported.
func (c console) printf(format string, args ...any) { printSafely(c.out, format, args) }

// logf writes a message for a person.
func (c console) logf(format string, args ...any) { printSafely(c.log, format, args) }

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

// newCSV returns a writer of results. A value keeps its line breaks, which CSV quotes, unless a terminal would obey them.
func (c console) newCSV() *safecsv.Writer {
	out := safecsv.NewWriter(c.out)
	out.Escape = words.PrintableLines
	if isTerminal(c.out) {
		out.Escape = words.Printable
	}
	return out
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
