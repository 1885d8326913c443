package experiment

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sync"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/costfile"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// A call of the handler costs what the file named by `costs` says; or else what
// `handler` says; or else what is measured, for a user's own code and for any model
// on a calibrated machine. Otherwise it is the machine's cost of a light handler, so
// that a prediction for a built-in workload is the same everywhere. Another simulator has
// its own light handler, in its own language, so there only a user's code is measured.

// costSource finds a model's costs when they are first needed. All plans that are
// derived from one share its source.
type costSource struct {
	plan    *Plan
	catalog *Catalog // nil if the experiment names a file
	mutex   sync.Mutex
	table   *costs.Table
	path    string // of the table's file, if it has one
	lookup  *costs.Lookup
}

func (p *Plan) resolveCosts(d *Draft) error {
	f := p.resolved
	if f.Costs == nil {
		if f.Handler.Auto && (p.ownCode || f.Machine.Has("computer") && p.simulator == nil) {
			p.source = &costSource{plan: p, catalog: d.catalog}
		}
		return nil
	}
	table, err := costfile.Read(*f.Costs)
	if err != nil {
		return d.Settings.Errorf("costs", "%v; without this key the costs are measured here", err)
	}
	if name := filepath.Base(p.Workload); !sameName(table.Workload, name) || table.LPs != p.LPs() {
		return d.Settings.Errorf("costs", "%s is for %s with %s, and this is %s with %s; without this key the costs are measured here",
			*f.Costs, table.Workload, display.Plural(table.LPs, "LP"), name, display.Plural(p.LPs(), "LP"))
	}
	path, err := filepath.Abs(*f.Costs)
	f.Costs, p.source = &path, &costSource{plan: p, table: table, path: path}
	return err
}

// Measures reports whether a prediction of the plan rests on costs that are measured here.
func (p *Plan) Measures() bool { return p.Machine != nil && p.source != nil && p.source.catalog != nil }

// WithCosts returns the plan with its handler's costs settled, measuring them if need be.
func (p *Plan) WithCosts(ctx context.Context) (*Plan, error) {
	s := p.source
	if s == nil || p.costs != nil {
		return p, nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.table == nil {
		if err := s.find(ctx, p); err != nil {
			return nil, err
		}
	}
	q, f := *p, *p.resolved
	if q.resolved = &f; f.Handler.Auto {
		f.Handler = units.OrAuto[units.Work]{Value: units.Work{Instructions: max(int64(math.Round(s.table.Summary.Mean)), 1)}}
	}
	if s.path != "" {
		f.Costs = &s.path
	}
	if s.lookup == nil {
		mean, err := p.inInstructions(f.Handler.Value)
		if err != nil {
			return nil, err
		}
		table := *s.table
		if table.Settings != p.workloadSettings() {
			table.ListedFrom = math.MaxInt // its events are other ones
		}
		s.lookup = costs.NewLookup(&table, mean)
	}
	q.costs, q.Notes = s.lookup, slices.Concat(p.Notes, p.costNotes(s.table))
	return &q, nil
}

func (p *Plan) inInstructions(w units.Work) (float64, error) {
	timeOf, err := p.workTimer()
	if err != nil {
		return 0, err
	}
	const many = 1_000_000
	return float64(w.Instructions) + float64(w.Time)*many/float64(timeOf(units.Work{Instructions: many})), nil
}

// workloadSettings returns the settings of the workload, but not its name, as JSON.
func (p *Plan) workloadSettings() string {
	settings := p.resolved.Workload.Clone()
	settings.Delete("name")
	text, _ := json.Marshal(settings) // it has been encoded before
	return string(text)
}

// costNotes says how far a table can stand for the plan's events.
func (p *Plan) costNotes(t *costs.Table) (notes []string) {
	if t.Doubt != "" {
		notes = append(notes, "the handlers' costs are uncertain: "+t.Doubt)
	}
	if t.Settings != p.workloadSettings() {
		notes = append(notes, "the handlers' costs were measured with other settings of the workload, and do not follow a setting that changes their work: "+t.Settings)
	}
	if t.End != nil && *t.End < p.End {
		notes = append(notes, fmt.Sprintf("the handlers' costs were measured until time %v; later events are taken to cost what the last ones did", *t.End))
	}
	return notes
}

// checkCosts returns a warning if the run should have had the measured history, and has not.
func (p *Plan) checkCosts(o *kernel.Outcome) string {
	t := p.costs
	if t == nil || t.Seed != p.Seed || t.End != nil && *t.End != p.End || t.End == nil && p.End != p.workload.End ||
		t.Settings != p.workloadSettings() || t.Digest == fmt.Sprintf("%016x", o.Digest) {
		return ""
	}
	return "the handlers' costs were measured on another history than this one, so the model has changed or is not deterministic; measure them again"
}

// HandlerCosts is what the calls of a model's handler take, apart from the work that they state.
type HandlerCosts struct {
	// Mean and Heaviest are in seconds of the run's machine.
	Mean     float64 `json:"mean"`
	Heaviest float64 `json:"heaviest"`
	// TopShare is the part of all work that the heaviest hundredth of the events do.
	TopShare     float64 `json:"top_share"`
	BusiestLP    sim.LP  `json:"busiest_lp"`
	BusiestShare float64 `json:"busiest_share"`
}

func (p *Plan) handlerCosts() (*HandlerCosts, error) {
	if p.costs == nil || p.Machine == nil {
		return nil, nil
	}
	timeOf, err := p.workTimer()
	if err != nil {
		return nil, err
	}
	s, mean := p.costs.Summary, timeOf(p.resolved.Handler.Value).Seconds()
	return &HandlerCosts{mean, mean * s.Heaviest / s.Mean, s.TopShare, s.BusiestLP, s.BusiestShare}, nil
}
