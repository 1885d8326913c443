package copyable_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/sim"
)

type (
	packet struct{ Data []byte }
	tree   struct{ children sim.List[tree] }
)

func refusal[S, M any]() string {
	_, _, err := copyable.Layouts[S, M]()
	return fmt.Sprint(err)
}

func TestWhatStatesAndMessagesMayHold(t *testing.T) {
	for i, c := range []struct{ got, want string }{
		{refusal[struct{ sending packet }, packet](), "<nil>"},
		{refusal[sim.Queue[[]byte], int](), "<nil>"},
		{refusal[tree, int](), "<nil>"},
		{refusal[struct{ buffer []byte }, packet](), "state.buffer is a slice"},
		{refusal[struct{ routes sim.Map[int, []int] }, int](), "state.routes[].Value is a slice"},
		{refusal[struct{ jobs sim.Queue[*int] }, int](), "state.jobs[] is a ptr"},
		{refusal[int, struct{ jobs sim.Queue[int] }](), "message.jobs is a container"},
		{refusal[int, []int](), "message is a slice"},
	} {
		if !strings.Contains(c.got, c.want) {
			t.Errorf("case %d: %s, want %s", i, c.got, c.want)
		}
	}
}

func TestTheHashFollowsWhatContainersHold(t *testing.T) {
	var c sim.Context[int]
	layout, _, _ := copyable.Layouts[tree, int]()
	var empty, emptied, wide, deep, cyclic tree
	emptied.children.Append(&c, tree{})
	emptied.children.Remove(&c, 0)
	wide.children.Append(&c, tree{})
	wide.children.Append(&c, tree{})
	deep.children.Append(&c, tree{})
	deep.children.Edit(&c, 0).children.Append(&c, tree{})
	cyclic.children.Append(&c, tree{})
	cyclic.children.Set(&c, 0, cyclic)
	hashes := map[uint64]bool{}
	for _, value := range []*tree{&empty, &emptied, &wide, &deep, &cyclic} {
		hashes[layout.Hash(1, value)] = true
	}
	if len(hashes) != 4 || layout.Hash(1, &empty) != layout.Hash(1, &emptied) {
		t.Errorf("the hashes are %v", hashes)
	}
}
