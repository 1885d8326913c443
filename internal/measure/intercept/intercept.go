// Package intercept lets code that knows nothing of a model's types stand between
// the sequential engine and the model's handler. Only this much is compiled per model.
package intercept

import (
	"context"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Call is the event under way.
type Call struct {
	Key    *event.Key
	LP     *event.LP
	Table  *event.Table
	Random **uint64
	// Message and State point to the model's own types, and Saved to the state as Save found it.
	Message, State, Saved unsafe.Pointer

	MessageType reflect.Type
	StateSize   uintptr
}

// Subject is a model whose events are intercepted. It serves one run at a time.
type Subject interface {
	// Run runs the model sequentially, and calls each in place of its handler. The
	// methods below are for that function. Work that the model states is not spent.
	Run(ctx context.Context, job kernel.Job, each func()) (*kernel.Outcome, error)
	Call() *Call
	// Follow shows the memory that containers use in later runs to a trail, or to none if it is nil.
	Follow(trail *containers.Trail)
	LPs() int
	// Halves returns the processor of each LP if there were two, or nil if the model's placement fails.
	Halves() []uint8

	// Handle calls the model's handler.
	Handle()
	// Save comes before a Handle that Undo may take back. It reports false for an
	// irrevocable event, provided that Sends has been called after every event.
	Save() (undoable bool)
	Undo()
	// Sends returns how many messages the handler has sent.
	Sends() int
	// Class returns the model's own class of the message, if it has any.
	Class() (class int, known bool)

	// Tape keeps the handler's sends, and returns how many are kept now. Replay sends some
	// of them, but not before the processor has worked out zero, which must be that.
	Tape() int
	Replay(from, to int, zero event.LP)
}

type subject[S, M any] struct {
	model   *sim.Model[S, M]
	call    Call
	context *sim.Context[M]
	frame   *event.Frame[M]
	state   *S
	message M

	saved       S
	savedRandom uint64
	ledger      containers.Ledger
	trail       *containers.Trail
	irrevocable map[uint64]bool // the IDs of those pending
	tape        []event.Send[M]
}

// New returns the subject of a model.
func New[S, M any](model *sim.Model[S, M]) Subject {
	s := &subject[S, M]{model: model}
	s.call = Call{Message: unsafe.Pointer(&s.message), Saved: unsafe.Pointer(&s.saved), MessageType: reflect.TypeFor[M](), StateSize: unsafe.Sizeof(s.saved)}
	return s
}

func (s *subject[S, M]) Run(ctx context.Context, job kernel.Job, each func()) (*kernel.Outcome, error) {
	model := *s.model
	s.irrevocable, job.Quiet, model.Results = map[uint64]bool{}, true, nil
	if model.Start != nil && model.Handle != nil { // or else the engine says what is missing
		model.Start = func(c *sim.Context[M], state *S) {
			s.context, s.frame = c, sim.FrameOf(c)
			s.call.Key, s.call.LP, s.call.Table = &s.frame.Key, &s.frame.LP, &s.frame.Table
			s.call.Random = &s.frame.Random
			s.frame.Containers.Trail = s.trail
			s.model.Start(c, state)
			s.Sends()
		}
		model.Handle = func(_ *sim.Context[M], state *S, message M) {
			s.state, s.call.State, s.message = state, unsafe.Pointer(state), message
			each()
			s.frame.Work = units.Work{}
		}
	}
	outcome, err := seq.Run(ctx, &model, job, seq.Defaults())
	// These would keep the run's memory from being freed.
	s.context, s.frame, s.state, s.ledger = nil, nil, nil, containers.Ledger{}
	s.call.Key, s.call.LP, s.call.Table, s.call.Random, s.call.State = nil, nil, nil, nil, nil
	return outcome, err
}

func (s *subject[S, M]) Follow(trail *containers.Trail) { s.trail = trail }

func (s *subject[S, M]) Call() *Call { return &s.call }
func (s *subject[S, M]) LPs() int    { return s.model.LPs }
func (s *subject[S, M]) Handle()     { s.model.Handle(s.context, s.state, s.message) }

func (s *subject[S, M]) Halves() []uint8 { return halves(s.model.Place, s.model.LPs) }

func halves(place sim.Placement, lps int) []uint8 {
	defer func() { _ = recover() }() // a parallel run reports it as the function's fault
	if place == nil {
		place = sim.Blocks
	}
	of := make([]uint8, lps)
	for lp := range of {
		of[lp] = uint8(place(sim.LP(lp), lps, 2) & 1)
	}
	return of
}

func (s *subject[S, M]) Save() bool {
	s.saved, s.savedRandom, s.frame.Table.LogWrites = *s.state, *s.frame.Random, true
	s.ledger.Forget(1)
	s.frame.Containers.Ledger = &s.ledger
	if id := s.frame.Key.ID; len(s.irrevocable) > 0 && s.irrevocable[id] {
		delete(s.irrevocable, id)
		return false
	}
	return true
}

func (s *subject[S, M]) Undo() {
	f := s.frame
	*s.state, *f.Random = s.saved, s.savedRandom
	f.Sends, f.Outputs, f.Work = f.Sends[:0], f.Outputs[:0], units.Work{}
	f.Table.Undo()
	f.Stopped = false
	s.ledger.Rewind(0, nil)
}

func (s *subject[S, M]) Sends() int {
	sends := s.frame.Sends
	for i := range sends {
		if sends[i].Irrevocable {
			s.irrevocable[sends[i].Key.ID] = true
		}
	}
	return len(sends)
}

func (s *subject[S, M]) Class() (class int, known bool) {
	if s.model.Class == nil {
		return 0, false
	}
	defer func() { _ = recover() }() // the run that follows reports it as the function's fault
	return s.model.Class(s.message), true
}

func (s *subject[S, M]) Tape() int {
	s.tape = append(s.tape, s.frame.Sends...)
	return len(s.tape)
}

func (s *subject[S, M]) Replay(from, to int, zero event.LP) {
	for i := from + int(zero); i < to; i++ {
		s.frame.Sends = append(s.frame.Sends, s.tape[i])
	}
}
