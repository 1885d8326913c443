package experiment

import (
	"testing"

	"github.com/twemu/twemu/internal/measure/calibrate"
)

func TestWhichNativeRunCounts(t *testing.T) {
	var calm calibrate.Conditions
	moved, slowed := calibrate.Conditions{Moved: true}, calibrate.Conditions{Slowed: true}
	timings := newTimings(nil)
	for _, step := range []struct {
		why           string
		seconds       float64
		before, after calibrate.Conditions
		fastest       float64
		undisturbed   int
	}{
		{"a moved run is better than none", 2, moved, moved, 2, 0},
		{"a placed run replaces it", 9, calm, slowed, 9, 0},
		{"a move during a run rules it out", 1, calm, moved, 9, 0},
		{"a calm run is counted", 7, calm, calm, 7, 1},
		{"a slowed run may yet be the fastest", 6, slowed, calm, 6, 1},
		{"a slower run changes nothing", 8, calm, calm, 6, 2},
	} {
		timings.record(&Result{Seconds: step.seconds}, step.before, step.after)
		if timings.fastest.Seconds != step.fastest || timings.Undisturbed() != step.undisturbed {
			t.Fatalf("%s: fastest %g, undisturbed %d", step.why, timings.fastest.Seconds, timings.Undisturbed())
		}
	}
}
