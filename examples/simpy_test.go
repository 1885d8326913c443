package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twemu/twemu"
)

func TestARecordedSimPyModelReplays(t *testing.T) {
	const python = "/usr/bin/python3" // the one that Debian's SimPy is for
	if exec.CommandContext(t.Context(), python, "-c", "from simpy import Environment").Run() != nil {
		if os.Getenv("TWEMU_CI") != "" {
			t.Fatal("SimPy is not installed")
		}
		t.Skip("SimPy is not installed")
	}
	trace := filepath.Join(t.TempDir(), "carwash.csv")
	module("simpy").run(t, 0, "PYTHONDONTWRITEBYTECODE=1", python, "carwash.py", trace)
	r, err := twemu.Run(t.Context(), twemu.Experiment{Set: []string{"workload=" + trace, "machine=multicore", "procs=2"}})
	if err != nil {
		t.Fatal(err)
	}
	// Each car has five callbacks: it arrives, starts, is served, is washed and frees its machine. Its turn also has the resource look at its queue.
	const cars = 100
	if r.Committed < 6*cars || r.Committed > 6*cars+2 || r.Model["lps"] < cars+1 || r.Model["lps"] > cars+2 || r.Model["first_events"] > 2 || r.Breakdown["useful_work"] < 6*cars*200e-9 {
		t.Errorf("%d events, %v, %v", r.Committed, r.Model, r.Breakdown)
	}
	const woken = `
import sys, simpy, record
env = record.Recorded(sys.stdout)
alarm = env.timeout(5)
def sleeper():
    try: yield alarm
    except simpy.Interrupt: pass
def waker(other):
    yield env.timeout(1)
    other.interrupt()
for name in "abc": (last := env.process(sleeper())).lp = name
env.process(waker(last)).lp = "waker"
env.run()`
	rows, _ := module("simpy").run(t, 0, "PYTHONDONTWRITEBYTECODE=1", python, "-c", woken)
	for _, want := range []string{",a,5,", ",b,5,", ",c,1,"} {
		if !strings.Contains(rows, want) {
			t.Errorf("no event %s in\n%s", want, rows)
		}
	}
}
