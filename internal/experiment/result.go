package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// Result is the outcome of a run. Its JSON form is promised for good; docs/results.md
// defines each field.
type Result struct {
	Procs      int      `json:"procs"`
	Seconds    float64  `json:"seconds"`
	EventRate  float64  `json:"event_rate"`
	Speedup    *float64 `json:"speedup"` // nil without a baseline
	Efficiency float64  `json:"efficiency"`
	Committed  int64    `json:"committed"`
	Processed  int64    `json:"processed"`
	Messages   int64    `json:"messages"`
	Digest     string   `json:"digest"`

	RolledBack        int64   `json:"rolled_back"`
	Rollbacks         int64   `json:"rollbacks"`
	RollbackFrequency float64 `json:"rollback_frequency"`
	RollbackLength    float64 `json:"rollback_length"`
	UndoneGrain       float64 `json:"undone_grain"`
	AntiMessages      int64   `json:"anti_messages"`
	ReusedMessages    int64   `json:"reused_messages"`
	Coasted           int64   `json:"coasted"`
	Cancelbacks       int64   `json:"cancelbacks"`
	GVTRounds         int64   `json:"gvt_rounds"`
	PeakBuffers       int64   `json:"peak_buffers"`

	NullMessages   int64   `json:"null_messages"`
	NullRequests   int64   `json:"null_requests"`
	BlockedSeconds float64 `json:"blocked_seconds"`
	Iterations     int64   `json:"iterations"`
	ANIW           float64 `json:"aniw"`
	ANEW           float64 `json:"anew"`

	SequentialSeconds *float64 `json:"sequential_seconds"`
	HostSeconds       float64  `json:"host_seconds"`

	// Ending is reached_end, stopped or out_of_events. Like EndedAt, it is unset only in what an earlier release stored.
	Ending  string   `json:"ending"`
	EndedAt *float64 `json:"ended_at"`

	// These are set if sampling was asked for. Sample is nil all the same if the run was too short for it.
	SecondsLow  *float64 `json:"seconds_low,omitempty"`
	SecondsHigh *float64 `json:"seconds_high,omitempty"`
	Sample      *Sample  `json:"sample,omitempty"`

	Breakdown  map[string]float64 `json:"breakdown"`
	Hardware   map[string]float64 `json:"hardware"`
	Model      map[string]float64 `json:"model"`
	Tuned      map[string]float64 `json:"tuned,omitempty"`
	Handlers   *HandlerCosts      `json:"handlers,omitempty"` // nil unless measured costs were charged
	Limits     map[string]float64 `json:"limits,omitempty"`
	Trust      string             `json:"trust,omitempty"` // of an emulated machine
	Warnings   []string           `json:"warnings,omitempty"`
	Experiment *conf.Section      `json:"experiment"`

	// For reports made in the same process.
	Plan    *Plan           `json:"-"`
	Timing  platform.Timing `json:"-"`
	Figures []emu.Figure    `json:"-"`

	counts kernel.Counts
}

// ProtocolOf returns the protocol of a run, and the counts that it comments on.
func ProtocolOf(r *Result) (*protocol.Protocol, *kernel.Counts) { return r.Plan.protocol, &r.counts }

// DescribeEnding says for people why a run is over.
func DescribeEnding(r *Result) string {
	return map[kernel.Ending]string{
		kernel.ReachedEnd: "the end time", kernel.Stopped: "a handler stopped the run", kernel.OutOfEvents: "no events were left",
	}[kernel.Ending(r.Ending)]
}

// Running is the account of a native run that holds all but waiting and mail.
const Running = "running"

func (p *Plan) newResult(o *kernel.Outcome, figures []emu.Figure, took units.Duration) (*Result, error) {
	settings, err := p.Settings()
	if err != nil {
		return nil, err
	}
	noted := *p
	p, noted.Notes = &noted, slices.Concat(p.Notes, p.simulatorNotes(o), p.weaknesses(o))
	if caution := p.protocol.Caution; caution != nil {
		if note := caution(p.protocolSettings, &o.Counts, p.LPs()); note != "" {
			p.Notes = append(p.Notes, note)
		}
	}
	limits := map[string]float64{}
	for _, limit := range o.Limits {
		p.Notes, limits[limit.Setting] = append(p.Notes, limit.String()), limit.Share
	}
	seconds, processed := o.Elapsed.Seconds(), float64(o.Processed)
	r := &Result{
		Procs: p.Procs, Seconds: seconds, EventRate: ratio(float64(o.Committed), seconds),
		Efficiency: 1, Committed: o.Committed, Processed: o.Processed, Messages: o.Messages,
		Digest: fmt.Sprintf("%016x", o.Digest),

		RolledBack: o.RolledBack, Rollbacks: o.Rollbacks,
		RollbackFrequency: ratio(float64(o.Rollbacks), processed),
		RollbackLength:    ratio(float64(o.RolledBack), float64(o.Rollbacks)),
		UndoneGrain:       ratio(o.UndoneSeconds, float64(o.RolledBack)),
		AntiMessages:      o.AntiMessages, ReusedMessages: o.Reused, Coasted: o.Coasted,
		Cancelbacks: o.Cancelbacks, GVTRounds: o.GVTRounds, PeakBuffers: o.PeakBuffers,

		NullMessages: o.NullMessages, NullRequests: o.NullRequests, BlockedSeconds: o.BlockedSeconds,
		Iterations: o.Iterations,
		ANIW:       o.WindowsPerIteration(), ANEW: o.EventsPerWindow(),

		Ending: string(o.Ending), EndedAt: new(float64(o.EndedAt)),
		HostSeconds: took.Seconds(), Breakdown: breakdown(o.Timing, p.Machine == nil),
		Hardware: map[string]float64{}, Model: map[string]float64{}, Tuned: o.Tuned, Limits: limits,
		Trust: p.Trust(), Warnings: slices.Clone(p.Notes), Experiment: settings,
		Plan: p, Timing: o.Timing, Figures: figures, counts: o.Counts,
	}
	if r.Handlers, err = p.handlerCosts(); err != nil {
		return nil, err
	}
	if o.Processed > 0 {
		r.Efficiency = float64(o.Committed) / processed
	}
	for _, f := range figures {
		r.Hardware[f.Name] = f.Value
	}
	var undefined []string
	for name, value := range o.Model {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			undefined = append(undefined, fmt.Sprintf("the model's result %q is %v, and is left out", name, value))
		} else {
			r.Model[name] = value
		}
	}
	slices.Sort(undefined)
	r.Warnings = append(r.Warnings, undefined...)
	return r, nil
}

// SetBaseline records how long the sequential run took, and so the speedup.
func (r *Result) SetBaseline(seconds float64) {
	r.SequentialSeconds, r.Speedup = &seconds, new(1.0)
	if r.Seconds > 0 {
		*r.Speedup = seconds / r.Seconds
	}
}

// Scaled returns the result of a run that does the same in so many times the time.
func Scaled(r *Result, factor float64) *Result {
	scaled := *r
	scaled.Seconds, scaled.EventRate, scaled.BlockedSeconds, scaled.Breakdown = factor*r.Seconds, r.EventRate/factor, factor*r.BlockedSeconds, map[string]float64{}
	for account, seconds := range r.Breakdown {
		scaled.Breakdown[account] = factor * seconds
	}
	return &scaled
}

func breakdown(t platform.Timing, native bool) map[string]float64 {
	var sums [platform.NumAccounts]float64
	for _, spent := range t.Spent {
		for account, d := range spent {
			sums[account] += d.Seconds()
		}
	}
	accounts := map[string]float64{}
	for account := range platform.NumAccounts {
		switch {
		case !native || account == platform.Communication || account == platform.Idle:
			accounts[account.String()] = sums[account]
		case account == platform.UsefulWork:
			accounts[Running] = sums[account]
		}
	}
	return accounts
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
