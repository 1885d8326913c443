package examples_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// machines runs the example, and returns both of its outputs.
func (m module) machines(t *testing.T, status int, args string) string {
	t.Helper()
	stdout, stderr := m.run(t, status, "", strings.Fields("./machines "+args)...)
	return stdout + stderr
}

func decodeOutput[T any](t *testing.T, m module, args string) (value T) {
	t.Helper()
	stdout, _ := m.run(t, 0, "", strings.Fields("./machines "+args+" --format json")...)
	if err := json.Unmarshal([]byte(stdout), &value); err != nil {
		t.Fatalf("%s: %v in\n%s", args, err, stdout)
	}
	return value
}

func wantMatch(t *testing.T, text, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(text) {
		t.Errorf("want %s, have\n%s", pattern, text)
	}
}

// The compiler refuses another module anything that is internal to twemu.
func TestKindsOfMachineFromAnotherModule(t *testing.T) {
	sources, err := filepath.Glob("machines/*.*")
	if err != nil {
		t.Fatal(err)
	}
	m := newModule(t, "machines", append(sources, "testdata/namesake.go")...)
	t.Run("runs", m.testRunsOnNewKinds)
	t.Run("probe", m.testProbeOfNewKinds)
	t.Run("files", m.testFilesOfNewKinds)
}

func (m module) testRunsOnNewKinds(t *testing.T) {
	type run struct {
		Digest   string
		Seconds  float64
		Hardware map[string]float64
	}
	const small = "run --end 10 --procs 6 --set workload.lookahead=0.5 --machine "
	want := decodeOutput[run](t, m, small+"sequent").Digest
	for _, c := range []struct{ machine, figure, slower string }{{"crossbar", "bank_wait", "occupancy=1us"}, {"mesh", "hops", "hop=20us"}} {
		for _, protocol := range []string{"tw", "cmb", "ctw"} {
			args := small + c.machine + " --protocol " + protocol
			plain, slower := decodeOutput[run](t, m, args), decodeOutput[run](t, m, args+" --set machine."+c.slower)
			if plain.Digest != want || slower.Digest != want || plain.Hardware[c.figure] <= 0 || slower.Seconds <= plain.Seconds {
				t.Errorf("%s: %+v, and with %s %+v; want the digest %s", args, plain, c.slower, slower, want)
			}
		}
	}
}

func (m module) testProbeOfNewKinds(t *testing.T) {
	crossbar, mesh := decodeOutput[map[string]float64](t, m, "probe crossbar"), decodeOutput[map[string]float64](t, m, "probe mesh --set machine.hop=1us")
	for name, pair := range map[string][2]float64{
		"a miss":                     {crossbar["memory_latency"], 100e-9},
		"a forwarded miss":           {crossbar["remote_miss_any"], 150e-9},
		"five hops more to a corner": {mesh["one_way_latency_far_corner"] - mesh["one_way_latency"], 5e-6},
		"the links' bandwidth":       {mesh["network_bandwidth"], 500e6},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-3 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
	m.write(t, "fit.yaml", "machine: crossbar\nparameters: [{key: forward, from: 0ns, to: 200ns}]\n"+
		"measurements: [{metric: remote_miss_any, value: 220ns, set: [machine.processors=2]}]\n")
	m.machines(t, 0, "fit fit.yaml -o fitted.yaml")
	wantMatch(t, read(t, filepath.Join(string(m), "fitted.yaml")), `forward: 120ns +# fitted`)
}

func (m module) testFilesOfNewKinds(t *testing.T) {
	wantMatch(t, m.machines(t, 0, "list machines"), `crossbar +An imagined multiprocessor(?s:.*)ksr2(?s:.*)mesh +An imagined`)
	shown := m.machines(t, 0, "show mesh")
	if shown != read(t, "machines/mesh.yaml") {
		t.Errorf("show prints\n%s", shown)
	}
	m.write(t, "mine.yaml", strings.Replace(shown, "columns: 4", "columns: 5", 1))
	wantMatch(t, m.machines(t, 2, "run --machine mine.yaml"), `mine.yaml:31: columns: must divide the 16 processors`)
	wantMatch(t, m.machines(t, 0, "run --machine mine.yaml --set machine.processors=10 --end 5"), `on 10 processors of mesh(?s:.*)link utilisation`)
	wantMatch(t, m.machines(t, 2, "run --machine crossbar --set machine.bank=2"), `unknown key; did you mean "banks"`)
	wantMatch(t, m.machines(t, 2, "probe crossbar --set machine.banks=0"), `banks: must be at least 1`)

	wantMatch(t, m.machines(t, 0, "show torus"), `workload:\n  name: torus(?s:.*)'machines show machine torus' prints`)
	wantMatch(t, m.machines(t, 0, "show machine torus"), `kind: torus\nname: torus`)
	wantMatch(t, m.machines(t, 2, "show machine phold"), `there is no machine "phold"`)
}
