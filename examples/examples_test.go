// Package examples_test builds each example as its reader would: in a module of its
// own, outside the checkout, without a network.
package examples_test

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// module is the folder of the reader's module.
type module string

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func (m module) write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(string(m), name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// run fails the test unless the command exits with the given status.
func (m module) run(t *testing.T, status int, env string, words ...string) (stdout, stderr string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var out, errs strings.Builder
	c := exec.CommandContext(ctx, words[0], words[1:]...)
	c.Dir, c.Stdout, c.Stderr = string(m), &out, &errs
	c.Env = append(c.Environ(), "GOPROXY=off", "GOWORK=off", "TWEMU_CACHE="+filepath.Join(string(m), "cache"), env)
	if err := c.Run(); c.ProcessState.ExitCode() != status {
		t.Fatalf("%v: %v, want status %d\n%s", words, err, status, &errs)
	}
	return out.String(), errs.String()
}

func (m module) heartbeat(t *testing.T, args string, into any) (stderr string) {
	t.Helper()
	stdout, stderr := m.run(t, 0, "FAULTY=", strings.Fields("./heartbeat "+args)...)
	if into != nil {
		if err := json.Unmarshal([]byte(stdout), into); err != nil {
			t.Fatalf("%s: %v in\n%s", args, err, stdout)
		}
	}
	return progressLine.ReplaceAllString(stderr, "")
}

// progressLine is what a command logs if a busy computer makes it last.
var progressLine = regexp.MustCompile(`(?m)^heartbeat: .* elapsed.*\n`)

// newModule builds the files as a module of the given name.
func newModule(t *testing.T, name string, files ...string) module {
	t.Helper()
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	m := module(t.TempDir())
	for _, path := range append(files, "../go.sum") {
		m.write(t, filepath.Base(path), read(t, path))
	}
	for _, command := range [][]string{
		{"go", "mod", "init", name},
		{"go", "mod", "edit", "-require", "github.com/twemu/twemu@v0.0.0", "-replace", "github.com/twemu/twemu=" + checkout},
		{"go", "build", "-mod=mod"},
	} {
		m.run(t, 0, "CGO_ENABLED="+os.Getenv("CGO_ENABLED"), command...)
	}
	return m
}

func TestFromAnotherModule(t *testing.T) {
	m := newModule(t, "heartbeat", "heartbeat/main.go", "testdata/faulty.go")
	t.Run("tutorial", m.testTutorial)
	t.Run("faulty", m.testFaultyModels)
	t.Run("inlining", m.testInlining)
}

func (m module) testInlining(t *testing.T) {
	code, _ := m.run(t, 0, "FAULTY=", "go", "tool", "objdump", "-s", `tw\.\(\*worker.*watchdog.*\)\.execute$`, "heartbeat")
	if !strings.Contains(code, "platform.(*Meter).touch(SB)") || strings.Contains(code, "platform.(*Proc).Write(SB)") {
		t.Error("a user's copy of the engines calls the hooks that the built-in ones inline")
	}
}

type result struct {
	Command, Digest string
	Seconds         float64
	Model           map[string]float64
}

func (m module) testTutorial(t *testing.T) {
	// A study keeps its costs however busy the computer is, and with them predictions repeat.
	m.write(t, "once.yaml", "end: 60\nworkload: {name: heartbeat, servers: 16, loss: 0.3}\nfactors:\n  procs: [2, 4]\n")
	m.heartbeat(t, "sweep once.yaml -o once", nil)
	costs, _ := filepath.Glob(filepath.Join(string(m), "once", "measured", "*"))
	if len(costs) != 1 {
		t.Fatalf("the study has measured %v", costs)
	}
	small := " --set workload.servers=16 --set workload.loss=0.3 --end 60 --format json --costs once/measured/" + filepath.Base(costs[0])
	var sequential, checked result
	alarms := m.heartbeat(t, "run --protocol seq"+small, &sequential)
	if lines := strings.Count(alarms, "\n"); lines == 0 || float64(lines) != sequential.Model["alarms"] {
		t.Errorf("%d lines of output for the results %v", lines, sequential.Model)
	}
	for _, how := range []string{"--protocol tw", "--protocol cmb --machine myrinet", "--protocol ctw --set placement=traffic", "--machine native --procs 2"} {
		var r result
		if output := m.heartbeat(t, "run "+how+small, &r); r.Digest != sequential.Digest || !strings.HasSuffix(output, alarms) || strings.Count(output, "alarm") != strings.Count(alarms, "alarm") {
			t.Errorf("%s: digest %s, want %s, and output\n%s", how, r.Digest, sequential.Digest, output)
		}
	}
	if output := m.heartbeat(t, "check"+small, &checked); checked.Digest != sequential.Digest || output != "" {
		t.Errorf("check: digest %s, want %s, and output %q", checked.Digest, sequential.Digest, output)
	}
	var comparison struct{ Native result }
	if m.heartbeat(t, "compare --machine multicore --procs 2 --runs 1"+small, &comparison); comparison.Native.Digest != sequential.Digest {
		t.Errorf("compare: digest %s, want %s", comparison.Native.Digest, sequential.Digest)
	}

	var advice struct{ Ranking []result }
	if output := m.heartbeat(t, "advise --procs 4"+small, &advice); output != "" {
		t.Errorf("advise printed %q", output)
	}
	for _, entry := range advice.Ranking {
		var again result
		args, named := strings.CutPrefix(entry.Command, "heartbeat ")
		if m.heartbeat(t, args+" --format json", &again); !named || again.Seconds != entry.Seconds {
			t.Errorf("%s took %v s, and was ranked with %v s", entry.Command, again.Seconds, entry.Seconds)
		}
	}
	if len(advice.Ranking) < 4 {
		t.Errorf("the ranking lacks a protocol: %v", advice.Ranking)
	}

	m.write(t, "study.yaml", "end: 20\nreplications: 2\nfactors:\n  protocol: [tw, cmb]\n  workload.timeout: [1.5, 3.5]\n")
	m.heartbeat(t, "sweep study.yaml -o study", nil)
	if runs := read(t, filepath.Join(string(m), "study", "runs.csv")); strings.Count(runs, "\n") != 1+8 {
		t.Errorf("want eight runs, have\n%s", runs)
	}
}

func (m module) testFaultyModels(t *testing.T) {
	const at = `LP 2, at time 7[,:] `
	everywhere := []string{"run", "run --protocol cmb", "run --machine native --procs 2", "advise --procs 2", "check"}
	for _, c := range []struct {
		workload string
		commands []string
		status   int
		want     string
	}{
		{"slice", []string{"run", "advise", "check"}, 2, `state.items is a slice`},
		{"past", everywhere, 1, at + `sends to LP 1 for time 3, which is in the past`},
		{"nowhere", everywhere, 1, at + `sends to LP 4, which does not exist`},
		{"nan", everywhere, 1, at + `sends to LP 1 for time NaN`},
		{"panic", everywhere, 1, at + `panics: .*divide by zero\s+main.divide\s+\S+faulty.go:\d+`},
		{"hasty", []string{"run --protocol cmb", "run --protocol ctw", "check"}, 1, at + `breaks its stated lookahead.*delay 0.25`},
		{"stuck", []string{"run --protocol seq --machine native"}, 1, `time does not advance.*at time 7, the last at LP 2`},
		{"global", []string{"run", "advise --procs 2 --machine native"}, 1, `history differs.*the check command`},
		{"global", []string{"check"}, 1, at + `state was not restored.*state.seen was 1, and then 2`},
		{"random", []string{"check"}, 1, at + `the handler is not deterministic.*state.seen`},
		{"links", []string{"run --protocol cmb", "run --protocol ctw", "check"}, 1, `Links function, given 0, panics: no map`},
		{"place", everywhere, 1, `Place function, given 3, panics: .*\s+main.divide`},
		{"class", []string{"run --procs 1 --set protocol.scheduler=wgs", "check"}, 1, `Class function, given 0, panics`},
		{"barrier", []string{"run"}, 1, `Barrier function, given \S+ panics: no way`},
		{"build", everywhere, 1, `workload build: the function that builds the model panics: no parts`},
		{"nil", []string{"run"}, 2, `workload nil has no model`},
	} {
		for _, command := range c.commands {
			_, stderr := m.run(t, c.status, "FAULTY=yes", strings.Fields("./heartbeat "+command+" --workload "+c.workload)...)
			if !regexp.MustCompile(c.want).MatchString(stderr) || strings.Contains(stderr, "goroutine") {
				t.Errorf("%s of %s: want %s, have\n%s", command, c.workload, c.want, stderr)
			}
		}
	}
}

func TestEachTutorialShowsItsWholeExample(t *testing.T) {
	for _, c := range []struct {
		example, page string
		under         int
	}{{"heartbeat/main.go", "../docs/models.md", 80}, {"fattree/main.go", "../docs/larger-models.md", 120}} {
		source := read(t, c.example)
		if lines := strings.Count(source, "\n"); lines >= c.under || !strings.Contains(read(t, c.page), source) {
			t.Errorf("%s has %d lines, or %s does not have it as it is", c.example, lines, c.page)
		}
	}
}
