// Package timeprofile writes where a run's machine time went as a pprof profile.
package timeprofile

import (
	"io"
	"strconv"

	"github.com/google/pprof/profile"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Write writes a profile whose stacks are an account and, below it, an engine
// step. Time that is no step's, such as waiting, is the account's own. The samples
// of each processor add up to the length of the run, to the nanosecond.
func Write(w io.Writer, title string, r *experiment.Result) error {
	b := builder{frames: map[string]*profile.Location{}, Profile: &profile.Profile{
		SampleType:        []*profile.ValueType{{Type: "steps", Unit: "count"}, {Type: "time", Unit: "nanoseconds"}},
		DefaultSampleType: "time",
		PeriodType:        &profile.ValueType{Type: "time", Unit: "nanoseconds"},
		Period:            1,
		DurationNanos:     nanoseconds(r.Timing.Elapsed),
		// Saying that the names are complete keeps pprof from looking for a binary.
		Mapping:  []*profile.Mapping{{ID: 1, File: "twemu", HasFunctions: true}},
		Comments: []string{title},
	}}
	for proc, spent := range r.Timing.Spent {
		b.labels, b.booked = map[string][]string{"processor": {strconv.Itoa(proc)}}, 0
		for account := range platform.NumAccounts {
			root, own := AccountName(r, account), spent[account]
			for op, info := range platform.Ops {
				if info.Account == account && r.Timing.Steps != nil {
					steps := r.Timing.Steps[proc][op]
					took := units.Duration(steps) * r.Timing.OwnCosts[proc].Ops[op]
					b.add(steps, took, "step."+info.Name, root)
					own -= took
				}
			}
			b.add(0, own, root)
		}
	}
	return b.Write(w)
}

// AccountName returns the name under which an account appears in a result's breakdown.
func AccountName(r *experiment.Result, account platform.Account) string {
	if r.Plan.Machine == nil && account == platform.UsefulWork {
		return experiment.Running
	}
	return account.String()
}

type builder struct {
	*profile.Profile
	frames map[string]*profile.Location
	labels map[string][]string
	booked units.Duration // for this processor so far
}

func nanoseconds(d units.Duration) int64 { return int64((d + units.Nanosecond/2) / units.Nanosecond) }

// add rounds the running sum and not each sample, so that errors do not add up.
func (b *builder) add(steps int64, took units.Duration, leafFirst ...string) {
	if steps == 0 && took == 0 {
		return
	}
	sample := &profile.Sample{Value: []int64{steps, nanoseconds(b.booked+took) - nanoseconds(b.booked)}, Label: b.labels}
	b.booked += took
	for _, name := range leafFirst {
		sample.Location = append(sample.Location, b.location(name))
	}
	b.Sample = append(b.Sample, sample)
}

func (b *builder) location(name string) *profile.Location {
	if b.frames[name] == nil {
		function := &profile.Function{ID: uint64(len(b.Function) + 1), Name: name}
		b.frames[name] = &profile.Location{ID: function.ID, Mapping: b.Mapping[0], Line: []profile.Line{{Function: function}}}
		b.Function, b.Location = append(b.Function, function), append(b.Location, b.frames[name])
	}
	return b.frames[name]
}
