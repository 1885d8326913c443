package copyable

import (
	"testing"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/sim"
)

func TestADetachedValueSharesNothingWithItsOriginalButWithItself(t *testing.T) {
	type inner = sim.List[int]
	type state struct {
		one, same inner
		nested    sim.Map[int, inner]
	}
	var c sim.Context[int]
	var original state
	original.one.Append(&c, 1)
	original.same = original.one
	original.nested.Set(&c, 7, original.one)
	layout, _, err := Layouts[state, int]()
	if err != nil {
		t.Fatal(err)
	}
	copied := original
	layout.Detach(&copied, &containers.Access{})
	copied.one.Append(&c, 2)
	nested, _ := copied.nested.Get(7)
	if original.one.Len() != 1 || copied.same.Len() != 2 || nested.Len() != 2 {
		t.Errorf("the original has %d items, and the copy's other names %d and %d", original.one.Len(), copied.same.Len(), nested.Len())
	}
}
