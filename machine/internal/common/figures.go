package common

import (
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Count returns a figure that counts something.
func Count(name string, n int64) emu.Figure {
	return emu.Figure{Name: name, Value: float64(n), Kind: emu.Count}
}

// Rate returns a figure for a part of a whole, which may be zero.
func Rate(name string, part, whole int64) emu.Figure {
	return emu.Figure{Name: name, Value: float64(part) / float64(max(whole, 1)), Kind: emu.Share}
}

// Utilisation returns the figure name_utilisation.
func Utilisation(name string, u resource.Usage, elapsed units.Duration) emu.Figure {
	return emu.Figure{Name: name + "_utilisation", Value: u.Utilisation(elapsed), Kind: emu.Share}
}

// Load returns the figures name_utilisation and name_wait.
func Load(name string, u resource.Usage, elapsed units.Duration) []emu.Figure {
	return []emu.Figure{Utilisation(name, u, elapsed), {Name: name + "_wait", Value: u.MeanWait(), Kind: emu.Seconds}}
}

// Usage returns the use of a set of resources.
func Usage(set []resource.Slots) (u resource.Usage) {
	for i := range set {
		u.Include(set[i].Usage())
	}
	return u
}

// ResetUsage forgets the use of a set of resources.
func ResetUsage(set []resource.Slots) {
	for i := range set {
		set[i].ResetUsage()
	}
}

// LevelName returns l1 for level zero, and so on.
func LevelName(level int) string { return fmt.Sprintf("l%d", level+1) }

// MissRates returns, for each level, the share of the lines asked of it that it did not have.
func MissRates(counts cache.Counts, levels int) []emu.Figure {
	var figures []emu.Figure
	asked := counts.Touched
	for level, missed := range counts.Missed[:levels] {
		figures = append(figures, Rate(LevelName(level)+"_miss_rate", missed, asked))
		asked = missed
	}
	return figures
}

// Delivery returns the figure delivery_time.
func Delivery(t nic.Traffic) emu.Figure {
	return emu.Figure{Name: "delivery_time", Value: t.Delivery / float64(max(t.Messages, 1)) / float64(units.Second), Kind: emu.Seconds}
}
