//go:build mpi

package ross

import (
	"testing"
	"time"
)

// .ci/mpi runs this under each library.
func TestTheBenchmarkTimesMessages(t *testing.T) {
	m, err := (&Program{scratch: t.TempDir()}).timeMessages(t.Context(), 352, time.Second/10)
	if err != nil {
		t.Fatal(err)
	}
	if m.poll <= 0 || m.reduction <= m.poll || m.event <= m.poll {
		t.Errorf("%+v", *m)
	}
}
