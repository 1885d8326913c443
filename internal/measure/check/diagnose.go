package check

import (
	"fmt"
	"math"
	"strconv"

	"github.com/twemu/twemu/sim"
)

const (
	outsideState = "a package variable or a captured slice, map or pointer"
	chance       = "math/rand, time.Now or the order of a map"

	eitherCause = "Look for " + outsideState + " that the model changes, and for " + chance + "."
)

// diagnose words a difference. From outside a handler the two causes can be told
// apart only by their habits, so it repeats the event a few more times: state that
// was not restored stays put or moves in equal steps, and chance does neither.
func diagnose(lp sim.LP, at sim.Time, later int, d *difference, repeat func() *difference) error {
	const repeats = 32
	regular, values := true, []string{d.again}
	for i := 0; i < repeats && regular; i++ {
		next := repeat()
		if regular = next != nil && next.what == d.what; regular {
			values = append(values, next.again)
			regular = inEqualSteps(values)
		}
	}
	when := "the event was undone and handled again"
	if later > 0 {
		when = "the event was undone with later ones and handled again"
	}
	if regular {
		return fmt.Errorf("LP %d, at time %v: state was not restored: %s, and %v.\nThe handler reads %s that a handler changes. Move that into the LP's state or table, or send it in a message",
			lp, at, when, d, outsideState)
	}
	return fmt.Errorf("LP %d, at time %v: the handler is not deterministic: %s, and %v.\nLook for %s, and draw from c.Random() instead. Failing that, state was not restored: look for %s that a handler changes",
		lp, at, when, d, chance, outsideState)
}

// inEqualSteps reports whether the last of some values carries on as those before it did.
func inEqualSteps(values []string) bool {
	n := len(values) - 1
	if values[n] == values[0] && values[n] == values[n-1] {
		return true
	}
	var numbers [4]float64
	for i, text := range []string{values[0], values[1], values[n-1], values[n]} {
		var err error
		if numbers[i], err = strconv.ParseFloat(text, 64); err != nil {
			return false
		}
	}
	first, last := numbers[1]-numbers[0], numbers[3]-numbers[2]
	return math.Abs(last-first) <= 1e-6*math.Abs(first)
}
