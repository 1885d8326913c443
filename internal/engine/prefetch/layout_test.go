package prefetch

import (
	"testing"
	"unsafe"
)

type sized[Rest any] struct {
	_ *int // only objects with pointers get a header
	_ Rest
}

func checkLayout[T any](t *testing.T, lines uintptr) {
	t.Helper()
	for _, n := range []int{1, 7, 64} {
		values, seen := AppendNew[T](nil, n), map[*T]bool{}
		for _, v := range values {
			s := Of(v)
			if seen[v] = true; (s.from+s.size-1)/lineSize-s.from/lineSize >= lines {
				t.Fatalf("one of %d values of %d bytes begins %d bytes into a line", n, unsafe.Sizeof(*v), s.from%lineSize)
			}
		}
		if len(seen) != n {
			t.Errorf("%d values, want %d", len(seen), n)
		}
	}
}

func TestNewValuesLieOnFewLines(t *testing.T) {
	checkLayout[sized[[48]byte]](t, 1)
	checkLayout[sized[[56]byte]](t, 1)
	checkLayout[sized[[112]byte]](t, 2)
	checkLayout[sized[[120]byte]](t, 2)
}
