package design

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
)

func write(t *testing.T, path, text string) string {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t *testing.T, dir, text string, flags ...string) (*Study, error) {
	var overrides []Override
	for _, flag := range flags {
		key, value, _ := strings.Cut(flag, "=")
		overrides = append(overrides, Override{key, value, "--set " + flag})
	}
	return Open(t.Context(), experiment.NewCatalog(), write(t, filepath.Join(dir, "s.yaml"), text), overrides)
}

func mustOpen(t *testing.T, dir, text string, flags ...string) *Study {
	t.Helper()
	s, err := open(t, dir, text, flags...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSettingsMultiplyOnlyWhereTheyApply(t *testing.T) {
	for text, want := range map[string]string{
		"{protocol: [seq, tw], procs: [2, 4]}":                           "seq; tw 2; tw 4",
		"{protocol.saving: [copy, periodic], protocol: [cmb, tw]}":       "cmb; copy tw; periodic tw",
		"{protocol: [tw, cmb], protocol.gvt: [false, true]}":             "tw; cmb false; cmb true",
		"{protocol.interval: [2, 4], protocol.saving: [copy, periodic]}": "copy; 2 periodic; 4 periodic",
		"{machine: [myrinet, ksr2, native], machine.packet: [40B, 64B]}": "myrinet 40B; myrinet 64B; ksr2; native",
		"{workload: [flow, phold], workload.lps: [8, 16]}":               "flow; phold 8; phold 16",
	} {
		s := mustOpen(t, t.TempDir(), "factors: "+text)
		var have []string
		for _, c := range s.Combinations {
			have = append(have, regexp.MustCompile(`[a-z.]+=|,`).ReplaceAllString(s.Label(&c), ""))
		}
		if got := strings.Join(have, "; "); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestRunsGetTheirSettings(t *testing.T) {
	s := mustOpen(t, t.TempDir(), `
seed: 10
replications: 2
protocol: {name: tw, cancellation: lazy}
machine: {clock: 80MHz}
factors: {protocol: [cmb, tw], machine: [sequent], procs: [2, 4]}`, "protocol.nulls=receiver", "procs=3")
	var have []string
	for run := range s.Runs() {
		plan, err := s.Plan(t.Context(), run)
		if err != nil {
			t.Fatal(err)
		}
		settings, _ := plan.Settings()
		var words []string
		for _, key := range []string{"protocol.name", "protocol.cancellation", "protocol.nulls", "machine.clock", "procs", "seed"} {
			if value, ok := settings.Scalar(key); ok {
				words = append(words, value)
			}
		}
		have = append(have, strings.Join(words, " "))
	}
	if want := []string{"cmb receiver 80MHz 3 10", "cmb receiver 80MHz 3 11", "tw lazy 80MHz 3 10", "tw lazy 80MHz 3 11"}; !slices.Equal(have, want) {
		t.Errorf("have %q, want %q", have, want)
	}
}

func TestMistakesAreRefusedWithTheirLine(t *testing.T) {
	ten := "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]"
	for text, want := range map[string]string{
		"protocol.cancelation: [lazy]":         `:3: .*applies to no run.*did you mean protocol.cancellation`,
		"protocol.cancellation: [lazy, lazzy]": `:3: .*lazzy`,
		"protocol.interval: [2, 4]":            `:3: .*no effect`,
		"protocol.gvt: [true, false]":          `:3: .*true`,
		"machine.packet: [40B]":                `:3: .*no setting of ksr2`,
		"protocl: [tw]":                        `:3: .*did you mean protocol`,
		"model.lps: [1]":                       `:3: .*no section`,
		"protocol: [tw, cbm]":                  `:3: .*no protocol`,
		"protocol: {queue: [heap]}":            `:3: .*list of levels`,
		"seed: [1, 2]":                         `:3: .*replications`,
		"workload.grain: 1us, 2us":             `:3: .*brackets`,
		"{}":                                   `:\d: factors: is empty`,
		"procs: []":                            `:3: .*no levels`,
		"procs: [2, 0]":                        `:3: .*procs\[1\]`,
		"procs: [2, 4, 2]":                     `:3: .*twice`,
		"workload.grain: [1ms, 1000us]":        `:3: .*same experiment`,
		"protocol: [seq]\n  procs: [2, 4]":     `:4: .*one processor`,
		"end: " + ten + "\n  procs: " + ten + "\n  workload.lps: " + ten + "\n  workload.mean: " + ten: `:2: factors: .*100,000`,
	} {
		_, err := open(t, t.TempDir(), "replications: 100\nfactors:\n  "+text)
		if !input.IsBad(err) || !regexp.MustCompile(`s\.yaml`+want).MatchString(err.Error()) {
			t.Errorf("%s: have %v, want %s", text, err, want)
		}
	}
}

func TestFingerprintFollowsMeaningAndFiles(t *testing.T) {
	const study = "factors: {machine: [./m.yaml], procs: [2, 4]}\n"
	machine, _ := configs.Read(configs.Machines, "sequent")
	here, there := t.TempDir(), t.TempDir()
	write(t, filepath.Join(here, "m.yaml"), string(machine))
	write(t, filepath.Join(there, "m.yaml"), "# a copy\n"+string(machine))
	first := mustOpen(t, here, study)
	if mustOpen(t, there, study+"seed: 1\ndescription: the same").Fingerprint() != first.Fingerprint() {
		t.Error("a copy of the study is another study")
	}
	write(t, filepath.Join(here, "m.yaml"), regexp.MustCompile(`clock: \w+`).ReplaceAllString(string(machine), "clock: 77MHz"))
	if mustOpen(t, here, study).Fingerprint() == first.Fingerprint() {
		t.Error("another machine file is the same study")
	}
	if _, err := first.Plan(t.Context(), 0); !errors.Is(err, ErrChanged) {
		t.Errorf("a run after the change gives %v", err)
	}
}

func TestBuiltInStudiesCanRunEveryCombination(t *testing.T) {
	for _, name := range configs.Names(configs.Studies) {
		s, err := Open(t.Context(), experiment.NewCatalog(), name, nil)
		if err != nil || s.Description == "" || slices.ContainsFunc(s.Combinations, func(c Combination) bool { return c.refusal != nil }) {
			t.Errorf("%s is broken: %v", name, err)
		}
	}
}
