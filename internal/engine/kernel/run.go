package kernel

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Run sets each processor up, untimed, and then runs the loop that setUp returns. Of several
// processes, only the first has the outcome of all; the others' is empty.
func (w *World[S, M]) Run(ctx context.Context, setUp func(*Partition[S, M]) (loop func())) (*Outcome, error) {
	defer w.endProgress()
	defer context.AfterFunc(ctx, func() { w.interrupt(context.Cause(ctx)) })()
	if !w.Parts[0].Proc.Emulated() {
		defer platform.CalmCollector()()
	}
	loops := make([]func(), len(w.Parts))
	timing, err := w.Machine.Run(ctx,
		func(p *platform.Proc) {
			part := w.Parts[p.ID]
			if part.warm(); w.From == nil {
				part.StartedWith = len(part.First)
			}
			loops[p.ID] = setUp(part)
			if part.First = nil; p.ID == len(w.Parts)-1 || w.relay != nil {
				w.beginProgress()
			}
		},
		func(p *platform.Proc) {
			defer w.Parts[p.ID].failOnPanic()
			loops[p.ID]()
			w.Parts[p.ID].Settle(event.Last)
			w.Parts[p.ID].passMarks(event.Forever)
		})
	if err != nil {
		return nil, err
	}
	w.trail.Memory = nil
	w.takeBackTentative()
	f := &finals[S, M]{world: w}
	if w.Machine.Own() == nil {
		f.takeAll(&timing)
	} else if err := w.Machine.Untimed(func(p *platform.Proc) { f.collect(p, &timing) }); err != nil || w.Machine.Own().ID > 0 {
		return &Outcome{}, err
	}
	return f.outcome(timing)
}

// summary is all that a processor adds to the outcome, but for its LPs.
type summary struct {
	Counts
	ending  ending
	rounded event.Rounded
	spent   [platform.NumAccounts]units.Duration
	waits   [mostLimits]limitWait
}

func (pt *Partition[S, M]) summary(spent [platform.NumAccounts]units.Duration) summary {
	s := summary{pt.Counts, pt.ending, pt.Frame.Rounded, spent, pt.limitWaits}
	if pt.World.BlockedWhenIdle {
		s.BlockedSeconds += s.spent[platform.Idle].Seconds()
	}
	return s
}

// finals gathers the end of a run: each processor's summary, and then every LP in order.
type finals[S, M any] struct {
	world     *World[S, M]
	summaries []summary
	digest    uint64
	states    []S // if the model has results
}

func (f *finals[S, M]) takeAll(t *platform.Timing) {
	for _, part := range f.world.Parts {
		f.summaries = append(f.summaries, part.summary(t.Spent[part.Proc.ID]))
	}
	for _, home := range f.world.Homes {
		f.takeOwn(home)
	}
}

func (f *finals[S, M]) takeOwn(home Home) {
	part, index := f.world.Parts[home.Proc], int(home.Index)
	part.Rewind(index, nil)
	f.take(&part.LPs[index], part.Table(index))
}

func (f *finals[S, M]) take(lp *LP[S], table []uint64) {
	digest := f.world.States.Hash(event.Mix(f.digest^lp.history)^lp.random, &lp.State)
	for _, word := range table {
		digest = event.Mix(digest + word + event.Golden)
	}
	if f.digest = digest; f.world.Model.Results != nil {
		if f.states == nil {
			f.states = make([]S, 0, len(f.world.Homes))
		}
		f.states = append(f.states, lp.State)
	}
}

func (f *finals[S, M]) outcome(timing platform.Timing) (_ *Outcome, err error) {
	w, o := f.world, &Outcome{Timing: timing, Digest: f.digest}
	var rounded event.Rounded
	for proc := range f.summaries {
		s := &f.summaries[proc]
		o.add(&s.Counts, 1)
		rounded.Merge(&s.rounded)
		o.Spent[proc] = s.spent
	}
	o.Ending, o.EndedAt = howItEnded(f.summaries, w.End)
	o.Limits = bindingLimits(f.summaries, o.Elapsed)
	if warning := rounded.Warning(o.Processed); warning != "" && w.Warn != nil {
		w.Warn(warning)
	}
	if w.Model.Results == nil {
		return o, nil
	}
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the model's Results function %s", describePanic(r))
		}
	}()
	end := w.End
	if o.Ending == Stopped || end == event.Forever {
		end = o.EndedAt
	}
	o.Model = w.Model.Results(f.states, end)
	return o, nil
}
