package kernel

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// start calls Start for every LP, and hands each first event to its processor.
func (w *World[S, M]) start(ctx context.Context) (err error) {
	var current event.LP
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("LP %d, at the start, %s", current, describePanic(r))
		}
	}()
	seeds, firstEvents := sim.NewStream(w.Seed), 0
	origin := event.Key{ID: seeds.Uint64()}
	for id, home := range w.Homes {
		current = event.LP(id)
		part := w.Parts[home.Proc]
		random := seeds.Split()
		if !w.Machine.IsHere(int(home.Proc)) {
			continue
		}
		lp, f := &part.LPs[home.Index], part.Frame
		lp.random = uint64(random)
		f.Begin(&origin, current, &lp.random)
		part.openTable(int(home.Index))
		part.open(lp)
		w.Model.Start(&part.context, &lp.State)
		part.close(lp)
		if err := w.checkKind(&lp.State); err != nil {
			return err
		}

		if firstEvents += len(f.Sends); firstEvents > eventq.MostEvents {
			return input.Errorf("the model starts with more than %d events; use fewer", eventq.MostEvents)
		}
		for _, send := range f.Sends {
			target := w.Parts[w.Homes[send.To].Proc]
			target.First = append(target.First, send)
		}
		if w.relay != nil && len(f.Outputs) > 0 { // under a key that precedes every event's
			w.relay.add(&committed[M]{Committed{Key: event.Key{ID: uint64(id)}, LP: current}, f.Outputs, true})
		} else if w.merger != nil && w.merger.output != nil {
			for _, message := range f.Outputs {
				w.merger.output(current, 0, message)
			}
		}
		f.Work = units.Work{}
		if w.Progress.noteStarted(id+1, len(w.Homes)); ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

func (w *World[S, M]) checkKind(state *S) error {
	if !w.States.HasKinds {
		return nil
	}
	size, err := w.States.CheckKind(state)
	if err != nil {
		return input.Errorf("%v", err)
	}
	w.LargestKind = max(w.LargestKind, size)
	return nil
}
