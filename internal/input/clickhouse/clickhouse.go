// Package clickhouse runs a query over ClickHouse's HTTP interface and streams
// its result as CSV. It gives the whole answer or an error, never a part.
package clickhouse

import (
	"cmp"
	"errors"
	"net"
	"net/url"
	"os"
	"strings"
)

// A Table is a table on a server, and the credentials for reading it.
type Table struct {
	// Name is DB.TABLE.
	Name string
	// Address is the URL that the table was given as. It holds no password.
	Address string

	endpoint string
	user     string
	password string
}

// IsAddress reports whether an input names a table.
func IsAddress(input string) bool {
	return strings.HasPrefix(input, "clickhouse://") || strings.HasPrefix(input, "clickhouses://")
}

// Parse reads clickhouse://[USER@]HOST[:PORT]/DB.TABLE, or clickhouses:// for
// TLS. The password comes from CLICKHOUSE_PASSWORD, and is in no error.
func Parse(address string) (*Table, error) {
	u, err := url.Parse(address)
	if err != nil || !namesOnlyATable(u) {
		return nil, errors.New("a ClickHouse address is clickhouse://[USER@]HOST:PORT/DB.TABLE, " +
			"with any password in CLICKHOUSE_PASSWORD")
	}
	if _, hasPassword := u.User.Password(); hasPassword {
		return nil, errors.New("take the password out of the ClickHouse address, and put it in CLICKHOUSE_PASSWORD")
	}
	return &Table{
		Name:     strings.TrimPrefix(u.Path, "/"),
		Address:  address,
		endpoint: endpointOf(u),
		user:     cmp.Or(u.User.Username(), os.Getenv("CLICKHOUSE_USER"), "default"),
		password: os.Getenv("CLICKHOUSE_PASSWORD"),
	}, nil
}

// namesOnlyATable refuses a query, a fragment, and an @ in the path. Any of them may be
// part of a password that holds a ?, a # or a /, and the address is shown in errors.
func namesOnlyATable(u *url.URL) bool {
	hasTable := u.Hostname() != "" && len(u.Path) > len("/")
	return hasTable && u.RawQuery == "" && u.Fragment == "" && !strings.Contains(u.Path, "@")
}

// endpointOf returns the URL of a server's HTTP interface.
func endpointOf(u *url.URL) string {
	if u.Scheme == "clickhouses" {
		return "https://" + net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), "8443")) + "/"
	}
	return "http://" + net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), "8123")) + "/"
}
