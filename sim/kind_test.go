package sim

import (
	"slices"
	"testing"
)

type idle struct{}

func (idle) Start(*Context[int], *bool)       {}
func (idle) Handle(*Context[int], *bool, int) {}

func TestEachProcessorGetsAShareOfEachKind(t *testing.T) {
	m := &Model[Mixed, int]{}
	AddKind(m, make([]idle, 8))
	AddKind(m, []idle{})
	few := AddKind(m, make([]idle, 2))
	var got []int
	for lp := range LP(m.LPs) {
		got = append(got, m.Place(lp, m.LPs, 4))
	}
	if !slices.Equal(got, []int{0, 0, 1, 1, 2, 2, 3, 3, 0, 2}) || few.LP(1) != 9 || few.Has(7) || few.Has(10) {
		t.Errorf("the processors are %v, and the last kind is %+v", got, few)
	}
}
