package neurons

import (
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
)

func TestTheNetworkFiresAtAPlausibleRate(t *testing.T) {
	if got := modeltest.Run(t, New(Settings{Neurons: 200, Synapses: 40}), 200).Results["hertz"]; got < 2 || got > 100 {
		t.Errorf("%v Hz", got)
	}
}
