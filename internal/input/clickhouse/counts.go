package clickhouse

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/input/sqlbin"
)

// Counts runs a query whose first two columns are pixels, as those of package
// sqlbin are, and returns its result as CSV. Reading that fails if the server does at
// any point, even after a 200. The caller closes it.
func (t *Table) Counts(ctx context.Context, query string) (io.ReadCloser, error) {
	id := "densitile-" + rand.Text()
	// A server that is still grouping has nothing to send, so it would not notice that no one listens.
	killIfStopped := func() {
		if ctx.Err() != nil {
			t.kill(ctx, id)
		}
	}
	body, err := t.run(ctx, id, query+"\nFORMAT TabSeparatedWithNames")
	if err != nil {
		killIfStopped()
		return nil, fmt.Errorf("%s: %w", t.Address, err)
	}
	reader, writer := io.Pipe()
	go func() {
		defer body.Close()
		writer.CloseWithError(t.copyAsCSV(writer, bufio.NewReaderSize(body, 1<<20)))
	}()
	return result{reader, killIfStopped}, nil
}

// A result does something more when it is closed.
type result struct {
	*io.PipeReader
	onClose func()
}

func (r result) Close() error {
	r.onClose()
	return r.PipeReader.Close()
}

// copyAsCSV converts an answer from tab-separated values. It checks each line, since
// the server reports a late error as text after the rows that it has already sent.
func (t *Table) copyAsCSV(w io.Writer, answer *bufio.Reader) error {
	line, err := answer.ReadString('\n')
	header := splitLine(line)
	if err != nil || !isHeader(header) {
		return t.lateError(line, answer)
	}
	out := csv.NewWriter(bufio.NewWriterSize(w, 64<<10))
	if err := out.Write(header); err != nil {
		return err
	}

	rows := 0
	for {
		line, err := answer.ReadString('\n')
		if errors.Is(err, io.EOF) && line == "" {
			break
		}
		fields := splitLine(line)
		if err != nil || !isRow(fields, len(header)) {
			return t.lateError(line, answer)
		}
		if err := out.Write(fields); err != nil {
			return err
		}
		rows++
	}
	if rows == 0 {
		return errors.New("the table has no rows")
	}
	out.Flush()
	return out.Error()
}

// splitLine returns the fields of a line of tab-separated values, unescaped.
func splitLine(line string) []string {
	fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
	if strings.Contains(line, `\`) {
		for i, field := range fields {
			fields[i] = sqlbin.Unescape(field)
		}
	}
	return fields
}

// isHeader reports whether fields could be x, y and more.
func isHeader(fields []string) bool { return len(fields) >= 3 && fields[0] == "x" }

// isRow reports whether fields are two pixels, and end with a count or a note.
func isRow(fields []string, columns int) bool {
	if len(fields) != columns {
		return false
	}
	last := fields[columns-1]
	return isNumber(fields[0]) && isNumber(fields[1]) && (sqlbin.IsNote(last) || isNumber(last))
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// lateError explains a line that is not part of the result.
func (t *Table) lateError(line string, rest io.Reader) error {
	message := t.readMessage(line, rest)
	if !strings.Contains(message, errorStart) {
		return errors.New("the answer broke off before its end")
	}
	return serverError(message)
}
