package conformance

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/experiment"
)

// run takes settings separated by spaces. Its baseline checks the digest.
func run(t *testing.T, settings ...string) *twemu.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result, err := twemu.Run(ctx, twemu.Experiment{Set: strings.Fields(strings.Join(settings, " "))})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func speedup(r *twemu.Result) float64 { return *r.Speedup }
func undone(r *twemu.Result) float64  { return float64(r.RolledBack) }
func rate(r *twemu.Result) float64    { return r.EventRate }

const (
	smallPHOLD = "machine=myrinet procs=8 end=3000 workload.lps=32 workload.population=96 workload.topology=full workload.mean=10 workload.grain=10us,90us,200us"
	smallRing  = "machine=myrinet procs=4 end=3000 workload.lps=4 workload.population=20 workload.topology=ring workload.mean=10 workload.grain=200us"
	smallPCS   = "machine=ksr2 procs=8 end=400 workload=pcs workload.width=16 workload.height=16 workload.mobility=0.2"
	smallFlow  = "machine=myrinet procs=32 end=20000 workload=flow workload.variance=25"
	smallROSS  = "machine=infiniband simulator=ross procs=2 end=150 workload.lps=64 workload.population=64 workload.lookahead=0.1 workload.remote=0.5"
	smallTorus = "machine=sequent procs=9 end=600 protocol=ctw protocol.algorithm=successors workload=torus"
)

// Each effect must come out of the engine and the machine: no code aims at any of them.
func TestEffectsEmerge(t *testing.T) {
	for name, c := range map[string]struct {
		base    string
		measure func(*twemu.Result) float64
		// rising lists set-ups, each of which must exceed the one before by a factor.
		rising []string
		factor float64
	}{
		"sender pools beat receiver pools on the KSR-2": {smallPCS, rate, []string{"protocol.pools=receiver", "protocol.pools=sender"}, 1.02},
		"lazy beats aggressive cancellation on flow":    {smallFlow, rate, []string{"protocol.cancellation=aggressive", "protocol.cancellation=lazy"}, 1.3},
		"incremental and periodic saving win on a large state": {smallPHOLD + " workload.state=16KiB workload.grain=10us", rate,
			[]string{"protocol.saving=copy", "protocol.saving=periodic", "protocol.saving=incremental"}, 1.1},
		"saving a whole partition costs more": {smallFlow + " procs=2", rate, []string{"protocol.unit=processor", "protocol.unit=lp"}, 1.1},
		"a larger ETA scale means fewer rollbacks": {smallRing + " protocol.optimism=eta", func(r *twemu.Result) float64 { return float64(r.Rollbacks) },
			[]string{"protocol.scale=200us", "protocol.scale=50us", "protocol.scale=0"}, 1.1},
		"a larger RETA scale means fewer rollbacks": {smallRing + " protocol.optimism=reta", func(r *twemu.Result) float64 { return float64(r.Rollbacks) },
			[]string{"protocol.scale=200us", "protocol.scale=50us", "protocol.scale=0"}, 1.1},
		"WGS lowers the grain of undone events": {smallPHOLD + " protocol.window=2", func(r *twemu.Result) float64 { return r.UndoneGrain },
			[]string{"protocol.scheduler=wgs", "protocol.scheduler=ltf"}, 1.04},
		"WGS can learn the grain": {smallPHOLD + " protocol.window=2 protocol.grain=learned", func(r *twemu.Result) float64 { return r.UndoneGrain },
			[]string{"protocol.scheduler=wgs", "protocol.scheduler=ltf"}, 1.04},
		"AC, which ignores time, undoes more": {smallPHOLD + " end=500", undone, []string{"protocol.scheduler=ltf", "protocol.scheduler=ac"}, 2},
		"the reports of SB take time":         {smallPHOLD + " end=500 workload.topology=hypercube", rate, []string{"protocol.scheduler=sb", "protocol.scheduler=ltf"}, 1.1},
		"a narrower window wastes less": {smallPHOLD + " protocol.optimism=window", func(r *twemu.Result) float64 { return r.Efficiency },
			[]string{"protocol.lead=100", "protocol.lead=5", "protocol.lead=1"}, 1.02},
		"fewer buffers slow a run down":       {smallPHOLD + " machine=ksr2 end=500", rate, []string{"protocol.buffers=13", "protocol.buffers=24", "protocol.buffers=auto"}, 1.05},
		"and on a network too":                {smallPHOLD + " end=500", rate, []string{"protocol.buffers=13", "protocol.buffers=40", "protocol.buffers=auto"}, 1.05},
		"a list is slower than a calendar":    {"machine=sequent protocol=seq end=4", rate, []string{"protocol.queue=list", "protocol.queue=splay", "protocol.queue=calendar"}, 1.2},
		"GVT helps CMB over little lookahead": {smallPHOLD + " protocol=cmb end=100 workload.lookahead=0.01", rate, []string{"protocol.gvt=false", "protocol.gvt=true"}, 1.1},
		"requests save null messages": {smallPHOLD + " protocol=cmb end=300 workload.lookahead=5 workload.population=640 protocol.batch=1", func(r *twemu.Result) float64 { return float64(r.NullMessages) },
			[]string{"protocol.nulls=receiver", "protocol.nulls=sender"}, 1.5},

		"larger groups of LPs undo more":           {smallROSS, undone, []string{"protocol.nkp=32", "protocol.nkp=4", "protocol.nkp=1"}, 1.08},
		"longer batches undo more":                 {smallROSS, undone, []string{"protocol.batch=1", "protocol.batch=8", "protocol.batch=32"}, 1.08},
		"stragglers that wait undo more":           {smallROSS + " protocol.gvt_interval=1 workload.lps=16", undone, []string{"protocol.stragglers=at_once", "protocol.stragglers=next_batch"}, 1.08},
		"so do messages that are handed over late": {smallROSS + " workload.remote=0.05 workload.lps=16", undone, []string{"simulator.mpi.late_delivery=false", "simulator.mpi.late_delivery=true"}, 1.08},
		"blocking rounds come by their interval, or by the limit on lookahead": {smallROSS, func(r *twemu.Result) float64 { return float64(r.GVTRounds) },
			[]string{"protocol.gvt-interval=64", "protocol.gvt_interval=16", "protocol.max_opt_lookahead=1"}, 2},
		"reverse computation saves nothing, but takes time to undo": {smallROSS + " workload.state=16KiB workload.grain=1us", rate,
			[]string{"protocol.saving=copy", "protocol.reverse_share=4", "protocol.reverse_share=0"}, 1.1},
		"a message for each event is slower":  {smallROSS + " machine.same_node.send=2us workload.population=2048 end=5", rate, []string{"simulator.mpi.packing=false", "simulator.mpi.packing=true"}, 1.2},
		"so is a large event":                 {smallROSS, rate, []string{"simulator.event_size=16KiB", "simulator.event_size=64B"}, 1.2},
		"empty turns cost a conservative run": {smallROSS + " protocol=ctw", rate, []string{"protocol.gvt_interval=64", "protocol.gvt_interval=16", "protocol.gvt_interval=1"}, 1.1},
		"and so do too few":                   {smallROSS + " protocol=ctw protocol.gvt_interval=1 workload.lookahead=1", rate, []string{"protocol.batch=1", "protocol.batch=16"}, 1.5},

		"speedup grows with the torus":      {smallTorus, speedup, []string{"workload.size=4", "workload.size=10", "workload.size=20"}, 1.05},
		"speedup grows with its population": {smallTorus + " workload.size=10", speedup, []string{"workload.population=1", "workload.population=10"}, 1.05},
		"speedup grows with its grain":      {smallTorus + " workload.size=12 protocol.assignment=dynamic", speedup, []string{"workload.grain=0", "workload.grain=200us", "workload.grain=2ms"}, 1.02},
		"speedup falls with lazy nodes":     {smallTorus + " workload.size=16 end=3000", speedup, []string{"workload.lazy=16", "workload.lazy=0"}, 1.05},
		"speedup falls with a hot spot":     {smallTorus + " workload=multistage end=400", speedup, []string{"workload.hotspot=0.9", "workload.hotspot=0"}, 1.05},
		"a bounded lag only lowers it":      {smallTorus + " workload.size=10 workload.service_random=5", speedup, []string{"protocol.lag=1", "protocol.lag=0"}, 1.05},
		"windows hold more than the three-phase algorithm's one event": {"machine=sequent protocol=ctw end=10 workload.lps=32 workload.lookahead=1",
			func(r *twemu.Result) float64 { return r.ANEW }, []string{"protocol.algorithm=tpa", "protocol.algorithm=distances"}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var values []float64
			for i, setUp := range c.rising {
				values = append(values, c.measure(run(t, c.base, setUp)))
				if i > 0 && values[i] < values[i-1]*c.factor {
					t.Errorf("%s gives %g, and %s only %g", c.rising[i-1], values[i-1], setUp, values[i])
				}
			}
			t.Log(c.rising, values)
		})
	}
}

// An anti-message that arrives within a blocking round waits for the next look, and GVT must not pass its twin meanwhile.
func TestBlockingRoundsCoverWhatWaits(t *testing.T) {
	r := run(t, "machine=infiniband simulator=ross procs=2 end=3000 workload=torus workload.size=2 workload.population=1 protocol.gvt_interval=2 protocol.batch=4")
	if r.AntiMessages == 0 {
		t.Error("nothing was cancelled")
	}
}

// Distances and successors are two ways to the same windows.
func TestSuccessorsFindTheWindowsOfAllDistances(t *testing.T) {
	for _, setUp := range []string{"machine=sequent workload.topology=torus", "machine=myrinet workload.topology=ring", "machine=ksr2 workload.topology=full"} {
		const base = "protocol=ctw procs=5 end=60 workload.lps=36 workload.population=60 workload.lookahead=0.3"
		a, b := run(t, base, setUp, "protocol.algorithm=successors"), run(t, base, setUp, "protocol.algorithm=distances")
		if a.Iterations != b.Iterations || a.ANIW != b.ANIW {
			t.Errorf("%s: %d iterations of %g windows, and %d of %g", setUp, a.Iterations, a.ANIW, b.Iterations, b.ANIW)
		}
	}
}

func TestEveryWorkloadRunsUnderEveryProtocol(t *testing.T) {
	for _, workload := range []string{
		"phold end=8 workload.lookahead=1 workload.mean=0", "pcs end=60 workload.width=8 workload.handoff_delay=1", "mobile end=200 workload.handoff_delay=1",
		"flow end=3000", "torus end=150 workload.lazy=3", "multistage end=60 workload.hotspot=0.3",
	} {
		digests := map[string]bool{}
		for _, protocol := range []string{"seq", "tw", "cmb", "ctw"} {
			for _, machine := range []string{"ksr2", "myrinet", "native"} {
				digests[run(t, "workload="+workload, "procs=5 protocol="+protocol, "machine="+machine).Digest] = true
			}
		}
		if len(digests) != 1 {
			t.Errorf("%s has the digests %v", workload, digests)
		}
	}
}

// No setting is an ornament.
func TestEverySettingMovesThePrediction(t *testing.T) {
	for protocol, changes := range map[string][]string{
		"tw": {
			"cancellation=lazy", "saving=periodic", "saving=periodic interval=2", "unit=processor", "optimism=memory", "optimism=window",
			"optimism=window lead=3", "optimism=eta", "optimism=reta", "optimism=reta scale=5us", "optimism=reta broadcast=true", "barrier=4",
			"scheduler=llvtf", "scheduler=wgs", "scheduler=wgs window=4", "scheduler=wgs grain=learned", "scheduler=wgs window=4 gvt_period=1",
			"scheduler=ac", "scheduler=so", "scheduler=p", "scheduler=sb",
			"scheduler=wgs window=4 gvt_period=1 guard=true", "queue=skew", "queue=splay", "queue=heap", "queue=list", "batch=5", "gvt=ring", "gvt=tree",
			"buffers=30", "buffers=30 block_below=0.6", "buffers=30 resume_at=0.9", "pools=receiver", "allocator=malloc", "transport=messages", "queues=lp",
		},
		"cmb": {"nulls=receiver", "gvt=true", "gvt=true circuit=ring", "gvt=true circuit=tree", "queue=heap", "batch=1"},
		"ctw": {"algorithm=tpa", "algorithm=distances", "algorithm=successors", "lag=0.5", "queue=list", "assignment=dynamic"},
	} {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			seen := map[float64]string{}
			for _, change := range append(changes, "") {
				setUp := smallPHOLD + " machine=sequent end=600 workload.topology=ring workload.lookahead=1 protocol=" + protocol
				for _, setting := range strings.Fields(change) {
					setUp += " protocol." + setting
				}
				seconds := run(t, setUp).Seconds
				if other, same := seen[seconds]; same {
					t.Errorf("%q and %q predict the same time", change, other)
				}
				seen[seconds] = change
			}
		})
	}
}

func TestMemoryDoesNotGrowWithTheLengthOfARun(t *testing.T) {
	for _, setUp := range []string{
		"machine=ksr2", "machine=myrinet", "machine=native procs=2", "machine=sequent workload=multistage workload.stages=3",
		"machine=sequent workload=multistage workload.stages=3 protocol=ctw", "machine=sequent workload=multistage workload.stages=2 protocol=cmb end=20000",
	} {
		t.Run(setUp, func(t *testing.T) {
			t.Parallel()
			base := "procs=3 end=1000 workload.lps=16 workload.population=16 " + setUp
			short := run(t, base)
			long := run(t, base, "end="+experiment.FormatFloat(8*float64(short.Plan.End)))
			if limit := 2*short.PeakBuffers + 3000; long.PeakBuffers > limit || long.Committed < 3*limit {
				t.Errorf("%d buffers for %d events, and %d for %d", short.PeakBuffers, short.Committed, long.PeakBuffers, long.Committed)
			}
		})
	}
}

func TestClustersPackMessagesAndReduceWithinNodesFirst(t *testing.T) {
	const base = "machine=infiniband machine.cores_per_node=8 procs=32 end=6 workload.lps=2048 workload.population=32768 workload.lookahead=1"
	for _, protocol := range []string{"tw", "cmb", "ctw protocol.algorithm=global"} {
		settings := base + " workload.topology=ring placement=round_robin protocol=" + protocol
		packed, single := run(t, settings), run(t, settings, "machine.packing=false")
		if few, many := packed.Hardware["network_messages"], single.Hardware["network_messages"]; 4*few > many || packed.Seconds >= single.Seconds {
			t.Errorf("%s: %v messages in %g s packed, and %v in %g s otherwise", protocol, few, packed.Seconds, many, single.Seconds)
		}
	}
	// Two processors of each of four nodes exchange in two steps, in every iteration and once more at the end.
	r := run(t, base, "workload.remote=0 protocol=ctw protocol.algorithm=global protocol.lag=1")
	if got, want := r.Hardware["network_messages"], float64(2*4*2*(r.Iterations+1)); got != want {
		t.Errorf("%v messages between nodes, want %v", got, want)
	}
}
