package clock

import (
	"math/bits"

	"github.com/twemu/twemu/units"
)

// tick is the period of a hardware counter, in picoseconds with 32 binary places,
// so that a reading needs no division. Only Windows uses it; it is here to be tested anywhere.
type tick uint64

// tickOf returns the period for a frequency of at least 1 kHz.
func tickOf(hertz uint64) tick {
	high, low := bits.Mul64(uint64(units.Second), 1<<32)
	period, _ := bits.Div64(high, low, hertz)
	return tick(period)
}

// times returns the duration of n ticks, which wraps round as readings do.
func (t tick) times(n uint64) units.Duration {
	high, low := bits.Mul64(uint64(t), n)
	return units.Duration(high<<32 | low>>32)
}
