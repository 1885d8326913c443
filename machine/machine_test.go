package machine_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

func wantBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}

func TestEveryValueHasItsProvenance(t *testing.T) {
	needsNone := regexp.MustCompile(`^(#|$| *\w+:$|(format|kind|name|description|checked): )`)
	marked := regexp.MustCompile(`: \S+(, \w+: \S+)* +# (sourced|measured|fitted|assumed): \S`)
	for _, name := range machine.Names() {
		text, _ := configs.Read(configs.Machines, name)
		for line := range strings.SplitSeq(string(text), "\n") {
			if !needsNone.MatchString(line) && !marked.MatchString(line) {
				t.Errorf("%s: %s", name, line)
			}
		}
		if m := load(t, name); m.Name != name || m.Description == "" || m.Checked == "" {
			t.Errorf("%s describes itself as %+v", name, m)
		}
	}
}

func TestResolvedSettingsGiveTheSameMachine(t *testing.T) {
	for _, name := range machine.Names() {
		m := load(t, name, "processors=3", "clock=777.7MHz", "costs.enqueue=1us+5instr")
		text, err := json.Marshal(m.Section())
		if err != nil {
			t.Fatal(err)
		}
		saved, err := conf.Parse("saved", text)
		if err != nil {
			t.Fatal(err)
		}
		again, err := machine.Decode(saved)
		if err != nil {
			t.Fatal(err)
		}
		if !maps.Equal(probed(t, m), probed(t, again)) {
			t.Errorf("%s differs once saved as %s", name, text)
		}
	}
}

func TestOpen(t *testing.T) {
	text, _ := configs.Read(configs.Machines, "sequent")
	file := filepath.Join(t.TempDir(), "mine.yaml")
	if err := os.WriteFile(file, []byte(strings.Replace(string(text), "64KiB", "64", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := decode(file)
	wantBadInput(t, err, `mine.yaml:17: cache.size: "64" needs a unit`)
	_, err = decode("myrnet")
	wantBadInput(t, err, `did you mean "myrinet"?`)
	_, err = decode("absent.yaml")
	wantBadInput(t, err, "absent.yaml: ")
	if m := load(t, "Cluster"); m.Name != "infiniband" || m.Kind != "cluster" {
		t.Errorf("cluster is %+v", m)
	}
}

func TestImpossibleValuesAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"ksr2", "format=2", "install a newer twemu"},
		{"ksr2", "kind=ksr", `did you mean "ksr2"?`},
		{"ksr2", "processors=1089", "give at most 1088"},
		{"ksr2", "clock=0", "clock: must be at least 1MHz"},
		{"ksr2", "ring.slot=3", `did you mean "slots"?`},
		{"ksr2", "ring.clock=50GHz", "must take longer than a hit"},
		{"ksr2", "ring.other_ring=100cycles", "at least the 150cycles"},
		{"ksr2", "subcache.block=4KiB", "at most 32 sub-blocks"},
		{"ksr2", "local_cache.subpage=32B", "at least subcache.subblock"},
		{"ksr2", "local_cache.page=12KiB", "must be a power of two"},
		{"ksr2", "local_cache.size=24MiB", "try 16MiB"},
		{"ksr2", "costs.enqeue=5instr", `costs.enqeue: unknown step; did you mean "enqueue"?`},
		{"ksr2", "costs.enqueue=1h", "must be at most"},
		{"sequent", "cache.line=24B", "must be a power of two"},
		{"sequent", "cache.ways=3", "power of two of sets"},
		{"sequent", "cache.size=1KiB", "give fewer ways"},
		{"sequent", "cache.size=8GiB", "too large to emulate"},
		{"sequent", "bus.miss=1cycles", "must take longer than a hit"},
		{"myrinet", "processors=4097", "at most 4096"},
		{"myrinet", "packet=41B", "such as 40B or 64B"},
		{"myrinet", "switch.ports=7", "give an even number"},
		{"myrinet", "switch.link=0", "must be at least"},
		{"myrinet", "mfm.window=0", "must be at least 1"},
		{"myrinet", "caches=[]", "give at least one item"},
		{"myrinet", "caches[1].shared_by=2", "must divide"},
		{"server", "caches[0].shared_by=2", "write 1"},
		{"server", "caches[1].size=16KiB", "which it includes"},
		{"server", "caches[2].latency=5cycles", "at least the 12cycles"},
		{"server", "caches[2].size=1000001B", "whole number of sets"},
		{"server", "cores_per_group=7", "multiple of cores_per_group"},
		{"server", "transfer.same_group=0", "longer than a first-level hit"},
		{"cm5", "cores_per_node=4", "same_node: is missing"},
	} {
		_, err := decode(c[0], c[1])
		wantBadInput(t, err, c[2])
	}
}

func TestMoreProcessorsThanThereAre(t *testing.T) {
	_, err := load(t, "sequent").Hardware(64)
	wantBadInput(t, err, "--set machine.processors=64")
	_, err = load(t, "sequent").Hardware(0)
	wantBadInput(t, err, "at least 1")
	for _, name := range machine.Names() {
		hardware(t, name, 1088, "processors=1088")
	}
}

func TestCostsComeFromTheTableOrTheFile(t *testing.T) {
	const instruction = 250 * units.Nanosecond
	costs := hardware(t, "sequent", 1, "costs.enqueue=1us+2instr").Costs
	if got := costs.Ops[platform.OpEnqueue]; got != units.Microsecond+2*instruction {
		t.Errorf("enqueue takes %v", got)
	}
	if got := costs.Ops[platform.OpLoop]; got != units.Duration(platform.Ops[platform.OpLoop].Instructions)*instruction {
		t.Errorf("loop takes %v", got)
	}
}
