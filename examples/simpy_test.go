package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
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
	// Each car arrives, starts, is served, is washed, leaves its machine and ends. The street and the run start and end.
	const cars = 100
	if r.Committed < 6*cars+2 || r.Committed > 6*cars+3 || r.Model["lps"] < cars+1 || r.Model["lps"] > cars+2 || r.Model["first_events"] > 2 || r.Breakdown["useful_work"] < 6*cars*200e-9 {
		t.Errorf("%d events, %v, %v", r.Committed, r.Model, r.Breakdown)
	}
}
