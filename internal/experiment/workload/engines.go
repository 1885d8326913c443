package workload

import (
	"context"
	"fmt"
	"reflect"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
)

// engines is the one table of protocols, in the order in which users see them.
func engines[S, M any]() []engine[S, M] {
	return []engine[S, M]{
		engineOf(seq.Run[S, M]),
		engineOf(tw.Run[S, M]),
		engineOf(cmb.Run[S, M]),
		engineOf(ctw.Run[S, M]),
	}
}

type engine[S, M any] struct {
	protocol *protocol.Protocol
	run      func(context.Context, *sim.Model[S, M], kernel.Job, any) (*kernel.Outcome, error)
}

func engineOf[S, M, Settings any](run func(context.Context, *sim.Model[S, M], kernel.Job, Settings) (*kernel.Outcome, error)) engine[S, M] {
	return engine[S, M]{protocol.Of[Settings](), func(ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings any) (*kernel.Outcome, error) {
		return run(ctx, model, job, *settings.(*Settings))
	}}
}

func protocols[S, M any]() (all []*protocol.Protocol) {
	for _, e := range engines[S, M]() {
		all = append(all, e.protocol)
	}
	return all
}

func runEngine[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings any) (*kernel.Outcome, error) {
	for _, e := range engines[S, M]() {
		if reflect.TypeOf(e.protocol.Defaults()) == reflect.TypeOf(settings) {
			return e.run(ctx, model, job, settings)
		}
	}
	return nil, fmt.Errorf("no engine takes settings of type %T", settings)
}
