package kernel

import (
	"fmt"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Guarded calls run with a copy of model in which a panic of Links, Place, Class, Grain,
// Barrier, Payload or TableWordsOf stops the machine and becomes the error. Engines call these
// from many places, and look after the model's other functions themselves.
func Guarded[S, M, R any](model *sim.Model[S, M], machine *platform.Machine, run func(*sim.Model[S, M]) (R, error)) (R, error) {
	s, m := &guard{machine: machine}, *model
	m.Links = guarded(s, "Links", model.Links)
	m.Class = guarded(s, "Class", model.Class)
	m.Grain = guarded(s, "Grain", model.Grain)
	m.Barrier = guarded(s, "Barrier", model.Barrier)
	m.Payload = guarded(s, "Payload", model.Payload)
	m.TableWordsOf = guarded(s, "TableWordsOf", model.TableWordsOf)
	if model.Place != nil {
		m.Place = func(lp event.LP, lps, procs int) int {
			return guarded(s, "Place", func(lp event.LP) int { return model.Place(lp, lps, procs) })(lp)
		}
	}
	result, err := run(&m)
	if fault := s.fault.Load(); fault != nil {
		return *new(R), *fault
	}
	return result, err
}

// FunctionFault is a panic in one of a model's functions.
type FunctionFault struct{ Function, problem string }

func (f *FunctionFault) Error() string {
	return "the model's " + f.Function + " function, " + f.problem
}

type guard struct {
	machine *platform.Machine
	fault   atomic.Pointer[error] // the first
}

// guarded returns f, changed to give zero from the first fault on.
func guarded[A, R any](s *guard, name string, f func(A) R) func(A) R {
	if f == nil {
		return nil
	}
	return func(argument A) (result R) {
		if s.fault.Load() != nil {
			return result
		}
		defer func() {
			if r := recover(); r != nil {
				var err error = &FunctionFault{name, fmt.Sprintf("given %+v, %s", argument, describePanic(r))}
				s.fault.CompareAndSwap(nil, &err)
				s.machine.Stop(err)
			}
		}()
		return f(argument)
	}
}

// Build calls the function that makes a model, and returns its panic as an error.
func Build[T any](build func() T) (model T, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the function that builds the model %s", describePanic(r))
		}
	}()
	return build(), nil
}
