// Package clickhouse runs a query over ClickHouse's HTTP interface and streams
// its result as CSV.
package clickhouse

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// A Table is one on a server.
type Table struct {
	// Name is DB.TABLE, and Address is the URL that it was given as.
	Name, Address string

	endpoint       string
	user, password string
}

// IsAddress reports whether an input names a table.
func IsAddress(input string) bool {
	return strings.HasPrefix(input, "clickhouse://") || strings.HasPrefix(input, "clickhouses://")
}

// Parse reads clickhouse://[USER@]HOST[:PORT]/DB.TABLE, or clickhouses:// for
// TLS. The password comes from CLICKHOUSE_PASSWORD, and is in no error.
func Parse(address string) (*Table, error) {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" || len(u.Path) < 2 || u.RawQuery != "" || u.Fragment != "" || strings.Contains(u.Path, "@") {
		return nil, errors.New("a ClickHouse address is clickhouse://[USER@]HOST:PORT/DB.TABLE, with any password in CLICKHOUSE_PASSWORD")
	}
	if _, has := u.User.Password(); has {
		return nil, errors.New("take the password out of the ClickHouse address, and put it in CLICKHOUSE_PASSWORD")
	}
	scheme, port := "http", "8123"
	if u.Scheme == "clickhouses" {
		scheme, port = "https", "8443"
	}
	return &Table{
		Name: u.Path[1:], Address: address,
		endpoint: scheme + "://" + net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), port)) + "/",
		user:     cmp.Or(u.User.Username(), os.Getenv("CLICKHOUSE_USER"), "default"),
		password: os.Getenv("CLICKHOUSE_PASSWORD"),
	}, nil
}

// client follows no redirect, which would carry the password elsewhere.
var client = http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Counts runs a query whose first two columns are pixels and whose last is a
// count. Reading the CSV fails if the server does at any point, even after a 200.
func (t *Table) Counts(ctx context.Context, query string) (io.ReadCloser, error) {
	body, err := t.run(ctx, query+"\nFORMAT TabSeparatedWithNames")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Address, err)
	}
	csv, into := io.Pipe()
	go func() {
		defer body.Close()
		into.CloseWithError(t.convert(into, bufio.NewReaderSize(body, 1<<20)))
	}()
	return csv, nil
}

// A user's profile can have the server skip shards or stop at a limit, and send
// the part that it has as if it were the whole. These settings undo that. A
// read-only user may send them too, as long as they change nothing.
const wholeAnswer = "skip_unavailable_shards=0&extremes=0&read_overflow_mode=throw&group_by_overflow_mode=throw&result_overflow_mode=throw" +
	"&timeout_overflow_mode=throw&sort_overflow_mode=throw&distinct_overflow_mode=throw&set_overflow_mode=throw&join_overflow_mode=throw&transfer_overflow_mode=throw"

// laterSettings are more of the kind, which older servers lack; the newest is last.
var laterSettings = []string{"&read_overflow_mode_leaf=throw", "&limit=0&offset=0", "&timeout_overflow_mode_leaf=throw"}

// unknownSetting has the second form when version 18 answers a read-only user.
var unknownSetting = regexp.MustCompile(`Code: 115\b|Cannot override setting`)

// run returns the answer to a query, under all the settings that the server knows.
func (t *Table) run(ctx context.Context, query string) (body io.ReadCloser, err error) {
	for n := len(laterSettings); n >= 0; n-- {
		body, err = t.post(ctx, wholeAnswer+strings.Join(laterSettings[:n], ""), query)
		if err == nil || !unknownSetting.MatchString(err.Error()) {
			break
		}
	}
	if err != nil && strings.Contains(err.Error(), "Code: 164") {
		err = fmt.Errorf("%w\nunder that setting the answer could be incomplete; build as a user who lacks it, or has readonly=2", err)
	}
	return body, err
}

func (t *Table) post(ctx context.Context, settings, query string) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.endpoint+"?"+settings, strings.NewReader(query))
	if err != nil {
		return nil, err
	}
	request.SetBasicAuth(t.user, t.password)
	response, err := client.Do(request)
	if cause, ok := errors.AsType[*url.Error](err); ok {
		return nil, cause.Err
	}
	if response.StatusCode != http.StatusOK {
		defer response.Body.Close()
		return nil, t.failure(response.Status+": ", response.Body)
	}
	return response.Body, nil
}

var unescape = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n", `\r`, "\r", `\'`, "'", `\0`, "\x00", `\b`, "\b", `\f`, "\f")

// convert checks each line, since the server reports a late error as text after the rows so far.
func (t *Table) convert(w io.Writer, body *bufio.Reader) error {
	out := csv.NewWriter(bufio.NewWriterSize(w, 64<<10))
	for columns, lines := 0, 0; ; lines++ {
		line, err := body.ReadString('\n')
		if errors.Is(err, io.EOF) && line == "" && lines > 0 {
			if lines == 1 {
				return errors.New("no row has a position and a weight that can be used; check --x, --y, --crs and --extent")
			}
			out.Flush()
			return out.Error()
		}
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		sound := len(fields) >= 3 && (columns == 0 && fields[0] == "x" ||
			len(fields) == columns && isNumber(fields[0]) && isNumber(fields[1]) && isNumber(fields[columns-1]))
		if err != nil || !sound {
			return t.failure(line, body)
		}
		for i := 2; i < len(fields) && strings.Contains(line, `\`); i++ {
			fields[i] = unescape.Replace(fields[i])
		}
		if columns = len(fields); out.Write(fields) != nil {
			return out.Error()
		}
	}
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// failure words what the server said, which starts with start and goes on in rest.
func (t *Table) failure(start string, rest io.Reader) error {
	more, _ := io.ReadAll(io.LimitReader(rest, 16<<10))
	text := start + string(more)
	if t.password != "" {
		text = strings.ReplaceAll(text, t.password, "***")
	}
	if i := strings.Index(text, "Code: "); i >= 0 {
		text = text[i:]
	} else if !strings.HasSuffix(start, ": ") {
		return errors.New("the answer broke off before its end")
	}
	text, _, _ = strings.Cut(strings.TrimSpace(text), "\n")
	return fmt.Errorf("ClickHouse answered: %s", strings.ToValidUTF8(text[:min(len(text), 500)], ""))
}
