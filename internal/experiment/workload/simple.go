package workload

// The compiler inlines a function only if an imported package has declared or inlined it.
// This package compiles the engines with all their helpers in sight, and so passes them on.
import (
	_ "math"
	_ "sync/atomic"

	_ "github.com/twemu/twemu/internal/engine/event"
	_ "github.com/twemu/twemu/internal/engine/gvt"
	_ "github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	_ "github.com/twemu/twemu/units"
)

// SimpleModel is the type of the models that share this package's copy of the engines.
type SimpleModel = sim.Model[int64, int32]

// Simple erases the types of such a model.
//
//go:noinline
func Simple(model *SimpleModel) Model { return erase(model) }

// DefineSimple is [Define] for such a model.
func DefineSimple[Settings any](name, about string, end sim.Time, defaults Settings, build func(Settings) *SimpleModel) Workload {
	return define(name, about, end, defaults, func(s Settings) Model { return Simple(build(s)) })
}

// Protocols lists the protocols.
var Protocols = protocols[int64, int32]()
