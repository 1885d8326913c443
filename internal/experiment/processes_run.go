package experiment

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/ranks"
	"github.com/twemu/twemu/sim"
)

// order is what processes are asked to do: a benchmark of calibration, or else a run.
type order struct {
	Benchmark []byte

	Experiment []byte // with every default filled in, as JSON
	// Reserve says that the workload is among the catalog's reserve. Model is the client's [Plan.modelIdentity].
	Reserve bool
	Model   string
	Homes   []int32 // the processor of each LP, unless the model places them
	Costs   []byte  // a table as JSON, if the events are recorded with their costs
	Mean    float64

	Quiet, Record, Warn bool
}

// A report begins with one of these.
const (
	ofKernel byte = iota
	ofWarning
)

func encode[T any](value T) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func decode[T any](data []byte) (*T, error) {
	value := new(T)
	return value, gob.NewDecoder(bytes.NewReader(data)).Decode(value)
}

// modelIdentity tells whether two processes have built the same model from the same settings.
func (p *Plan) modelIdentity() string {
	var contents []byte
	if _, named := p.catalog.Workload(p.Workload); !named {
		contents, _ = os.ReadFile(p.Workload) // it has just been read
	}
	return fmt.Sprint(p.LPs(), " LPs, ", hostcache.Key(string(contents)))
}

func (p *Plan) order(job kernel.Job) (data []byte, err error) {
	o := order{Reserve: p.catalog.usesReserve, Model: p.modelIdentity(), Quiet: job.Quiet, Record: job.Record != nil, Warn: job.Warn != nil}
	settings, err := p.Settings()
	if err != nil {
		return nil, err
	}
	for _, key := range []string{machineKey, costsKey, "placement"} {
		settings.Delete(key)
	}
	if o.Experiment, err = json.Marshal(settings); err != nil {
		return nil, err
	}
	for lp := sim.LP(0); job.Place != nil && int(lp) < p.LPs(); lp++ {
		o.Homes = append(o.Homes, int32(job.Place(lp, p.LPs(), p.Procs)))
	}
	if job.Costs != nil && o.Record {
		if o.Costs, err = json.Marshal(job.Costs.Table); err != nil {
			return nil, err
		}
		o.Mean = job.Costs.Mean()
	}
	return encode(o)
}

// executeOnProcesses is the client's side of a run.
func (p *Plan) executeOnProcesses(ctx context.Context, job kernel.Job) (outcome *kernel.Outcome, err error) {
	task, err := p.order(job)
	if err != nil {
		return nil, err
	}
	follower, all := p.model.Follow(job, p.Procs), make([]int, p.Procs)
	for rank := range all {
		all[rank] = rank
	}
	err = p.catalog.Processes.Use(ctx, p.Procs, func(c *ranks.Client) error {
		if note := crowding(c.Nodes[:p.Procs]); note != "" && job.Warn != nil {
			job.Warn(note)
		}
		result, err := c.Do(ctx, all, task, func(report []byte) error {
			if report[0] == ofKernel {
				return follower.Take(report[1:])
			}
			job.Warn(string(report[1:]))
			return nil
		})
		if err == nil {
			outcome, err = decode[kernel.Outcome](result)
		}
		return err
	})
	return outcome, err
}

// Work returns how a process of MPI serves. It keeps its latest model, since runs are often repeated.
func (c *Catalog) Work() func(context.Context, []byte, *platform.Machine, func([]byte)) ([]byte, error) {
	var latest atomic.Pointer[served]
	return func(ctx context.Context, task []byte, m *platform.Machine, report func([]byte)) ([]byte, error) {
		o, err := decode[order](task)
		if err != nil {
			return nil, err
		} else if o.Benchmark != nil {
			return calibrate.Serve(ctx, o.Benchmark, m)
		}
		s := latest.Load()
		if s == nil || !bytes.Equal(s.experiment, o.Experiment) {
			latest.Store(nil)
			if s, err = c.serve(ctx, o); err != nil {
				return nil, fmt.Errorf("on process %d: %w", m.Own().ID, err)
			}
			latest.Store(s)
		}
		if s.model != o.Model {
			return nil, input.Errorf("process %d has another model (%s) than the command (%s); give every node the same files", m.Own().ID, s.model, o.Model)
		}
		return s.plan.perform(ctx, o, m, report)
	}
}

type served struct {
	plan       *Plan
	experiment []byte
	model      string
}

func (c *Catalog) serve(ctx context.Context, o *order) (*served, error) {
	settings, err := conf.Parse("the experiment", o.Experiment)
	if err != nil {
		return nil, err
	}
	quiet := *c
	quiet.DefaultMachine, quiet.Stage = Native, func(string, Progress) func() { return func() {} }
	draft, err := quiet.NewDraft(settings, "")
	if err != nil {
		return nil, err
	}
	if o.Reserve {
		draft = draft.WithReserve()
	}
	plan, err := draft.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	return &served{plan, o.Experiment, plan.modelIdentity()}, nil
}

// perform is a process's side of a run.
func (p *Plan) perform(ctx context.Context, o *order, m *platform.Machine, report func([]byte)) ([]byte, error) {
	const betweenReports = 100 * time.Millisecond
	job := kernel.Job{
		Machine: m, End: p.End, Seed: p.Seed, Quiet: o.Quiet, Progress: &kernel.Progress{},
		Relay: func(data []byte) { report(append([]byte{ofKernel}, data...)) },
	}
	if o.Record {
		job.Record = func(kernel.Committed) {}
	}
	if o.Warn && m.Own().ID == 0 {
		job.Warn = func(text string) { report(append([]byte{ofWarning}, text...)) }
	}
	if o.Homes != nil {
		job.Place = func(lp sim.LP, _, _ int) int { return int(o.Homes[lp]) }
	}
	if table := new(costs.Table); o.Costs != nil {
		if err := json.Unmarshal(o.Costs, table); err != nil {
			return nil, err
		}
		job.Costs = costs.NewLookup(table, o.Mean)
	}
	asking, stopAsking := context.WithCancel(ctx)
	defer stopAsking()
	go func() {
		for ; asking.Err() == nil; time.Sleep(betweenReports) {
			job.Progress.Read()
		}
	}()
	outcome, err := p.model.Run(ctx, job, p.protocolSettings)
	if err != nil {
		return nil, err
	}
	return encode(outcome)
}
