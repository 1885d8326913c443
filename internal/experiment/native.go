package experiment

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/clock"
)

// Cores returns how many threads can run here at once at full speed.
func Cores() int { return hostcache.Cores() }

// Workers returns how many emulated runs it takes to keep this computer busy.
func Workers() int { return hostcache.Workers() }

// noteCores says if the threads of a native plan do not have a core each.
func (p *Plan) noteCores() {
	if p.Procs > Cores() {
		p.Notes = append(slices.Clip(p.Notes), fmt.Sprintf("%d threads share %s: the results are right, but the time is no measurement of %d processors", p.Procs, hostcache.DescribeCores(), p.Procs))
	}
	if why := hostcache.Throttling(); why != "" {
		p.Notes = append(slices.Clip(p.Notes), why)
	}
}

// TooShort returns a warning if the plan is native, and a run of it that took so
// many seconds is too short for the clock. Otherwise it returns "".
func (p *Plan) TooShort(what string, seconds float64) string {
	if p.Machine != nil || seconds >= clock.Shortest().Seconds() {
		return ""
	}
	return fmt.Sprintf("%s was too short for this computer's clock, which advances in steps of %v, so its time may be more than 5%% wrong; use a later end, so that it takes at least %v",
		what, clock.Resolution(), clock.Shortest())
}

// checkLength adds that warning to the result, and passes it to warn unless that is nil.
func (r *Result) checkLength(what string, seconds float64, warn func(string)) {
	if text := r.Plan.TooShort(what, seconds); text != "" {
		if r.Warnings = append(r.Warnings, text); warn != nil {
			warn(text)
		}
	}
}

// wellTimed reports whether the seconds of a native run can be held against a prediction.
func (r *Result) wellTimed() bool {
	return r.Plan.TooShort("", r.Seconds) == "" && hostcache.Throttling() == ""
}
