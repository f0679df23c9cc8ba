package geopackage

import (
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/table"
)

// A column is one of a table's.
type column struct {
	name string
	// declared is its type, in upper case. SQLite lets it hold values of any other.
	declared string
	// inUTC is true if it holds instants in UTC, which are then given with no zone, as Parquet's are.
	inUTC bool
}

func (c *column) holdsTimes() bool { return c.declared == "DATETIME" || c.declared == "TIMESTAMP" }

// findZone sets inUTC by the column's first value. The standard wants a zone
// on every time, but writers leave it off those that are merely local.
func (c *column) findZone(db *sql.DB, tableName string) error {
	if !c.holdsTimes() {
		return nil
	}
	query := fmt.Sprintf("SELECT +%[1]s FROM %[2]s WHERE %[1]s <> '' LIMIT 1", quote(c.name), quote(tableName))
	var first string
	if err := db.QueryRow(query).Scan(&first); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	t, hasZone, _ := parseTime(first)
	c.inUTC = hasZone && isUTC(t)
	return nil
}

func isUTC(t time.Time) bool {
	_, offset := t.Zone()
	return offset == 0
}

// text returns a value as it would come from a Parquet column of the same type.
func (c *column) text(value any) []byte {
	switch v := value.(type) {
	case int64:
		if c.declared == "BOOLEAN" {
			return strconv.AppendBool(nil, v != 0)
		}
	case string:
		if c.holdsTimes() || c.declared == "DATE" {
			return c.timeText(v)
		}
	}
	return plainText(value)
}

// timeText leaves as it is any text that would lose something by being rewritten.
func (c *column) timeText(text string) []byte {
	t, hasZone, ok := parseTime(text)
	switch {
	case !ok:
	case c.declared == "DATE":
		if t.Format(time.TimeOnly) == "00:00:00" {
			return t.AppendFormat(nil, time.DateOnly)
		}
	case c.inUTC && isUTC(t) || !hasZone:
		return table.AppendTime(nil, t.UTC())
	}
	return []byte(text)
}

var (
	zonedLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z07", "2006-01-02T15:04Z07:00"}
	localLayouts = []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly}
)

// parseTime reads ISO 8601, with a T or a space before the time of day.
func parseTime(text string) (t time.Time, hasZone, ok bool) {
	text = strings.Replace(text, " ", "T", 1)
	const dateLength = len(time.DateOnly)
	hasZone = len(text) > dateLength && strings.ContainsAny(text[dateLength:], "Z+-")
	layouts := localLayouts
	if hasZone {
		layouts = zonedLayouts
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil {
			return t, hasZone, true
		}
	}
	return t, false, false
}

// plainText returns a value as a CSV file would have it. A blob stays as it is.
func plainText(value any) []byte {
	switch v := value.(type) {
	case nil:
		return nil
	case []byte:
		return v
	case float64:
		return table.AppendFloat(nil, v)
	}
	return fmt.Append(nil, value)
}
