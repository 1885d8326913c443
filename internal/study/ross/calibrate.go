package ross

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/stats"
)

// fitted are the models of a calibration. They differ in how much of their time goes to the splay tree. The suite has none of them.
var fitted = []model{{24, 2, 0.2, 0.8, 0.3}, {96, 3, 0.2, 0.8, 0.3}, {384, 3, 0.2, 0.8, 0.3}, {1536, 3, 0.2, 0.8, 0.3}, {3072, 6, 0.2, 0.8, 0.3}}

// stepsPerMispredict is how many steps in the tree take as long as one wrong branch. The two go together too closely to be fitted apart.
const stepsPerMispredict = 4

// Options say how to calibrate.
type Options struct {
	Quick    bool
	Progress func(share float64)
	Warn     func(string)
}

// benchmark is one sequential run of ROSS, and the same emulated.
type benchmark struct {
	args     []string
	emulated *experiment.Result
	perEvent []float64 // seconds, of each real run
	last     *Report
}

func (b *benchmark) time(ctx context.Context, p *Program) (err error) {
	if b.last, err = p.run(ctx, 1, time.Minute, b.args...); err == nil {
		b.perEvent = append(b.perEvent, b.last.Seconds/float64(b.last.Committed))
	}
	return err
}

// calibration is all that goes into a file.
type calibration struct {
	speeds
	messages          *messages // nil if they could not be timed
	report            *Report
	misfit, record    float64
	unit              float64 // seconds of the machine's instruction
	computer, warning string
}

// Calibrate returns a simulator file for a build of ROSS's PHOLD. The draft names this computer's machine.
func Calibrate(ctx context.Context, base *experiment.Draft, p *Program, o Options) ([]byte, error) {
	events, rounds, mpiLength := 300_000, 6, 4*time.Second
	c := &calibration{}
	if o.Quick {
		events, rounds, mpiLength = 50_000, 1, time.Second/3
		c.warning = "this is a quick calibration, and only rough; calibrate again without --quick"
	}
	benchmarks, err := c.emulate(ctx, base, events)
	if err != nil {
		return nil, err
	}
	traced := &benchmark{args: append(slices.Clone(benchmarks[1].args), "--event-trace=1", "--stats-path=traces")}
	for round := range rounds {
		for i, b := range append(slices.Clone(benchmarks), traced) {
			if o.Progress(0.8 * (float64(round) + float64(i)/float64(len(benchmarks)+1)) / float64(rounds)); b == traced && round%2 == 1 {
				continue
			}
			if err := b.time(ctx, p); err != nil {
				return nil, err
			}
			if wanted := b.emulated; wanted != nil && !stats.Alike(float64(b.last.Committed), float64(wanted.Committed)) {
				return nil, input.Errorf("--program: %s has handled %d events where PHOLD has about %d; give the PHOLD that comes with ROSS", p.path, b.last.Committed, wanted.Committed)
			}
		}
	}
	c.report, c.record = benchmarks[0].last, max(slices.Min(traced.perEvent)-slices.Min(benchmarks[1].perEvent), 0)
	const pholdMessage = 8
	if c.messages, err = p.timeMessages(ctx, c.report.eventSize+pholdMessage, mpiLength); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		c.warning = "MPI has not been measured, and its figures are those of another computer: " + strings.Join(strings.Fields(err.Error()), " ")
	}
	const mostMisfit = 0.12
	if c.fit(benchmarks); c.misfit > mostMisfit && c.warning == "" {
		c.warning = fmt.Sprintf("the fit misses a run of its own by %.0f%%; stop other programs and calibrate again", 100*c.misfit)
	}
	if c.warning != "" {
		o.Warn(c.warning)
	}
	return c.file()
}

// emulate counts the steps and stalls of each benchmark.
func (c *calibration) emulate(ctx context.Context, base *experiment.Draft, events int) (benchmarks []*benchmark, _ error) {
	for _, m := range fitted {
		plan, err := resolve(ctx, base, append(m.settings(events), "simulator="+Name, "protocol=seq")...)
		if err != nil {
			return nil, err
		}
		b := &benchmark{}
		if b.args, err = pholdFlags(plan); err != nil {
			return nil, err
		}
		if b.emulated, err = plan.Run(ctx, experiment.Options{NoBaseline: true}); err != nil {
			return nil, err
		}
		b.args, benchmarks = append(b.args, plan.SimulatorFlags()...), append(benchmarks, b)
	}
	machine := benchmarks[0].emulated.Plan.Machine
	hardware, err := machine.Hardware(1)
	if err != nil {
		return nil, err
	}
	c.unit = hardware.Costs.PicosecondsPerInstruction * 1e-12
	c.computer, _ = machine.Section().Scalar("computer")
	return benchmarks, nil
}

// fit finds the time of an instruction and of a step in the tree, by least squares on the relative errors. Stalls
// and interruptions are the machine's.
func (c *calibration) fit(benchmarks []*benchmark) {
	const usualTimer, leastShare = 10e-9, 0.2
	switch {
	case c.report.clockSeconds == 0:
	case c.messages == nil:
		c.timer = usualTimer
	default:
		c.timer = c.messages.timer
	}
	type row struct{ instructions, treeSteps, left float64 } // as shares of the real time
	var rows []row
	var ii, it, tt, il, tl float64
	for _, b := range benchmarks {
		t := b.emulated.Timing
		whole, steps := slices.Min(b.perEvent)*float64(b.emulated.Committed), t.Steps[0]
		known := t.Spent[0][platform.MemoryStall].Seconds() + t.Spent[0][platform.Idle].Seconds()
		steps[platform.OpHandle] = b.emulated.Committed
		var instructions float64
		for _, s := range commonSteps {
			instructions, known = instructions+float64(steps[s.op])*s.instructions, known+float64(steps[s.op])*s.timers*c.timer
		}
		r := row{instructions / whole, float64(steps[platform.OpTreeStep]+stepsPerMispredict*steps[platform.OpMispredict]) / whole, max(1-known/whole, leastShare)}
		ii, it, tt = ii+r.instructions*r.instructions, it+r.instructions*r.treeSteps, tt+r.treeSteps*r.treeSteps
		il, tl, rows = il+r.instructions*r.left, tl+r.treeSteps*r.left, append(rows, r)
	}
	// Neither may take less than a fifth of what is left, however the noise falls.
	c.treeStep = min(max((tl*ii-il*it)/(tt*ii-it*it), leastShare*tl/tt), (1-leastShare)*tl/tt)
	c.instruction, c.mispredict = (il-c.treeStep*it)/ii, stepsPerMispredict*c.treeStep
	for _, r := range rows {
		c.misfit = max(c.misfit, math.Abs(r.instructions*c.instruction+r.treeSteps*c.treeStep-r.left))
	}
}
