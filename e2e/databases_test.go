package e2e

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	_ "github.com/duckdb/duckdb-go/v2"
)

// The columns have names that need quoting, and that the query's own could clash with.
const kindColumn = "the \"kind\" `of` it"

// table returns rows of x, y, kind and weight, with the edges of the world and every kind of bad row.
func table(t *testing.T) (rows [][4]string) {
	t.Helper()
	for i, line := range strings.Fields(run(t, binary, "gen", "--rows", "60000"))[1:] {
		f := strings.Split(line, ",")
		rows = append(rows, [4]string{f[0], f[1], f[2], []string{"1", "2", "0.125", "0.1"}[i%4]})
	}
	return append(rows, [][4]string{
		{"180", "85.0511288", "a", "1"}, {"-180", "-85.0511288", " a ", "1"}, {"286.5", "0", "", "1"}, {"0", "0", "é,\t'x'\\", "5000000000"},
		{"", "1", "bad", "1"}, {"NaN", "1", "bad", "1"}, {"361", "1", "bad", "1"}, {"1", "86", "bad", "1"}, {"1", "-140", "bad", "1"},
		{"-100", "40", "light", "-1"}, {"-100", "40", "light", ""}, {"-100", "40", "light", "NaN"}, {"-100", "40", "light", "0"},
	}...)
}

func asCSV(rows [][4]string) string {
	var text strings.Builder
	for _, row := range rows {
		kind := row[2]
		if kind != "" {
			kind = `"` + kind + `"`
		}
		fmt.Fprintf(&text, "%s,%s,%s,%s\n", row[0], row[1], kind, row[3])
	}
	return text.String()
}

// agreesWithBuild checks, under several flags, that binning elsewhere gives the id, the rows and the skips that `build` does.
func agreesWithBuild(t *testing.T, rows [][4]string, elsewhere func(flags []string) string) {
	t.Helper()
	file := write(t, t.TempDir(), "points.csv", `x,y,"`+strings.ReplaceAll(kindColumn, `"`, `""`)+"\",n\n"+asCSV(rows))
	for _, options := range []string{
		"", "--weight n --max-zoom 20", "--extent -100,30,-90,45 --max-zoom 9", "--extent 170,-86,-99.5,86",
		"--crs plane --extent -120.1,25,-70,50.3 --weight n", "--crs 3857 --max-zoom 20",
	} {
		flags := append([]string{"--x", "x", "--y", "y", "--class", kindColumn}, strings.Fields(options)...)
		if got, want := elsewhere(flags), account(t, append(flags, file)...); got != want {
			t.Errorf("with %q got %s, want %s", options, got, want)
		}
	}
}

// buildPixels builds the answer to a query, which says its own grid and classes.
func buildPixels(t *testing.T, answer string) string {
	t.Helper()
	return account(t, "--pixels", answer)
}

// account builds a dataset, and returns its id with the count of rows read and skipped.
func account(t *testing.T, args ...string) string {
	t.Helper()
	var report struct {
		ID      string
		Rows    int
		Skipped map[string]int
		Time    map[string]string
		Sums    []string
		Weight  string
	}
	output := filepath.Join(t.TempDir(), "out.dtile")
	check(t, json.Unmarshal([]byte(run(t, binary, append([]string{"build", "--json", "-o", output}, args...)...)), &report))
	return fmt.Sprintf("%+v", report)
}

// dirtyRows are for a table whose columns are all text.
var dirtyRows = [][4]string{
	{"-100.5", "40", "it's", "2"}, {"-99", "41.25", "b", "1.5"}, {"", "40", "b", "1"}, {"west", "40", "b", "1"}, {"-99", "41", "b", "many"},
	{".", "40", "b", "1"},
}

func query(t *testing.T, dialect, table string, flags []string) string {
	t.Helper()
	return run(t, binary, append([]string{"sql", "--dialect", dialect, "--table", table}, flags...)...)
}

func openDuckDB(t *testing.T) *sql.DB {
	t.Helper()
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

var createTable = `CREATE TABLE "my points" (x double precision, y double precision, "` + strings.ReplaceAll(kindColumn, `"`, `""`) + `" text, n double precision)`

func TestDuckDB(t *testing.T) {
	db, rows := openDuckDB(t), table(t)
	_, err := db.Exec(createTable + `; COPY "my points" FROM '` + write(t, t.TempDir(), "rows.csv", asCSV(rows)) + `' (HEADER false, QUOTE '"', ESCAPE '"')`)
	check(t, err)
	agreesWithBuild(t, rows, func(flags []string) string {
		parts := filepath.Join(t.TempDir(), "parts")
		_, err := db.Exec("COPY (" + query(t, "duckdb", "main.my points", flags) + ") TO '" + parts + "' (FORMAT parquet, ROW_GROUP_SIZE 10000, ROW_GROUPS_PER_FILE 2)")
		check(t, err)
		return buildPixels(t, parts)
	})

	trips := write(t, t.TempDir(), "trips.csv", tripsCSV())
	_, err = db.Exec(createTrips + `; COPY trips FROM '` + trips + `' (HEADER false)`)
	check(t, err)
	tripsAgreeWithBuild(t, func(flags []string) string {
		answer := filepath.Join(t.TempDir(), "answer.parquet")
		_, err := db.Exec("COPY (" + query(t, "duckdb", "trips", flags) + ") TO '" + answer + "'")
		check(t, err)
		return buildPixels(t, answer)
	})
}

func TestPostgreSQL(t *testing.T) {
	bin := filepath.Dir(need(t, "/usr/lib/postgresql/*/bin/initdb", "initdb"))
	dir, err := os.MkdirTemp("", "postgres-*") //nolint:usetesting // Another user must be able to reach it.
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	port := strconv.Itoa(freePort(t))
	command := func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command(filepath.Join(bin, name), args...)
		if cmd.Dir = dir; os.Geteuid() == 0 { // PostgreSQL refuses to run as root.
			owner, err := user.Lookup("postgres")
			check(t, err)
			uid, _ := strconv.Atoi(owner.Uid)
			gid, _ := strconv.Atoi(owner.Gid)
			check(t, os.Chown(dir, uid, gid))
			cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}
		}
		return cmd
	}
	psql := func(statement, input string) (string, error) {
		cmd := command("psql", "-X", "-h", "127.0.0.1", "-p", port, "-U", "test", "-d", "postgres", "-c", statement)
		cmd.Stdin, cmd.Env = strings.NewReader(input), []string{"PGCLIENTENCODING=UTF8"}
		return attempt(cmd)
	}
	_, err = attempt(command("initdb", "-D", "data", "-U", "test", "-E", "UTF8", "--no-locale", "--no-sync"))
	check(t, err)
	start(t, command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", ""), func() error {
		_, err := psql(createTable, "")
		return err
	})
	rows := table(t)
	_, err = psql(`COPY "my points" FROM STDIN CSV`, asCSV(rows))
	check(t, err)
	binnedThere := func(flags []string) string {
		result, err := psql("COPY ("+query(t, "postgres", "public.my points", flags)+") TO STDOUT CSV HEADER", "")
		check(t, err)
		return buildPixels(t, write(t, t.TempDir(), "pixels.csv", result))
	}
	agreesWithBuild(t, rows, binnedThere)

	_, err = psql(`DROP TABLE "my points"; `+strings.ReplaceAll(createTable, "double precision", "text")+
		`; COPY "my points" FROM STDIN (FORMAT csv, NULL 'none'); ALTER TABLE "my points" ADD bin_x int`, asCSV(dirtyRows))
	check(t, err)
	agreesWithBuild(t, dirtyRows, binnedThere)

	_, err = psql(createTrips+"; COPY trips FROM STDIN CSV", tripsCSV())
	check(t, err)
	tripsAgreeWithBuild(t, func(flags []string) string {
		answer, err := psql("COPY ("+query(t, "postgres", "trips", flags)+") TO STDOUT CSV", "")
		check(t, err)
		return buildPixels(t, write(t, t.TempDir(), "answer.csv", answer))
	})
}
