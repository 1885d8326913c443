package kernel

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
)

// Home says where an LP lives: on which processor, and where among its LPs.
type Home struct{ Proc, Index int32 }

// place deals the LPs out, by the job's placement or else the model's own.
func place(job *Job, own sim.Placement, lps int) (homes []Home, members [][]event.LP, err error) {
	procs, placement := len(job.Machine.Procs), job.Place
	if placement == nil {
		placement = own
	}
	// A model's placement may be written for one count of processors, and a baseline has another.
	if placement == nil || procs == 1 {
		placement = sim.Blocks
	}
	homes, members = make([]Home, lps), make([][]event.LP, procs)
	empty := procs
	for lp := range event.LP(lps) {
		proc := placement(lp, lps, procs)
		if proc < 0 || proc >= procs {
			return nil, nil, input.Errorf("the placement puts LP %d on processor %d; there are processors 0 to %d; correct the model's Place function, or use --set placement=blocks", lp, proc, procs-1)
		}
		if len(members[proc]) == 0 {
			empty--
		}
		homes[lp] = Home{int32(proc), int32(len(members[proc]))}
		members[proc] = append(members[proc], lp)
	}
	if empty > 0 && job.Warn != nil {
		cause := "the placement leaves them out; use fewer processors, or another placement"
		if procs-empty == lps {
			cause = fmt.Sprintf("the model has only %s; use --procs %d", display.Plural(lps, "LP"), lps)
		}
		job.Warn(fmt.Sprintf("there is no LP on %d of the %d processors: %s", empty, procs, cause))
	}
	return homes, members, nil
}

// Router finds the processor of an LP that is sent to.
type Router struct {
	homes []Home // nil if it computes
	// lps and procs are those of a placement in blocks.
	lps, procs uint64
}

// newRouter computes where it can, for a model so large that its table would fill every processor's caches.
func newRouter(homes []Home, procs int) Router {
	const manyLPs = 1 << 16
	r := Router{lps: uint64(len(homes)), procs: uint64(procs)}
	for lp, home := range homes {
		if len(homes) < manyLPs || r.ProcOf(event.LP(lp)) != home.Proc {
			return Router{homes: homes}
		}
	}
	return r
}

// ProcOf returns that processor.
func (r *Router) ProcOf(lp event.LP) int32 {
	if r.homes != nil {
		return r.homes[lp].Proc
	}
	return int32(uint64(lp) * r.procs / r.lps)
}
