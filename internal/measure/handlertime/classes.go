package handlertime

import (
	"math"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/units"
)

// classFinder looks for the field of a message that best tells what its event costs.
type classFinder struct {
	fields []copyable.Field // the first stands for none
	sums   [][costs.Kinds]struct{ events, logs float64 }
}

func newClassFinder(message reflect.Type) *classFinder {
	f := &classFinder{fields: append([]copyable.Field{{}}, copyable.Fields(message, "message")...)}
	f.sums = make([][costs.Kinds]struct{ events, logs float64 }, len(f.fields))
	return f
}

func classBy(field copyable.Field, message unsafe.Pointer) int {
	return int(min(field.In(message), costs.Classes-1))
}

func (f *classFinder) add(message unsafe.Pointer, sends int, took units.Duration) {
	const noise = 20 * units.Nanosecond
	log := math.Log(float64(took + noise))
	for i, field := range f.fields {
		sum := &f.sums[i][costs.Kind(classBy(field, message), sends)]
		sum.events, sum.logs = sum.events+1, sum.logs+log
	}
}

// best returns the field that explains most of the variance of the costs' logarithms.
// Each kind must earn its place, or a field of many values would win by chance.
func (f *classFinder) best() (best copyable.Field) {
	const perKind = 2
	most := math.Inf(-1)
	for i, kinds := range f.sums {
		explained := 0.0
		for _, sum := range kinds {
			if sum.events > 0 {
				explained += sum.logs*sum.logs/sum.events - perKind
			}
		}
		if explained > most {
			best, most = f.fields[i], explained
		}
	}
	return best
}
