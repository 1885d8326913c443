// Package units gives each physical quantity a type of its own, and reads and
// writes them as people do: 30us, 40MHz, 256KiB.
package units

// Duration is real (not simulated) time in picoseconds. It is an integer so
// that a prediction is the same on every computer.
type Duration int64

// Common durations.
const (
	Picosecond  Duration = 1
	Nanosecond           = 1000 * Picosecond
	Microsecond          = 1000 * Nanosecond
	Millisecond          = 1000 * Microsecond
	Second               = 1000 * Millisecond
)

// Seconds returns d in seconds.
func (d Duration) Seconds() float64 { return float64(d) / float64(Second) }

// Bytes is a size.
type Bytes int64

// Common sizes.
const (
	KiB Bytes = 1 << 10
	MiB Bytes = 1 << 20
	GiB Bytes = 1 << 30
)

// Cycles counts the ticks of some clock.
type Cycles float64

// Frequency is a clock rate in hertz.
type Frequency float64

// Time returns how long n ticks take, to the nearest picosecond.
func (f Frequency) Time(n Cycles) Duration {
	return Duration(float64(n)*float64(Second)/float64(f) + 0.5)
}

// Bandwidth is a rate in bytes per second.
type Bandwidth float64

// Time returns how long n bytes take, to the nearest picosecond.
func (b Bandwidth) Time(n Bytes) Duration {
	return Duration(float64(n)*float64(Second)/float64(b) + 0.5)
}

// Work is an amount of computation: a time, which is the same on every
// machine, plus instructions, which a faster machine gets through sooner.
type Work struct {
	Time         Duration
	Instructions int64
}

// OrAuto is a setting that is either given or left to twemu, written "auto".
type OrAuto[T any] struct {
	Value T
	Auto  bool
}
