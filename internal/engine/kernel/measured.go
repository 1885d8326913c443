package kernel

import (
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// LargeState is the size beyond which a measured handler is taken to touch only the
// parts of its state that it changes. What it only reads is then part of its cost.
const LargeState = 2 * copyable.Piece

// measuredCall is what a partition notes of the latest handler, to look its cost up.
type measuredCall[S, M any] struct {
	message      M
	before       S
	changed      []int32 // offsets in the state
	instructions float64
}

func findClassField(message reflect.Type, path string) (copyable.Field, error) {
	fields := append(copyable.Fields(message, "message"), copyable.Field{})
	i := slices.IndexFunc(fields, func(f copyable.Field) bool { return f.Path == path })
	if i < 0 {
		return copyable.Field{}, input.Errorf("costs: they were measured by %s, which this model's messages do not have; measure them again", path)
	}
	return fields[i], nil
}

// ClassOf returns the class of a message: the model's own, or the one that measuring has found.
func (w *World[S, M]) ClassOf(message *M) int {
	if w.Model.Class != nil {
		return w.Model.Class(*message)
	}
	return int(min(w.classField.In(unsafe.Pointer(message)), costs.Classes-1))
}

// ExpectedWork returns the measured work of a class of events at an LP, or nothing if there is no measurement.
func (w *World[S, M]) ExpectedWork(lp event.LP, class int) units.Work {
	if w.Costs == nil {
		return units.Work{}
	}
	return units.Work{Instructions: int64(w.Costs.Expected(lp, class))}
}

// handleMeasured is the partition's handler where costs are charged or recorded.
func (pt *Partition[S, M]) handleMeasured(c *sim.Context[M], state *S, message M) {
	w, call, f := pt.World, pt.measured, pt.Frame
	if call.message = message; pt.partlyTouched {
		call.before = *state
	}
	w.Model.Handle(c, state, message)
	if pt.partlyTouched {
		call.changed = copyable.Changed(call.changed[:0], unsafe.Pointer(&call.before), unsafe.Pointer(state), unsafe.Sizeof(*state))
	}
	call.instructions = w.Costs.Of(w.Seed, &f.Key, f.LP, costs.Kind(w.ClassOf(&call.message), len(f.Sends)))
}

// work returns all that the latest handler stands for.
func (pt *Partition[S, M]) work() units.Work {
	work := pt.Frame.Work
	if pt.measured != nil {
		work.Instructions += int64(math.Round(pt.measured.instructions))
	}
	return work
}

// chargeState charges the latest handler's use of the state of the LP at an index.
func (pt *Partition[S, M]) chargeState(index int) {
	const header = 16
	p, addr := pt.Proc, pt.LPAddr(index)
	if !pt.partlyTouched {
		p.Write(addr, pt.World.LPSize)
		return
	}
	p.Write(addr, header)
	for _, offset := range pt.measured.changed {
		p.Write(addr+header+platform.Addr(offset), 8)
	}
}

// ChargeSaving charges reading the whole state, where the handler is not charged for that.
func (pt *Partition[S, M]) ChargeSaving(index int) {
	if pt.partlyTouched {
		pt.Proc.Read(pt.LPAddr(index), pt.World.LPSize)
	}
}
