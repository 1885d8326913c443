package webcache

import (
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
)

func TestLargerCachesHitMoreAndWaitLess(t *testing.T) {
	with := func(sets int) map[string]float64 {
		return modeltest.Run(t, New(Settings{Edges: 4, Shields: 2, Objects: 500, Sets: sets}), 1000).Results
	}
	if small, large := with(2), with(200); small["hit_ratio"] > 0.5 || large["hit_ratio"] < 0.75 || large["mean_wait"] > small["mean_wait"]/2 {
		t.Errorf("%v, and %v", small, large)
	}
}
