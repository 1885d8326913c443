package kernel

import (
	"cmp"
	"context"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Limits on a model, far above real use, that keep a slip from exhausting memory.
const (
	MostLPs        = 1 << 24
	MostStateBytes = 8 * units.GiB
)

// TooLarge is the error of a model whose states do not fit into a process.
type TooLarge struct{ error }

func (t *TooLarge) Unwrap() error { return t.error }

// World is a model dealt out to processors.
type World[S, M any] struct {
	Job
	Model  *sim.Model[S, M]
	Homes  []Home // by LP
	Router Router
	Parts  []*Partition[S, M]

	States   copyable.Layout[S]
	Messages copyable.Layout[M]
	// Emulated sizes: of an LP without its table, of a buffer, of a message and of an anti-message.
	LPSize, EventSize, WireSize, AntiSize units.Bytes
	// LargestKind is the size of the largest state of a kind of LP, which LPSize leaves out.
	LargestKind units.Bytes
	// HasTables reports whether any LP has one.
	HasTables bool
	// BlockedWhenIdle is set by an engine whose processors wait only at barriers.
	BlockedWhenIdle bool

	classField copyable.Field
	trail      containers.Trail
	// If anyone is listening, committed events go to the merger, or by the relay to one in another process.
	listening bool
	merger    *merger[M]
	relay     *relay[M]
}

// NewWorld checks the model, places its LPs and starts them.
func NewWorld[S, M any](ctx context.Context, model *sim.Model[S, M], job Job) (*World[S, M], error) {
	const bufferHeader = 48
	messageSize := units.Bytes(unsafe.Sizeof(*new(M)))
	w := &World[S, M]{
		Job: job, Model: model,
		LPSize:    units.Bytes(unsafe.Sizeof(LP[S]{})) + job.Sizes.LP,
		EventSize: cmp.Or(job.Sizes.Event, bufferHeader) + messageSize,
	}
	if err := w.check(); err != nil {
		return nil, err
	}
	tableWords, err := w.sizeTables()
	if err != nil {
		return nil, err
	}
	if w.WireSize, w.AntiSize = w.KeySize()+messageSize, w.KeySize(); job.Sizes.Event > 0 {
		w.WireSize, w.AntiSize = w.EventSize, w.EventSize
	}
	if w.listening = job.Record != nil || model.Output != nil && !job.Quiet; job.Relay != nil {
		w.relay = &relay[M]{tell: job.Relay, messages: w.Messages, quiet: job.Quiet || model.Output == nil}
	} else if w.listening {
		w.merger = newMerger(job, len(job.Machine.Procs), model.Output)
	}
	homes, members, err := place(&job, model.Place, model.LPs)
	if err != nil {
		return nil, err
	}
	w.Homes, w.Router = homes, newRouter(homes, len(job.Machine.Procs))
	for id, p := range job.Machine.Procs {
		if !job.Machine.IsHere(id) {
			members[id] = nil
		}
		w.Parts = append(w.Parts, newPartition(w, p, members[id], tableWords))
	}
	if job.From != nil {
		err = w.resume()
	} else {
		err = w.start(ctx)
	}
	for _, part := range w.Parts {
		part.Frame.Stoppable, part.heap.recycles = w.Model.Stoppable, true
	}
	if err != nil || job.Machine.Own() == nil {
		return w, err
	}
	return w, job.Machine.Untimed(w.exchangeFirstEvents)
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
	bytes := float64(m.LPs)*float64(w.LPSize) + 8*total
	if w.Machine.Own() != nil {
		bytes /= float64(len(w.Machine.Procs))
	}
	if w.HasTables = total > 0; bytes > float64(cmp.Or(w.mostStateBytes, MostStateBytes)) {
		return nil, &TooLarge{input.Errorf("the states of the model's %d LPs need more than %v in one process; use fewer LPs or a smaller state, or more processes of --machine mpi", m.LPs, MostStateBytes)}
	}
	return words, nil
}
