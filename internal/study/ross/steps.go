package ross

import (
	"github.com/twemu/twemu/internal/platform"
)

// step is what ROSS 8.1.1 executes for one of the engines' steps: instructions outside MPI, as
// callgrind counts them in an optimised build of its PHOLD, and readings of the cycle counter.
type step struct {
	op                   platform.Op
	instructions, timers float64
}

// commonSteps are those of a sequential run, and those that only a parallel one takes.
var commonSteps = []step{
	{platform.OpHandle, 305, 0}, {platform.OpLoop, 95, 2}, {platform.OpAllocate, 250, 0}, {platform.OpFree, 15, 0},
	{platform.OpEnqueue, 25, 2}, {platform.OpDequeue, 25, 0},
	{platform.OpPost, 150, 2}, {platform.OpCheckpoint, 15, 0}, {platform.OpCommit, 60, 2},
	{platform.OpRollback, 40, 2}, {platform.OpUndo, 230, 0}, {platform.OpCancel, 40, 2},
	{platform.OpRound, 520, 9}, {platform.OpWindow, 360, 7},
}

// ownSteps differ by protocol. The optimistic mode keeps every event from another rank in a search tree.
var ownSteps = map[string][]step{
	"tw":  {{platform.OpDequeue, 25, 2}, {platform.OpBatch, 50, 4}, {platform.OpAccept, 620, 4}},
	"ctw": {{platform.OpDequeue, 25, 2}, {platform.OpBatch, 45, 2}, {platform.OpAccept, 220, 0}},
}

// speeds turns counts into seconds.
type speeds struct{ instruction, timer, treeStep, mispredict float64 }

func (s speeds) of(step step) float64 { return step.instructions*s.instruction + step.timers*s.timer }
