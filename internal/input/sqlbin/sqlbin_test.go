package sqlbin

import (
	"strings"
	"testing"
)

// e2e/ runs the queries. The ClickHouse there has an exact log, so it cannot show this.
func TestClickHouseIsNotAskedForItsApproximateLogarithm(t *testing.T) {
	query, err := Query{Dialect: "clickhouse", Table: "t", X: "lon", Y: "lat"}.SQL()
	if err != nil || strings.Contains(query, "log(") || strings.Contains(query, "ln(") {
		t.Errorf("got %s, %v", query, err)
	}
}

func TestNoAliasHidesAColumn(t *testing.T) {
	query, err := Query{Dialect: "clickhouse", Table: "t", X: "bin_x", Y: "lat", Classes: []string{"BIN__1"}}.SQL()
	if err != nil || !strings.Contains(query, "GROUP BY bin___x, bin___y, bin___class1,") {
		t.Errorf("got %s, %v", query, err)
	}
}

// Without the fences PostgreSQL matches each text against the pattern dozens of times.
func TestPostgreSQLWorksOutEachStepOnce(t *testing.T) {
	query, err := Query{Dialect: "postgres", Table: "t", X: "lon", Y: "lat"}.SQL()
	if err != nil || strings.Count(query, "OFFSET 0") != 3 {
		t.Errorf("got %s, %v", query, err)
	}
}
