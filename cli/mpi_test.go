//go:build mpi && linux

package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform/ranks"
)

// onMPI runs a user's program, in a folder of its own, with the MPI that the environment selects.
type onMPI struct{ dir, program, mpiexec string }

type ended struct {
	stdout, stderr string
	status         int
}

// run calls meanwhile, if that is set, once the run is under way. It fails the test if a process is left.
func (m onMPI) run(t *testing.T, line string, meanwhile func(*os.Process)) ended {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	words := strings.Fields(strings.NewReplacer("mpiexec", m.mpiexec, "MODEL", m.program).Replace(line))
	var stdout strings.Builder
	stderr := &watched{seen: make(chan struct{})}
	c := exec.CommandContext(ctx, words[0], words[1:]...)
	c.Dir, c.Stdout, c.Stderr, c.WaitDelay = m.dir, &stdout, stderr, 10*time.Second
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	if meanwhile != nil {
		select {
		case <-stderr.seen:
		case <-ctx.Done():
		}
		meanwhile(c.Process)
	}
	if _ = c.Wait(); ctx.Err() != nil {
		t.Fatalf("%s hangs:\n%s", line, &stderr.text)
	}
	for patience := time.Now().Add(10 * time.Second); m.isRunning(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(patience) {
			t.Fatalf("%s has left a process", line)
		}
	}
	return ended{stdout.String(), stderr.text.String(), c.ProcessState.ExitCode()}
}

// watched is a stream that tells when the model's output has begun.
type watched struct {
	text strings.Builder
	seen chan struct{}
}

func (w *watched) Write(data []byte) (int, error) {
	if !strings.Contains(w.text.String(), "output") && strings.Contains(string(data), "output") {
		close(w.seen)
	}
	return w.text.Write(data)
}

func (m onMPI) isRunning() bool {
	programs, _ := filepath.Glob("/proc/[0-9]*/exe")
	for _, link := range programs {
		if target, _ := os.Readlink(link); strings.HasPrefix(target, m.program) {
			return true
		}
	}
	return false
}

func (m onMPI) file(name string) string {
	text, _ := os.ReadFile(filepath.Join(m.dir, name))
	return string(text)
}

func (e ended) result(t *testing.T) (r experiment.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(e.stdout), &r); err != nil || e.status != 0 {
		t.Fatalf("status %d, %v:\n%s%s", e.status, err, e.stdout, e.stderr)
	}
	return r
}

var (
	outputLine = regexp.MustCompile(`(?m)^output .*\n`)
	ourLine    = regexp.MustCompile(`(?m)^mpimodel: (?:[^sw]|w[^a]).*`) // but a warning, or where a run stopped
)

func TestOnMPI(t *testing.T) {
	m := onMPI{dir: t.TempDir(), mpiexec: cmp.Or(os.Getenv(ranks.LauncherVariable), "mpiexec")}
	m.program = filepath.Join(m.dir, "mpimodel")
	t.Setenv("TWEMU_CACHE", filepath.Join(m.dir, "cache"))
	t.Setenv(ranks.PatienceVariable, "5s")
	if text, err := exec.CommandContext(t.Context(), "go", "build", "-tags", "mpi", "-o", m.program, "./testdata/mpimodel").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	t.Run("a run", m.testRun)
	t.Run("warnings of the library", m.testWarningsOfTheLibrary)
	t.Run("failures", m.testFailures)
	t.Run("interruptions", m.testInterruptions)
	t.Run("memory", m.testMemory)
	t.Run("calibration", m.testCalibration)
}

func (m onMPI) testRun(t *testing.T) {
	const run = "MODEL run --format json --set handler=100instr --record events.csv "
	alone := m.run(t, run+"--machine native --protocol seq", nil)
	want, events := alone.result(t), m.file("events.csv")
	for _, line := range []string{
		run + "--machine mpi --procs 2", run + "--machine mpi --procs 3 --protocol cmb --set placement=traffic",
		"mpiexec -n 2 " + run + "--machine mpi --protocol ctw", "mpiexec -n 3 " + run + "--machine mpi --procs 2",
	} {
		e := m.run(t, line, nil)
		if got := e.result(t); got.Digest != want.Digest || got.Model["last"] != want.Model["last"] || got.Messages == 0 || m.file("events.csv") != events {
			t.Errorf("%s: %+v, or its recording differs", line, got)
		}
		if output := strings.Join(outputLine.FindAllString(e.stderr, -1), ""); output != alone.stderr {
			t.Errorf("%s prints\n%s", line, e.stderr)
		}
	}
}

// UCX warns of a device that does not exist, and by default on the standard output.
func (m onMPI) testWarningsOfTheLibrary(t *testing.T) {
	t.Setenv("UCX_NET_DEVICES", "none-such")
	m.run(t, "mpiexec -n 2 MODEL run --machine mpi --format json --set handler=100instr", nil).result(t)
}

func (m onMPI) testFailures(t *testing.T) {
	const run = " run --machine mpi --no-baseline --set handler=100instr --record kept.csv "
	binary, _ := os.ReadFile(m.program)
	for name, text := range map[string][]byte{"mpimodel-other": append(binary, 0), "kept.csv": []byte("as it was")} {
		if err := os.WriteFile(filepath.Join(m.dir, name), text, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	for line, want := range map[string]string{
		"MODEL" + run + "--procs 2 --set workload.how=panic":              "LP 3, at time .*panics: boom",
		"MODEL" + run + "--procs 2 --set workload.how=nil":                "LP 3, at time .*nil pointer",
		"mpiexec -n 2 MODEL" + run + "--set workload.how=panic":           "LP 3, at time .*panics: boom",
		"MODEL" + run + "--procs 2 --set workload.how=kill":               "ended unexpectedly.*(signal 9|Killed)",
		"MODEL" + run + "--procs 2 --set workload.how=stuck --timeout 2s": "time limit",
		"mpiexec -n 2 MODEL" + run + "--procs 3":                          "needs 3 processes, and 2 were started",
		"mpiexec -n 1 MODEL" + run + ": -n 1 MODEL" + run + "--seed 2":    "process 1 has other settings",
		"mpiexec -n 1 MODEL" + run + ": -n 1 MODEL-other" + run:           "process 1, on .*, runs another binary",
		"mpiexec -n 1 MODEL" + run + ": -n 1 sleep 50":                    "not all 2 processes have joined",
		"env TWEMU_MPI_PATIENCE=5 MODEL" + run + "--procs 2":              "TWEMU_MPI_PATIENCE is .5., which is no length of time",
		"MODEL run --machine mpi --procs 2 --report run.html":             "cannot do across processes",
	} {
		e := m.run(t, line, nil)
		if said := ourLine.FindAllString(e.stderr, -1); e.status == 0 || len(said) != 1 || !regexp.MustCompile(want).MatchString(said[0]) || m.file("kept.csv") != "as it was" {
			t.Errorf("%s: status %d, and\n%s", line, e.status, outputLine.ReplaceAllString(e.stderr, ""))
		}
	}
}

func (m onMPI) testInterruptions(t *testing.T) {
	const run = "MODEL run --machine mpi --procs 2 --end inf --set handler=100instr --record unfinished.csv"
	for _, c := range []struct {
		line   string
		signal syscall.Signal
	}{{run, syscall.SIGINT}, {run + " --set workload.how=stuck-later --protocol cmb", syscall.SIGINT}, {"mpiexec -n 2 " + run, syscall.SIGINT}, {run, syscall.SIGKILL}} {
		e := m.run(t, c.line, func(p *os.Process) { _ = p.Signal(c.signal) })
		if c.signal == syscall.SIGINT && strings.HasPrefix(c.line, "MODEL") && (e.status != exitInterrupted || !strings.HasSuffix(e.stderr, "interrupted\n")) || m.file("unfinished.csv") != "" {
			t.Errorf("%s, after %v: status %d, and\n%s", c.line, c.signal, e.status, outputLine.ReplaceAllString(e.stderr, ""))
		}
	}
}

func (m onMPI) testMemory(t *testing.T) {
	for _, protocol := range []string{"tw", "cmb", "ctw"} {
		if r := m.run(t, "MODEL run --machine mpi --procs 2 --no-baseline --format json --end 70000 --set workload.how=flood --protocol "+protocol, nil).result(t); r.Messages != 700 {
			t.Errorf("%s: %d messages", protocol, r.Messages)
		}
	}
}

func (m onMPI) testCalibration(t *testing.T) {
	if e := m.run(t, "MODEL calibrate --mpi --quick -o cluster.yaml", nil); e.status != 0 || !strings.Contains(m.file("cluster.yaml"), "kind: cluster") {
		t.Fatalf("status %d:\n%s", e.status, e.stderr)
	}
	var c experiment.Comparison
	e := m.run(t, "MODEL compare --machine cluster.yaml --workload phold --procs 2 --end 50 --runs 2 --format json", nil)
	if err := json.Unmarshal([]byte(e.stdout), &c); err != nil {
		t.Fatalf("%v:\n%s", err, e.stderr)
	}
	if where, _ := c.Native.Experiment.Scalar("machine.name"); where != experiment.MPI || c.Error == nil || c.Native.Digest != c.Predicted.Digest {
		t.Errorf("the native run was on %s, with the error %v", where, c.Error)
	}
	var advice struct {
		Real string `json:"real_command"`
	}
	e = m.run(t, "MODEL advise --machine infiniband --set machine.processors=32 --procs 2 --workload phold --end 5 --set workload.grain=20us --format json", nil)
	if err := json.Unmarshal([]byte(e.stdout), &advice); err != nil {
		t.Fatalf("%v:\n%s", err, e.stderr)
	}
	if r := m.run(t, strings.Replace(advice.Real, "mpimodel", "MODEL", 1)+" --format json", nil).result(t); r.Procs != 2 || len(r.Hardware) > 0 {
		t.Errorf("%s gives %+v", advice.Real, r)
	}
}
