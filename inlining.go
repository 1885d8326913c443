package twemu

// A user's package compiles its own copy of the engines, and can inline only what a package
// that it imports has inlined. Without this copy, every hook of its engines would be a call.
import (
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/sim"
)

var _ = workload.Define("", "", 0, struct{}{}, func(struct{}) *sim.Model[bool, bool] { return nil })
