package compatibility_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"reflect"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/cli"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
	"github.com/twemu/twemu/workloads/flow"
	"github.com/twemu/twemu/workloads/mobile"
	"github.com/twemu/twemu/workloads/multistage"
	"github.com/twemu/twemu/workloads/pcs"
	"github.com/twemu/twemu/workloads/phold"
	"github.com/twemu/twemu/workloads/torus"
)

// program is the main function of a user's program. The script "record" compiles the files
// program*_test.go against the release, so they may use only what that exported. If they stop
// compiling, so do users' programs: mend the API, and leave these files as they are.
func program() {
	tw.RegisterScheduler("lightest", func() tw.Scheduler { return lightest{} })
	if os.Args[1] != "library" {
		cli.Main(depots, twemu.Model("fixed", 10, newDepots(depotDefaults)))
	}
	report := map[string]any{}
	useWorkload(report)
	useResult(report)
	useMachine(report)
	succeed(json.NewEncoder(os.Stdout).Encode(map[string]any{"api": report}))
}

func succeed(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// are compiles only if its arguments have the type T.
func are[T any](...T) {}

func useWorkload(report map[string]any) {
	w := depots
	are[string](w.Name, w.About)
	are[sim.Time](w.End)
	report["workload"] = fmt.Sprintln(w.Name, w.End, w.Defaults().(*depotSettings).Depots)
	report["ends"] = []sim.Time{phold.End, pcs.End, mobile.End, flow.End, torus.End, multistage.End}
	report["kinds"] = fmt.Sprint(reflect.TypeFor[sim.Time]().Kind(), reflect.TypeFor[sim.LP]().Kind())

	w.Name, w.About, w.End = "renamed", "A copy with other defaults", 5
	w.Defaults = func() any {
		settings := depotDefaults
		settings.Depots = 3
		return &settings
	}
	r, err := twemu.Run(context.Background(), twemu.Experiment{Workloads: []twemu.Workload{w}, Set: []string{"handler=120instr"}, NoBaseline: true})
	succeed(err)
	report["renamed"] = fmt.Sprintln(r.Plan.Workload, r.Digest, r.Committed, r.Speedup == nil)

	_, err = twemu.Run(context.Background(), twemu.Experiment{Workloads: []twemu.Workload{w}, Set: []string{"workload.depots=1"}})
	report["bad_input"] = twemu.IsBadInput(err)
}

func useResult(report map[string]any) {
	outputs = 0
	r, err := twemu.Run(context.Background(), twemu.Experiment{
		Base: "experiments/depots.yaml", Set: []string{"procs=3", "protocol.scheduler=lightest"}, Workloads: []twemu.Workload{depots},
	})
	succeed(err)
	are[int](r.Procs)
	are[string](r.Digest)
	are[int64](r.Committed, r.Processed, r.Messages, r.RolledBack, r.Rollbacks, r.AntiMessages, r.ReusedMessages, r.Coasted, r.Cancelbacks,
		r.GVTRounds, r.PeakBuffers, r.NullMessages, r.NullRequests, r.Iterations)
	are[float64](r.Seconds, r.EventRate, r.Efficiency, r.RollbackFrequency, r.RollbackLength, r.UndoneGrain, r.BlockedSeconds, r.ANIW, r.ANEW, r.HostSeconds)
	are[*float64](r.Speedup, r.SequentialSeconds)
	are[map[string]float64](r.Breakdown, r.Hardware, r.Model, r.Tuned)
	are[[]string](r.Warnings, r.Plan.Notes, r.Experiment.Keys())
	are[units.Duration](r.Timing.Elapsed, r.Timing.Spent[0][0], r.Timing.Costs[0])
	are[int64](r.Timing.Steps[0][0])
	are[string](r.Figures[0].Name, r.Scalars()[0].Name, r.Details()[0].Value)
	are[float64](r.Figures[0].Value)
	succeed(r.Verify(r.Committed, r.Digest))
	r.SetBaseline(2 * r.Seconds)

	scheduler, _ := r.Experiment.Scalar("protocol.scheduler")
	p := r.Plan
	report["result"] = map[string]any{
		"digest": r.Digest, "committed": r.Committed, "model": r.Model, "outputs": outputs, "speedup": *r.Speedup, "scheduler": scheduler,
		"plan": fmt.Sprintln(p.Machine.Name, p.Procs, p.End, p.Seed, p.Protocol, p.Workload, p.LPs(), p.LPName(2)),
	}
	text, err := json.Marshal(r)
	succeed(err)
	var stored twemu.Result
	succeed(json.Unmarshal(text, &stored))
	report["read_back"] = fmt.Sprintln(stored.Digest, stored.Experiment.Has("machine.kind"))
}

func useMachine(report map[string]any) {
	settings, err := machine.Open("machines/server.yaml")
	succeed(err)
	settings = settings.Clone()
	succeed(settings.Set("processors", "128", "the program"))
	m, err := machine.Decode(settings)
	succeed(err)
	hardware, err := m.Hardware(4)
	succeed(err)
	layout, setting := m.Layout(), m.Settings()[0]
	are[string](setting.Key, setting.Default, setting.Allowed, setting.Doc)
	are[bool](setting.Required, layout.CacheOnly)
	are[units.Duration](hardware.Latency, layout.Hit)
	report["machine"] = fmt.Sprintln(m.Name, m.Kind, m.Processors, m.Section().Has("clock"), hardware.Processors,
		layout.Line, layout.Caches[0].Name, layout.Caches[0].Size, layout.Neighbours[0].Name, layout.Neighbours[0].Proc)
}
