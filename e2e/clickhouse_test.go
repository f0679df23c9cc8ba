package e2e

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const (
	password        = "s3cret-word"
	clickHouseLogin = `<password>` + password + `</password><networks><ip>127.0.0.1</ip></networks><quota>default</quota>`
	clickHouseCap   = `<max_rows_to_group_by>100</max_rows_to_group_by><group_by_overflow_mode>break</group_by_overflow_mode>`
	clickHouseUsers = `<yandex><quotas><default/></quotas><profiles><default/><reader><readonly>1</readonly></reader><extremes><extremes>1</extremes></extremes>
		<capped>` + clickHouseCap + `</capped><locked>` + clickHouseCap + `<readonly>1</readonly></locked></profiles><users>
		<default><profile>default</profile>` + clickHouseLogin + `</default><reader><profile>reader</profile>` + clickHouseLogin + `</reader>
		<capped><profile>capped</profile>` + clickHouseLogin + `</capped><locked><profile>locked</profile>` + clickHouseLogin + `</locked>
		<extremes><profile>extremes</profile>` + clickHouseLogin + `</extremes></users></yandex>`
	clickHouseConfig = `<yandex><logger><console>1</console><level>warning</level></logger><listen_host>127.0.0.1</listen_host>
		<http_port>%d</http_port><tcp_port>%d</tcp_port><path>%s/</path><users_config>users.xml</users_config><timezone>UTC</timezone>
		<default_profile>default</default_profile><mark_cache_size>100000000</mark_cache_size>
		<remote_servers><pair>%s</pair></remote_servers></yandex>`
)

type shard struct {
	http, tcp int
	stop      func()
}

func (s shard) exec(statement string) error {
	_, err := s.ask(statement)
	return err
}

func (s shard) ask(statement string) (string, error) {
	response, err := http.Post(fmt.Sprintf("http://default:%s@127.0.0.1:%d/", password, s.http), "text/plain", strings.NewReader(statement))
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("%.100s: %s", statement, body)
	}
	return string(body), err
}

func startCluster(t *testing.T, rows [][4]string) []shard {
	t.Helper()
	server := need(t, "/usr/sbin/clickhouse-server", "clickhouse-server")
	shards := []shard{{http: freePort(t), tcp: freePort(t)}, {http: freePort(t), tcp: freePort(t)}}
	var members string
	for _, s := range shards {
		members += fmt.Sprintf("<shard><replica><host>127.0.0.1</host><port>%d</port><password>%s</password></replica></shard>", s.tcp, password)
	}
	columns := "(x Nullable(Float64), y Float64, `" + strings.ReplaceAll(kindColumn, "`", "\\`") + "` Nullable(String), n Nullable(Float64))"
	for i, s := range shards {
		dir := t.TempDir()
		write(t, dir, "users.xml", clickHouseUsers)
		cmd := exec.Command(server, "--config-file="+write(t, dir, "config.xml", fmt.Sprintf(clickHouseConfig, s.http, s.tcp, dir, members)))
		cmd.Dir = dir
		shards[i].stop = start(t, cmd, func() error { return s.exec("CREATE TABLE part " + columns + " ENGINE = Log") })
		insert := []byte("INSERT INTO part FORMAT TabSeparated\n")
		for j := i; j < len(rows); j += len(shards) {
			for k, field := range rows[j] {
				field = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "NaN", "nan").Replace(field)
				insert = append(append(insert, cmp.Or(field, `\N`)...), "\t\t\t\n"[k])
			}
		}
		check(t, s.exec(string(insert)))
	}
	check(t, shards[0].exec("CREATE TABLE points "+columns+" ENGINE = Distributed(pair, default, part)"))
	return shards
}

func TestClickHouseColumnTypes(t *testing.T) {
	server := startCluster(t, table(t)[:2])[0]
	check(t, server.exec(`CREATE TABLE typed (lon Decimal(9, 3), lat Nullable(Float32), n Decimal(9, 2),
		bin_x Enum8('a' = 1, 'b' = 2), code FixedString(3), day Date, size Nullable(UInt8), note String) ENGINE = Memory`))
	check(t, server.exec("INSERT INTO typed FORMAT TabSeparated\n"+
		"-73.5\t40.25\t1.5\ta\tq\t2024-02-29\t\\N\t\\\\N\n1\t\\N\t1\ta\tq\t2024-02-29\t1\t\n2.125\t3\t2\tb\trst\t2024-03-01\t200\t\"so\"\n"))
	file := write(t, t.TempDir(), "typed.csv", "lon,lat,n,bin_x,code,day,size,note\n-73.5,40.25,1.5,a,q,2024-02-29,,\\N\n2.125,3,2,b,rst,2024-03-01,200,\"\"\"so\"\"\"\n")
	flags := strings.Fields("--weight n --class bin_x --class code --class day --class size --class note")
	t.Setenv("CLICKHOUSE_PASSWORD", password)
	if got, want := buildID(t, append(flags, fmt.Sprintf("clickhouse://127.0.0.1:%d/default.typed", server.http))...), buildID(t, append(flags, file)...); got != want {
		t.Errorf("the id is %s, want %s", got, want)
	}
}

func TestClickHouseTextColumnsAndItsOwnFormat(t *testing.T) {
	server := startCluster(t, table(t)[:2])[0]
	check(t, server.exec("CREATE TABLE dirty (x String, y Nullable(String), `"+strings.ReplaceAll(kindColumn, "`", "\\`")+"` String, n String) ENGINE = Memory"))
	check(t, server.exec("INSERT INTO dirty FORMAT CSV\n"+asCSV(dirtyRows)))
	agreesWithBuild(t, dirtyRows, func(flags []string) string {
		answer, err := server.ask(query(t, "clickhouse", "dirty", flags)) // It has no header, and escapes its text.
		check(t, err)
		return buildPixels(t, write(t, t.TempDir(), "answer", answer))
	})

	t.Setenv("CLICKHOUSE_PASSWORD", password)
	check(t, server.exec("CREATE TABLE heavy ENGINE = Memory AS SELECT 1.5 AS lon, 2.5 AS lat, 9e15 AS n FROM system.numbers LIMIT 2050"))
	for want, args := range map[string]string{"the weights add up": "heavy --weight n", "of the table's rows": "dirty --x x --y y --strict"} {
		command := fmt.Sprintf("build -o %s/out.dtile clickhouse://127.0.0.1:%d/default.%s", t.TempDir(), server.http, args)
		if _, err := attempt(exec.Command(binary, strings.Fields(command)...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}

func TestClickHouseTimesAndMeasures(t *testing.T) {
	server := startCluster(t, table(t)[:2])[0]
	check(t, server.exec(`CREATE TABLE trips (lon Float64, lat Float64, n Float64, pickup Nullable(DateTime), day Nullable(Date),
		year Int32, written Nullable(String), fare Nullable(Float64), tip Nullable(Decimal(9, 2)), note Nullable(String)) ENGINE = Log`))
	withNulls := strings.NewReplacer(",,", `,\N,`, ",\n", ",\\N\n")
	rows := withNulls.Replace(withNulls.Replace(tripsCSV())) // The first pass leaves every other one in a run of NULLs.
	check(t, server.exec("INSERT INTO trips FORMAT TabSeparated\n"+strings.ReplaceAll(rows, ",", "\t")))

	t.Setenv("CLICKHOUSE_PASSWORD", password)
	address := fmt.Sprintf("clickhouse://127.0.0.1:%d/default.trips", server.http)
	tripsAgreeWithBuild(t, func(flags []string) string { return account(t, append(flags, address)...) })
}

func TestClickHouseWithTwoShards(t *testing.T) {
	rows := table(t)
	shards := startCluster(t, rows)
	address := fmt.Sprintf("clickhouse://127.0.0.1:%d/default.points", shards[0].http)
	t.Setenv("CLICKHOUSE_PASSWORD", password)
	agreesWithBuild(t, rows, func(flags []string) string { return account(t, append(flags, address)...) })

	fails := func(want string) {
		t.Helper()
		output := write(t, t.TempDir(), "out.dtile", "yesterday's")
		_, err := attempt(exec.Command(binary, "build", address, "--x", "x", "--y", "y", "-o", output))
		kept, _ := os.ReadFile(output)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), password) || string(kept) != "yesterday's" {
			t.Errorf("want a failure with %q that keeps the output, got %v", want, err)
		}
	}
	want := buildID(t, address, "--x", "x", "--y", "y")
	for _, user := range []string{"reader", "extremes"} {
		if t.Setenv("CLICKHOUSE_USER", user); buildID(t, address, "--x", "x", "--y", "y") != want {
			t.Errorf("the user %s gets another dataset", user)
		}
	}
	t.Setenv("CLICKHOUSE_USER", "capped")
	fails("Limit for rows to GROUP BY exceeded")
	t.Setenv("CLICKHOUSE_USER", "locked")
	fails("could be incomplete")
	t.Setenv("CLICKHOUSE_USER", "default")
	shards[1].stop()
	fails("All connection tries failed")
	t.Setenv("CLICKHOUSE_PASSWORD", password+"?")
	fails("Wrong password")
}
