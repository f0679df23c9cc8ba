package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

func TestSamplePrintsDotsAndNamesWhatIsWrong(t *testing.T) {
	data := kit.Build(t, []kit.Point{{Lon: 10, Lat: 10, Kind: "=ash", Shade: "dark", Weight: 3}, {Lon: -100, Lat: -40, Kind: "elm", Shade: "light", Weight: 1}}, 16)
	for _, c := range []struct {
		args   string
		status int
		lines  int
		want   string
	}{
		{"--zoom 2", 0, 3, ",'=ash\n"},
		{"--zoom 2 --by shade --filter kind:elm", 0, 2, ",light\n"},
		{"--zoom 2 --filter kind:elm --filter shade:dark", 0, 1, "x,y,class\n"},
		{"--zoom 2 --method random", 0, 3, "x,y,class\n"},
		{"--zoom 2 --method random --size 4", 0, 5, ",elm\n"},
		{"--zoom 2 --metrics", 0, 8, `"ECSr": 0`},
		{"--zoom 2 --method random --size 5", exitFailure, 0, "more than the 4 points"},
		{"--zoom 2 --method random --size 0", exitFailure, 0, "outside 1.."},
		{"--zoom 2 --metrics --filter kind:elm --filter shade:dark", exitFailure, 0, "no points match"},
		{"--zoom 2 --style heat", exitFailure, 0, "is not sample"},
		{"--zoom 25", exitFailure, 0, "zoom 25"},
		{"--zoom 2 --size 4", exitUsage, 0, "--size needs --method random"},
		{"", exitUsage, 0, "--zoom"},
	} {
		out, log, status := densitile(t, append([]string{"sample", data}, strings.Fields(c.args)...)...)
		if status != c.status || strings.Count(out, "\n") != c.lines || !strings.Contains(out+log, c.want) {
			t.Errorf("%s: exit %d, output %q, log %q", c.args, status, out, log)
		}
	}
}

func TestSamplingKeepsMoreOutliersAndRareClassesThanChance(t *testing.T) {
	for _, name := range []string{"CrowdsourcedMapping", "diamonds", "forest_covtype", "mnist_tsne"} {
		data := filepath.Join(t.TempDir(), "set.dtile")
		succeed(t, "build", kit.Conformance(t, "data/sampling/"+name+".csv"), "--crs", "plane", "-o", data)
		var tree, random metrics
		kit.Check(t, json.Unmarshal([]byte(succeed(t, "sample", data, "--zoom", "2", "--metrics")), &tree))
		kit.Check(t, json.Unmarshal([]byte(succeed(t, "sample", data, "--zoom", "2", "--metrics", "--method", "random")), &random))
		t.Logf("%s\nkd-tree %+v\nrandom  %+v", name, tree, random)
		if tree.Size != random.Size || tree.ECSr > random.ECSr/2 || tree.ESRr >= random.ESRr {
			t.Errorf("%s: the kd-tree does not beat chance by enough", name)
		}
	}
}

// metrics is the JSON of --metrics.
type metrics struct {
	Size                   int
	PDDr, PCDr, ESRr, ECSr float64
}
