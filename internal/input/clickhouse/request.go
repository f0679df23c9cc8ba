package clickhouse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"
)

// A user's profile can have the server skip shards or stop at a limit, and send
// the part that it has as if it were the whole. These settings undo that. A
// read-only user may send them too, as long as they change nothing.
const wholeAnswer = "skip_unavailable_shards=0" +
	"&extremes=0" +
	"&read_overflow_mode=throw" +
	"&group_by_overflow_mode=throw" +
	"&result_overflow_mode=throw" +
	"&timeout_overflow_mode=throw" +
	"&sort_overflow_mode=throw" +
	"&distinct_overflow_mode=throw" +
	"&set_overflow_mode=throw" +
	"&join_overflow_mode=throw" +
	"&transfer_overflow_mode=throw"

// laterSettings are more of the kind, which older servers lack; the newest is last.
var laterSettings = []string{
	"&read_overflow_mode_leaf=throw",
	"&limit=0&offset=0",
	"&timeout_overflow_mode_leaf=throw",
}

// unknownSetting matches the error for a setting that the server lacks. Version 18
// uses the second form when it answers a read-only user.
var unknownSetting = regexp.MustCompile(`Code: 115\b|Cannot override setting`)

// readOnlyCode starts the error for a setting that a read-only user may not change.
const readOnlyCode = "Code: 164"

// run returns the answer to a query, under all the settings that the server knows.
// It drops the newest setting and asks again for as long as the server lacks one.
func (t *Table) run(ctx context.Context, id, query string) (io.ReadCloser, error) {
	later := laterSettings
	for {
		body, err := t.post(ctx, "query_id="+id+"&"+wholeAnswer+strings.Join(later, ""), query)
		if err == nil {
			return body, nil
		}
		if len(later) > 0 && unknownSetting.MatchString(err.Error()) {
			later = later[:len(later)-1]
			continue
		}
		if strings.Contains(err.Error(), readOnlyCode) {
			return nil, fmt.Errorf("%w\nunder that setting the answer could be incomplete; "+
				"build as a user who lacks it, or has readonly=2", err)
		}
		return nil, err
	}
}

// kill asks the server to stop the query with an id. It is for when ctx has ended, and gives up soon.
func (t *Table) kill(ctx context.Context, id string) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	if body, err := t.post(ctx, "", "KILL QUERY WHERE query_id = '"+id+"' ASYNC"); err == nil {
		_, _ = io.Copy(io.Discard, body) // The server kills as it writes the answer.
		_ = body.Close()
	}
}

// client follows no redirect, which would carry the password elsewhere.
var client = http.Client{
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// post sends a query once. The caller closes the body.
func (t *Table) post(ctx context.Context, settings, query string) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.endpoint+"?"+settings, strings.NewReader(query))
	if err != nil {
		return nil, err
	}
	request.SetBasicAuth(t.user, t.password)
	response, err := client.Do(request)
	if err != nil {
		if failure, ok := errors.AsType[*url.Error](err); ok {
			return nil, failure.Err // The URL would bury the cause under the settings.
		}
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		defer response.Body.Close()
		return nil, serverError(t.readMessage(response.Status+": ", response.Body))
	}
	return response.Body, nil
}

// errorStart is how each of ClickHouse's own errors starts.
const errorStart = "Code: "

// readMessage returns start and some of what follows it in rest, with the password hidden.
func (t *Table) readMessage(start string, rest io.Reader) string {
	const mostBytes = 16 << 10
	more, _ := io.ReadAll(io.LimitReader(rest, mostBytes)) // Whatever arrived is worth showing.
	message := start + string(more)
	if t.password == "" {
		return message
	}
	return strings.ReplaceAll(message, t.password, "***")
}

// serverError quotes one line of a message: ClickHouse's own error if there is one, or else the first.
func serverError(message string) error {
	const longestQuote = 500
	if i := strings.Index(message, errorStart); i >= 0 {
		message = message[i:]
	}
	line, _, _ := strings.Cut(strings.TrimSpace(message), "\n")
	line = line[:min(len(line), longestQuote)]
	return fmt.Errorf("ClickHouse answered: %s", strings.ToValidUTF8(line, ""))
}
