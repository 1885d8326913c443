package kernel

import (
	"context"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Limits on a model, far above real use, that keep a slip from exhausting memory.
const (
	MostLPs        = 1 << 24
	MostStateBytes = 8 * units.GiB
)

// World is a model dealt out to processors.
type World[S, M any] struct {
	Job
	Model *sim.Model[S, M]
	Homes []Home // by LP
	Parts []*Partition[S, M]

	States   copyable.Layout[S]
	Messages copyable.Layout[M]
	// Emulated sizes: of an LP without its table, of a buffer, and of a message.
	LPSize, EventSize, WireSize units.Bytes
	// LargestKind is the size of the largest state of a kind of LP, which LPSize leaves out.
	LargestKind units.Bytes
	// HasTables reports whether any LP has one.
	HasTables bool

	classField copyable.Field
	trail      containers.Trail
	merger     *merger[M] // nil if nobody listens
}

// NewWorld checks the model, places its LPs and starts them.
func NewWorld[S, M any](ctx context.Context, model *sim.Model[S, M], job Job) (*World[S, M], error) {
	const bufferHeader = 48
	messageSize := units.Bytes(unsafe.Sizeof(*new(M)))
	w := &World[S, M]{
		Job: job, Model: model,
		LPSize:    units.Bytes(unsafe.Sizeof(LP[S]{})),
		EventSize: bufferHeader + messageSize,
	}
	if err := w.check(); err != nil {
		return nil, err
	}
	tableWords, err := w.sizeTables()
	if err != nil {
		return nil, err
	}
	w.WireSize = w.KeySize() + messageSize
	if job.Record != nil || model.Output != nil && !job.Quiet {
		w.merger = newMerger(job, model.Output)
	}
	homes, members, err := place(&job, model.Place, model.LPs)
	if err != nil {
		return nil, err
	}
	w.Homes = homes
	for id, p := range job.Machine.Procs {
		w.Parts = append(w.Parts, newPartition(w, p, members[id], tableWords))
	}
	return w, w.start(ctx)
}

func (w *World[S, M]) check() (err error) {
	m := w.Model
	switch {
	case m.Start == nil || m.Handle == nil:
		return input.Errorf("the model needs both a Start and a Handle function")
	case m.LPs < 1 || m.LPs > MostLPs:
		return input.Errorf("the model has %d LPs; it needs between 1 and %d", m.LPs, MostLPs)
	}
	if w.States, w.Messages, err = copyable.Layouts[S, M](); err != nil {
		return input.Errorf("%v", err)
	}
	if w.Costs != nil {
		w.classField, err = findClassField(reflect.TypeFor[M](), w.Costs.ClassField)
	}
	return err
}

// sizeTables returns the words of each LP's table, or nil if all have the model's TableWords.
func (w *World[S, M]) sizeTables() (words []int, err error) {
	m := w.Model
	total := float64(m.LPs) * float64(m.TableWords)
	if m.TableWords < 0 {
		return nil, input.Errorf("the model's TableWords is %d; it cannot be negative", m.TableWords)
	}
	if m.TableWordsOf != nil {
		words, total = make([]int, m.LPs), 0
	}
	for lp := range words {
		if words[lp] = m.TableWordsOf(event.LP(lp)); words[lp] < 0 {
			return nil, input.Errorf("the model's TableWordsOf gives %d for LP %d; it cannot be negative", words[lp], lp)
		}
		total += float64(words[lp])
	}
	if w.HasTables = total > 0; float64(m.LPs)*float64(w.LPSize)+8*total > float64(MostStateBytes) {
		return nil, input.Errorf("the states of the model's %d LPs need more than %v; use fewer LPs or a smaller state", m.LPs, MostStateBytes)
	}
	return words, nil
}

// Run sets each processor up, untimed, and then runs the loop that setUp returns.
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
			part.warm()
			loops[p.ID] = setUp(part)
			if part.First = nil; p.ID == len(w.Parts)-1 {
				w.beginProgress()
			}
		},
		func(p *platform.Proc) {
			defer w.Parts[p.ID].failOnPanic()
			loops[p.ID]()
			w.Parts[p.ID].Settle(event.Last)
		})
	if err != nil {
		return nil, err
	}
	w.trail.Memory = nil
	w.takeBackTentative()
	outcome := &Outcome{Timing: timing, Digest: w.digest()}
	outcome.Ending, outcome.EndedAt = w.howItEnded()
	var waits []limitWaits
	var rounded event.Rounded
	for _, part := range w.Parts {
		outcome.add(&part.Counts)
		rounded.Merge(&part.Frame.Rounded)
		waits = append(waits, part.limitWaits)
	}
	outcome.Limits = bindingLimits(waits, &timing)
	if warning := rounded.Warning(outcome.Processed); warning != "" && w.Warn != nil {
		w.Warn(warning)
	}
	outcome.Model, err = w.results(outcome)
	return outcome, err
}

func (w *World[S, M]) digest() (digest uint64) {
	for _, home := range w.Homes {
		part := w.Parts[home.Proc]
		part.Rewind(int(home.Index), nil)
		lp := &part.LPs[home.Index]
		digest = w.States.Hash(event.Mix(digest^lp.history)^lp.random, &lp.State)
		for _, word := range part.Table(int(home.Index)) {
			digest = event.Mix(digest + word + event.Golden)
		}
	}
	return digest
}

func (w *World[S, M]) results(o *Outcome) (results map[string]float64, err error) {
	if w.Model.Results == nil {
		return nil, nil
	}
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the model's Results function %s", describePanic(r))
		}
	}()
	states := make([]S, len(w.Homes))
	for lp, home := range w.Homes {
		states[lp] = w.Parts[home.Proc].LPs[home.Index].State
	}
	if o.Ending == Stopped || w.End == event.Forever {
		return w.Model.Results(states, o.EndedAt), nil
	}
	return w.Model.Results(states, w.End), nil
}
