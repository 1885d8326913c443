package units

import (
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// String returns d exactly, in the neatest unit: 1.5us.
func (d Duration) String() string { return write(durations, d) }

// MarshalText returns the same text as String.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads a time in ps, ns, us, µs, ms, s, min or h, to the nearest picosecond.
func (d *Duration) UnmarshalText(text []byte) error { return read(durations, string(text), d) }

// String returns b exactly, in the neatest unit: 256KiB.
func (b Bytes) String() string { return write(sizes, b) }

// MarshalText returns the same text as String.
func (b Bytes) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads a size in B, kB, MB, GB (powers of 1000) or KiB, MiB, GiB (of 1024).
func (b *Bytes) UnmarshalText(text []byte) error { return read(sizes, string(text), b) }

// String returns c exactly, in the neatest unit: 18cycles.
func (c Cycles) String() string { return write(cycles, c) }

// MarshalText returns the same text as String.
func (c Cycles) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads a count such as 18cycles.
func (c *Cycles) UnmarshalText(text []byte) error { return read(cycles, string(text), c) }

// String returns f exactly, in the neatest unit: 40MHz.
func (f Frequency) String() string { return write(frequencies, f) }

// MarshalText returns the same text as String.
func (f Frequency) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads a rate in Hz, kHz, MHz or GHz.
func (f *Frequency) UnmarshalText(text []byte) error { return read(frequencies, string(text), f) }

// String returns b exactly, in the neatest unit: 160MB/s.
func (b Bandwidth) String() string { return write(bandwidths, b) }

// MarshalText returns the same text as String.
func (b Bandwidth) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads a rate in bytes or bits a second: 160MB/s, 2GiB/s, 1.28Gbit/s.
func (b *Bandwidth) UnmarshalText(text []byte) error { return read(bandwidths, string(text), b) }

// String returns w exactly: 30us, 1200instr or 30us+1200instr.
func (w Work) String() string {
	switch {
	case w.Instructions == 0:
		return w.Time.String()
	case w.Time == 0:
		return write(instructions, w.Instructions)
	}
	return w.Time.String() + "+" + write(instructions, w.Instructions)
}

// MarshalText returns the same text as String.
func (w Work) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// UnmarshalText reads a time, a count of instructions, or one of each joined by a plus.
func (w *Work) UnmarshalText(text []byte) error {
	var sum Work
	for _, term := range splitSum(string(text)) {
		amount, u, err := workTerms.parse(term)
		if err != nil {
			return err
		}
		switch counted := slices.Contains(instructions.units, u); {
		case counted && sum.Instructions == 0:
			err = store(instructions, term, amount, &sum.Instructions)
		case !counted && sum.Time == 0:
			err = store(durations, term, amount, &sum.Time)
		default:
			err = input.Errorf("%s has two terms of one kind; write it like 30us+1200instr", input.Quote(string(text)))
		}
		if err != nil {
			return err
		}
	}
	*w = sum
	return nil
}

// splitSum splits text at the first plus that is not the sign of a number or exponent.
func splitSum(text string) []string {
	text = strings.TrimSpace(text)
	for i := 1; i < len(text); i++ {
		if text[i] == '+' && text[i-1] != 'e' && text[i-1] != 'E' {
			return []string{text[:i], text[i+1:]}
		}
	}
	return []string{text}
}
