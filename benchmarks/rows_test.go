package main

import (
	"math"
	"testing"
)

// A hundredth of each native case is run, and must have a hundredth of eight million events.
func TestNativeCasesHaveEightMillionEvents(t *testing.T) {
	for _, p := range []phold{dense.long(), sparse.long()} {
		p.end /= 100
		if events := 100 * float64(run(t, p.settings(sequential)).Committed); math.Abs(events/8e6-1) > 0.1 {
			t.Errorf("%s has about %.3g events", p.name, events)
		}
	}
}
